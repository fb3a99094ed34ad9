"""The embedded servers of one desk, shared by `up` and any commands run beside it."""

import fcntl
import os
import shutil
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from assessor.runtime.broker import Broker
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder, is_root
from assessor.runtime.locks import open_lock, try_lock
from assessor.runtime.postgres import Postgres

Server = Postgres | Broker


class Servers:
    """The first user starts them and the last one stops them, so no command loses its database midway."""

    def __init__(self, folder: DataFolder, servers: Sequence[Server]) -> None:
        self._folder = folder
        self._servers = servers

    @contextmanager
    def in_use(self) -> Iterator[None]:
        with open_lock(self._folder.run / "users.lock") as users:
            with self._one_at_a_time():
                fcntl.flock(users, fcntl.LOCK_SH)
            try:
                self.start_missing()
                for server in self._servers:  # one left by a killed command may still be starting
                    server.process.wait_for(server.answers)
                yield
            finally:
                with self._one_at_a_time():
                    if try_lock(users):
                        self._stop()
                    fcntl.flock(users, fcntl.LOCK_UN)

    def start_missing(self) -> list[str]:
        """Start those that are not running, or whose socket has been swept out of /tmp, and name them."""
        with self._one_at_a_time():
            missing = [
                server for server in self._servers if not (server.process.is_running() and server.socket.exists())
            ]
            for server in missing:
                self._make_socket_folder()
                server.start()
                server.process.wait_for(server.answers)
        return [server.process.name for server in missing]

    def _stop(self) -> None:
        for server in self._servers:
            server.process.stop()
        if self._owns_socket_folder():
            shutil.rmtree(self._folder.sockets)

    @contextmanager
    def _one_at_a_time(self) -> Iterator[None]:
        with open_lock(self._folder.run / "servers.lock") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _make_socket_folder(self) -> None:
        sockets = self._folder.sockets
        if not os.path.lexists(sockets):
            sockets.mkdir(mode=0o700)
        if not self._owns_socket_folder():
            raise StartError(f"{sockets} is needed for this desk's sockets, but it is not this user's own folder.")
        # Root's PostgreSQL has to pass through to its own private folder.
        sockets.chmod(0o711 if is_root() else 0o700)

    def _owns_socket_folder(self) -> bool:
        try:
            status = self._folder.sockets.lstat()
        except FileNotFoundError:
            return False
        return stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid()
