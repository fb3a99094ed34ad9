"""A mailbox's password has to be sent to its server, so it is encrypted rather than hashed.

The key comes from the desk's secret key, which is not in the database.
"""

from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac

from assessor.refusals import Invalid


def lock(password: str) -> str:
    if not password or not password.isprintable():
        raise Invalid(password="Give the password, on one line.")
    return _cipher().encrypt(password.encode()).decode()


def unlock(locked: str) -> str:
    try:
        return _cipher().decrypt(locked).decode()
    except InvalidToken:
        raise Invalid(password="The desk's secret key has changed. Enter the password again.") from None


def _cipher() -> Fernet:
    return Fernet(urlsafe_b64encode(salted_hmac("mailbox passwords", "key", algorithm="sha256").digest()))
