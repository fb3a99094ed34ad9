"""Where a webhook may point."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from django.conf import settings

from assessor.refusals import Invalid
from assessor.web import networks

_PORTS = {"http": 80, "https": 443}


@dataclass(frozen=True)
class Destination:
    """Connect to one of `addresses`. Looking the name up again could give another answer than the one checked."""

    secure: bool
    host: str
    port: int
    authority: str
    path: str
    addresses: tuple[str, ...]


def destination(url: str) -> Destination:
    malformed = Invalid(url="Give an address such as https://example.com/prices, with no user name or spaces.")
    try:
        parts = urlsplit(url)
        port = parts.port or _PORTS[parts.scheme]
    except (KeyError, ValueError):
        raise malformed from None
    is_plain = url.isascii() and url.isprintable() and " " not in url
    if not (is_plain and parts.scheme in _PORTS and parts.hostname) or "@" in parts.netloc:
        raise malformed
    addresses = networks.look_up(parts.hostname, port)
    if not addresses:
        raise Invalid(url=f"The name {parts.hostname} cannot be found.")
    outside = networks.outside(addresses, settings.WEBHOOK_NETWORKS)
    if not all(map(networks.is_public, outside)):
        raise Invalid(url="That address is on a private network. Only the desk's operator can allow one.")
    if outside and parts.scheme != "https":
        raise Invalid(url="Prices cross the internet only over https.")
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Destination(parts.scheme == "https", parts.hostname, port, parts.netloc, path, tuple(map(str, addresses)))
