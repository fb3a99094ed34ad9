"""Which addresses the desk may connect to on somebody's word."""

import socket
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

Address = IPv4Address | IPv6Address

_GLOBAL_UNICAST = ip_network("2000::/3")  # outside it are the forms that wrap an IPv4 address


def look_up(host: str, port: int) -> list[Address]:
    """Empty if the name cannot be found. Connect to one of these: another look-up could give another answer."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        return []
    return [ip_address(address[0]) for *_, address in found]


def outside(addresses: Iterable[Address], allowed: list[IPv4Network | IPv6Network]) -> list[Address]:
    return [each for each in addresses if not any(each in network for network in allowed)]


def is_public(address: Address) -> bool:
    if isinstance(address, IPv6Address) and (address not in _GLOBAL_UNICAST or address.sixtofour or address.teredo):
        return False
    return address.is_global and not address.is_multicast
