"""Debian's PostgreSQL, in a throwaway cluster on loopback."""

import os
import pwd
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from assessor.runtime.folder import DataFolder, is_root
from assessor.runtime.processes import Process, run_as


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This test needs Debian's {what}.")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def postgres_programs():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/postgres"))
    return found[0].parent if found else lacking("postgresql")


@contextmanager
def postgres(port, user, password, database, options=()):
    """With one superuser and one empty database, as the official image starts."""
    programs, account = postgres_programs(), pwd.getpwnam("nobody") if is_root() else None
    with tempfile.TemporaryDirectory(prefix="spotdesk-debian-", dir="/tmp") as name:
        home, env = Path(name), {"PATH": os.defpath, "LC_ALL": "C.UTF-8", "PGPASSWORD": password, "PGPORT": str(port)}
        (home / "password").write_text(password)
        for path in (home, home / "password") if account else ():
            os.chown(path, account.pw_uid, account.pw_gid)

        def run(program, *arguments, check=True):
            command = [programs / program, "--username", user, *arguments]
            return subprocess.run(command, cwd=home, env=env, capture_output=True, check=check, **run_as(account))

        run("initdb", "-D", "data", "--pwfile=password", "--auth=scram-sha-256", "--no-sync")
        server = Process(DataFolder(home), "database", signal.SIGINT)
        local = ["--listen_addresses=127.0.0.1", "--unix_socket_directories=", "--fsync=off"]
        server.start([programs / "postgres", "-D", "data", *options, *local], cwd=home, account=account, env=env)
        try:
            server.wait_for(lambda: run("pg_isready", "--host=127.0.0.1", check=False).returncode == 0)
            run("createdb", "--host=127.0.0.1", database)
            yield
        finally:
            server.stop()
