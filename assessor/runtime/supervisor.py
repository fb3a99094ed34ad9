"""Keeps one web server, one worker and one scheduler running for a data folder."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from assessor.runtime.config import OWNER_VARIABLE
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder
from assessor.runtime.listener import Listener
from assessor.runtime.locks import open_lock, try_lock
from assessor.runtime.processes import Process
from assessor.runtime.servers import Servers

_CELERY = ["celery", "--quiet", "--app=assessor.celery"]
_LOOK_SECONDS = 0.3
_SECONDS_BETWEEN_RESTARTS = 3


class Supervisor:
    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._web = Process(folder, "web")
        self._worker = Process(folder, "worker")
        self._scheduler = Process(folder, "scheduler")
        self._children = [self._web, self._worker, self._scheduler]

    @contextmanager
    def in_charge(self) -> Iterator[None]:
        """Be the folder's only supervisor, and end what a killed one left behind."""
        with open_lock(self._folder.run / "supervisor.pid") as pid_file:
            if not try_lock(pid_file):
                pid_file.seek(0)
                raise StartError(
                    f"The desk in {self._folder.path} is already running, as process {pid_file.read().strip()}. "
                    "Stop it first, or choose another --data-dir."
                )
            pid_file.truncate(0)
            print(os.getpid(), file=pid_file, flush=True)
            self._stop_children()
            yield

    @contextmanager
    def serving(self, listener: Listener) -> Iterator[None]:
        """Entered once the desk answers."""
        try:
            self._start(self._web, listener)
            self._web.wait_for(listener.is_healthy)
            for child in (self._worker, self._scheduler):  # after it, so that it has the processor to itself
                self._start(child, listener)
            for child in self._children:
                if not child.is_running():
                    raise child.failure("did not start")
            yield
        finally:
            self._stop_children()

    def watch(self, listener: Listener, servers: Servers, say: Callable[[str], None]) -> NoReturn:
        while True:
            try:
                restarted = servers.start_missing()
                for child in self._children:
                    if not child.is_running():
                        self._start(child, listener)
                        restarted.append(child.name)
                news = [f"The {name} process ended and was restarted. See {self._folder.logs}." for name in restarted]
            except StartError as error:
                news = [str(error)]
            for line in news:
                say(line)
            time.sleep(_SECONDS_BETWEEN_RESTARTS if news else _LOOK_SECONDS)

    def _start(self, child: Process, listener: Listener) -> None:
        port = listener.socket.fileno()
        module = {
            self._web: ["gunicorn", "--config=python:assessor.runtime.gunicorn", f"--bind=fd://{port}"],
            self._worker: [*_CELERY, "worker", "--without-heartbeat"],
            self._scheduler: [*_CELERY, "beat"],
        }[child]
        inherited = {name: value for name, value in os.environ.items() if name != OWNER_VARIABLE}
        child.start(
            [sys.executable, "-m", *module],
            cwd=self._folder.run,
            env={**inherited, "CELERY_SKIP_CHECKS": "1", "PYTHONUNBUFFERED": "1"},
            pass_fds=[port] if child is self._web else [],
        )

    def _stop_children(self) -> None:
        for child in self._children:
            child.ask_to_stop()
        for child in self._children:
            child.stop()
