"""Where e-mail goes: to the server that `SPOTDESK_SMTP_URL` names, or else to a folder."""

import os
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from assessor.runtime.errors import StartError

_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


@dataclass(frozen=True)
class Mail:
    backend: str = "django.core.mail.backends.filebased.EmailBackend"
    scheme: str = ""
    host: str = ""
    port: int = 0
    user: str = ""
    password: str = ""


def load() -> Mail:
    if not (url := os.environ.get("SPOTDESK_SMTP_URL")):
        return Mail()
    try:
        parts = urlsplit(url)
        usual_port = _PORTS[parts.scheme]
        return Mail(
            backend="django.core.mail.backends.smtp.EmailBackend",
            scheme=parts.scheme,
            host=parts.hostname or "localhost",
            port=parts.port or usual_port,
            user=unquote(parts.username or ""),
            password=unquote(parts.password or ""),
        )
    except (KeyError, ValueError):
        raise StartError("SPOTDESK_SMTP_URL must look like smtp+tls://USER:PASSWORD@HOST:PORT.") from None
