"""Previews and progress, in files that the web processes and the workers share. Losing them loses no work."""

from pathlib import Path

from django.conf import settings
from django.core.cache.backends.filebased import FileBasedCache


def scratch() -> FileBasedCache:
    """Not one of the `CACHES`, since Django's checks would make its folder for commands that need no desk."""
    return FileBasedCache(str(Path(settings.DATA_DIR, "cache")), {"TIMEOUT": 3600})
