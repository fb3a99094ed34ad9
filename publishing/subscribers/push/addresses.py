"""Where a webhook may point."""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from django.conf import settings

from assessor.refusals import Invalid

_PORTS = {"http": 80, "https": 443}
_GLOBAL_UNICAST = ip_network("2000::/3")  # outside it are the forms that wrap an IPv4 address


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
    addresses = _look_up(parts.hostname, port)
    outside = [each for each in addresses if not any(each in network for network in settings.WEBHOOK_NETWORKS)]
    if not all(map(_is_public, outside)):
        raise Invalid(url="That address is on a private network. Only the desk's operator can allow one.")
    if outside and parts.scheme != "https":
        raise Invalid(url="Prices cross the internet only over https.")
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Destination(parts.scheme == "https", parts.hostname, port, parts.netloc, path, tuple(map(str, addresses)))


def _look_up(host: str, port: int) -> list[IPv4Address | IPv6Address]:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise Invalid(url=f"The name {host} cannot be found.") from None
    return [ip_address(address[0]) for *_, address in found]


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address) and (address not in _GLOBAL_UNICAST or address.sixtofour or address.teredo):
        return False
    return address.is_global and not address.is_multicast
