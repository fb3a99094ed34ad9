"""`spotdesk up` on real processes. A start takes seconds, so each test follows one desk through a story."""

import http.client
import os
import pwd
import shutil
import signal
import socket
import stat
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from assessor.runtime.folder import DataFolder
from assessor.runtime.processes import Process, run_as, wait_until
from tests.stack import PATIENCE_SECONDS, PROCESS_NAMES, stack_in

IMPORT_GROUP = "from django.contrib.auth.models import Group"


def health(desk):
    with closing(http.client.HTTPConnection(urlsplit(desk.url).netloc, timeout=30)) as connection:
        connection.request("GET", "/healthz")
        return connection.getresponse().status


def save_record(desk):
    done = desk.run("shell", "--no-imports", "-c", f"{IMPORT_GROUP}; Group.objects.create(name='kept')")
    assert done.returncode == 0, done.stderr


def has_record(desk):
    done = desk.run("shell", "--no-imports", "-c", f"{IMPORT_GROUP}; Group.objects.get(name='kept')")
    return done.returncode == 0


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


def pids(desk):
    return [desk.pid(name) for name in PROCESS_NAMES]


@pytest.mark.thorough
def test_desk_under_a_private_folder_with_a_long_name_stops_cleanly_and_keeps_its_data(new_stack, tmp_path):
    desk = new_stack(data_dir=tmp_path / ("a long, spaced name " * 6) / "desk").start()
    assert desk.url.startswith("http://127.0.0.1:")
    assert health(desk) == 200
    save_record(desk)
    second = desk.run("up", "--port", "0")
    assert (second.returncode, "already running" in second.stderr) == (2, True)
    assert health(desk) == 200

    assert desk.stop(signal.SIGINT) == 0
    assert not any(map(is_alive, pids(desk)))
    assert has_record(desk)
    assert not is_alive(desk.pid("database"))
    assert not DataFolder.at(desk.data_dir).sockets.exists()
    modes = [stat.S_IMODE(path.stat().st_mode) for path in (tmp_path, desk.data_dir, desk.data_dir / "secret-key")]
    assert modes == [0o700, 0o700, 0o600]


@pytest.mark.drill
def test_desk_recovers_from_a_kill_of_its_children_of_its_supervisor_and_of_everything(new_stack):
    desk = new_stack().start()
    save_record(desk)
    key = (desk.data_dir / "secret-key").read_text()

    for pid in pids(desk):
        os.kill(pid, signal.SIGKILL)
    assert wait_until(lambda: all(f"{name} process ended" in desk.output for name in PROCESS_NAMES), PATIENCE_SECONDS)
    assert health(desk) == 200

    orphans = [desk.pid(name) for name in ("web", "worker", "scheduler")]
    desk.stop(signal.SIGKILL)
    desk.start("--port", urlsplit(desk.url).port)
    assert not any(map(is_alive, orphans))

    desk.stop(signal.SIGKILL)
    for pid in pids(desk):
        os.killpg(pid, signal.SIGKILL)
    desk.start()
    assert has_record(desk)
    assert (desk.data_dir / "secret-key").read_text() == key


def test_stale_pid_file_never_gets_another_program_signalled(tmp_path):
    folder = DataFolder.at(tmp_path)
    folder.run.mkdir()
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, start_new_session=True) as bystander:
        (folder.run / "web.pid").write_text(f"{bystander.pid}\n")
        Process(folder, "web").stop()
    assert bystander.returncode == 0


def test_busy_port_is_named(new_stack):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = new_stack().run("up", "--port", port)
    assert (done.returncode, done.stderr) == (2, f"Port {port} is already in use. Choose another with --port.\n")


@pytest.mark.skipif(os.geteuid() != 0, reason="Every other test already runs as an ordinary user.")
@pytest.mark.thorough
def test_desk_runs_as_an_ordinary_user(tmp_path):
    account = pwd.getpwnam("nobody")
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        home = Path(name)
        os.chown(home, account.pw_uid, account.pw_gid)
        packages = [str(Path(__file__).parents[2]), sysconfig.get_path("purelib")]
        places = {"HOME": name, "TMPDIR": name, "LD_LIBRARY_PATH": f"{name}/lib", "PYTHONPATH": ":".join(packages)}
        options = {**run_as(account), "cwd": home, "env": {**os.environ, **places}}
        if subprocess.run(["ls", *packages], capture_output=True, **options).returncode:
            pytest.skip("No ordinary user can reach this checkout.")
        with closing(stack_in(tmp_path, data_dir=home / "desk", python=copy_python(home), options=options)) as desk:
            desk.start()
            assert health(desk) == 200
            assert (desk.data_dir / "run/sockets/broker.sock").is_socket()
            assert desk.stop() == 0
            assert not any(map(is_alive, pids(desk)))


def copy_python(prefix):
    """Root's own Python may live under /root, where nobody else can go."""
    library = Path(sysconfig.get_path("stdlib"))
    unused = shutil.ignore_patterns("site-packages", "test", "config-*", "*.opt-?.pyc")
    shutil.copytree(library, prefix / "lib" / library.name, ignore=unused, ignore_dangling_symlinks=True)
    for shared in library.parent.glob("libpython*.so.*"):
        shutil.copy(shared, prefix / "lib")
    (prefix / "bin").mkdir()
    return shutil.copy(sys.executable, prefix / "bin/python")
