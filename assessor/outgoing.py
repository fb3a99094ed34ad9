"""The check of outgoing text, for the folders that lie below the register of names."""

from django.conf import settings
from django.utils.module_loading import import_string


def require_nameless(**fields: str) -> None:
    import_string(settings.OUTGOING_TEXT_CHECK)(**fields)
