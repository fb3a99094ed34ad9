"""The address at which an empty desk gets its first administrator."""

from datetime import timedelta

from django.core import signing
from django.urls import reverse

LASTS = timedelta(hours=24)


def setup_path() -> str:
    return reverse("setup", args=[signing.dumps("setup", salt=__name__)])


def is_genuine(token: str) -> bool:
    try:
        signing.loads(token, salt=__name__, max_age=LASTS)
    except signing.BadSignature:
        return False
    return True
