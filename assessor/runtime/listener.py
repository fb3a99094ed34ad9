"""The web port. The supervisor holds it and lends it to gunicorn, so whatever answers there is this desk."""

import errno
import http.client
import ipaddress
import socket
from contextlib import closing
from dataclasses import dataclass

from assessor.runtime.errors import StartError

Address = ipaddress.IPv4Address | ipaddress.IPv6Address


@dataclass(frozen=True)
class Listener:
    socket: socket.socket

    @classmethod
    def open(cls, address: Address, port: int) -> "Listener":
        family = socket.AF_INET6 if address.version == 6 else socket.AF_INET
        try:
            return cls(socket.create_server((str(address), port), family=family))
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise StartError(f"Port {port} is already in use. Choose another with --port.") from error
            raise StartError(f"Cannot listen on {address}, port {port}: {error.strerror}.") from error

    @property
    def host(self) -> str:
        """How a browser on this machine names it."""
        address = ipaddress.ip_address(self.socket.getsockname()[0])
        if address.version == 6:
            return "[::1]" if address.is_unspecified else f"[{address}]"
        return "127.0.0.1" if address.is_unspecified else str(address)

    @property
    def url(self) -> str:
        return f"http://{self._authority}"

    def is_healthy(self) -> bool:
        with closing(http.client.HTTPConnection(self._authority, timeout=5)) as connection:
            try:
                connection.request("GET", "/healthz")
                return connection.getresponse().status == http.HTTPStatus.OK
            except (OSError, http.client.HTTPException):
                return False

    def close(self) -> None:
        self.socket.close()

    @property
    def _authority(self) -> str:
        return f"{self.host}:{self.socket.getsockname()[1]}"
