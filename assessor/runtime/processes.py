"""A desk's long-running processes, which outlive a killed supervisor and can be found again safely."""

import fcntl
import os
import pwd
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder
from assessor.runtime.locks import open_lock, try_lock

START_SECONDS = 120
STOP_SECONDS = 20
_LOG_BYTES = 20_000_000


def wait_until(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.03)
    return True


def run_as(account: pwd.struct_passwd | None) -> dict[str, Any]:
    """The `subprocess` options that give up root for an account."""
    return {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []} if account else {}


class Process:
    """One named process of a desk, with its descendants.

    They inherit a lock on the pid file. A pid is believed only while that lock is held, so a number that has
    since gone to another program is never signalled.
    """

    def __init__(self, folder: DataFolder, name: str, stop_signal: signal.Signals = signal.SIGTERM) -> None:
        self.name = name
        self.log = folder.logs / f"{name}.log"
        self._pid_file = folder.run / f"{name}.pid"
        self._stop_signal = stop_signal
        self._child: subprocess.Popen[bytes] | None = None

    def is_running(self) -> bool:
        if self._child and self._child.poll() is not None and self._child.pid == self._pid():
            return False
        return not self._is_gone()

    def start(
        self,
        command: Sequence[str | Path],
        *,
        cwd: Path,
        account: pwd.struct_passwd | None = None,
        env: dict[str, str] | None = None,
        pass_fds: Sequence[int] = (),
    ) -> None:
        """Start in a session of its own, so that Ctrl-C reaches only the supervisor, which stops things in order."""
        self.stop()
        self._rotate_log()
        with open_lock(self._pid_file) as pid_file, self.log.open("ab") as log:
            fcntl.flock(pid_file, fcntl.LOCK_EX)
            pid_file.truncate(0)
            try:
                self._child = subprocess.Popen(
                    command,
                    cwd=cwd,
                    env=env,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    pass_fds=[pid_file.fileno(), *pass_fds],
                    start_new_session=True,
                    # Written by the child, so that it is on record even if we are killed this instant.
                    preexec_fn=lambda: os.write(pid_file.fileno(), b"%d\n" % os.getpid()),
                    **run_as(account),
                )
            except OSError as error:
                raise StartError(f"Cannot start the {self.name} process: {error}") from error

    def wait_for(self, answers: Callable[[], bool]) -> None:
        """Return once the process answers; if it ends or stays silent, say what it last wrote."""
        wait_until(lambda: not self.is_running() or answers(), START_SECONDS)
        if not (self.is_running() and answers()):
            raise self.failure("did not start")

    def failure(self, what_happened: str) -> StartError:
        lines = self.log.read_text(encoding="utf-8", errors="replace").splitlines()[-15:]
        return StartError("\n".join([f"The {self.name} process {what_happened}. The end of {self.log}:", *lines]))

    def ask_to_stop(self) -> None:
        self._signal(os.kill, self._stop_signal)

    def stop(self) -> None:
        """Also ends what an earlier supervisor, or a leader that died, left behind."""
        if self.is_running():
            self.ask_to_stop()
            wait_until(lambda: not self.is_running(), STOP_SECONDS)
        self.kill()

    def kill(self) -> None:
        self._signal(os.killpg, signal.SIGKILL)
        if not wait_until(self._is_gone, STOP_SECONDS):
            raise StartError(f"The {self.name} process will not stop. Something still holds {self._pid_file} open.")
        if self._child:
            self._child.wait()
            self._child = None

    def _signal(self, send: Callable[[int, int], None], number: signal.Signals) -> None:
        if not self._is_gone() and (pid := self._pid()):
            with suppress(ProcessLookupError):
                send(pid, number)

    def _is_gone(self) -> bool:
        with open_lock(self._pid_file) as pid_file:
            return try_lock(pid_file, fcntl.LOCK_SH)

    def _pid(self) -> int | None:
        text = self._pid_file.read_text(encoding="ascii").strip()
        return int(text) if text.isdigit() else None

    def _rotate_log(self) -> None:
        self.log.parent.mkdir(mode=0o700, exist_ok=True)
        if self.log.exists() and self.log.stat().st_size > _LOG_BYTES:
            self.log.replace(self.log.with_suffix(".log.1"))
