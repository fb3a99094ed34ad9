"""Which folder and database a command gets, and which it is refused."""

import os

import psycopg
import pytest

from assessor.runtime import config, external
from assessor.runtime.commands import existing_desk
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder, Marker

REAL = Marker(demo=False, external_database=False)
DEMO = Marker(demo=True, external_database=False)
EXTERNAL = Marker(demo=False, external_database=True)


@pytest.mark.parametrize(
    ("made", "wanted", "message"),
    [
        (DEMO, REAL, "holds a demo"),
        (REAL, DEMO, "holds a real desk"),
        (EXTERNAL, REAL, "Set DATABASE_URL"),
        (REAL, EXTERNAL, "DATABASE_URL is set"),
    ],
)
def test_folder_serves_only_the_kind_of_desk_it_was_made_for(tmp_path, made, wanted, message):
    folder = DataFolder.at(tmp_path)
    folder.claim(made)
    with pytest.raises(StartError, match=message):
        folder.claim(wanted)
    assert folder.marker() == made


def test_command_on_a_folder_without_a_desk_makes_none(new_stack):
    desk = new_stack()
    done = desk.run("migrate")
    assert (done.returncode, f"no desk in {desk.data_dir}" in done.stderr) == (2, True)
    assert not desk.data_dir.exists()


@pytest.mark.parametrize("command", ["help", "check", "makemigrations --dry-run", "migrate --help"])
def test_command_that_needs_no_database_writes_nothing(new_stack, command):
    desk = new_stack()
    done = desk.run(*command.split())
    assert (done.returncode, done.stderr) == (0, "")
    assert not desk.data_dir.exists()


def test_command_with_only_a_demo_at_hand_says_how_to_point_at_it(monkeypatch, tmp_path):
    monkeypatch.delenv("SPOTDESK_DATA_DIR")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    DataFolder.default(demo=True).claim(DEMO)
    with pytest.raises(StartError, match=f"--data-dir {tmp_path}/spotdesk/demo"), existing_desk():
        pass


@pytest.mark.parametrize("url", ["sqlite:///desk.db", "postgres://desk:hunter2@localhost"])
def test_unusable_database_url_is_refused_without_repeating_it(monkeypatch, url):
    monkeypatch.setenv("DATABASE_URL", url)
    with pytest.raises(StartError, match=r"^DATABASE_URL must look like postgres://USER:PASSWORD@HOST:PORT/NAME\.$"):
        config.load()


@pytest.fixture
def external_url(servers, request):
    """An empty database on the tests' own server."""
    host, name = config.load().database["HOST"], request.node.name[:60]
    with psycopg.connect(host=host, user="spotdesk", dbname="postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"postgres://spotdesk@{host.replace('/', '%2F')}/{name}"


def test_demo_database_is_refused_to_a_real_desk(monkeypatch, external_url):
    monkeypatch.setenv("DATABASE_URL", external_url)
    external.require_database(demo=True)
    external.require_database(demo=True)
    with pytest.raises(StartError, match="holds a demo"):
        external.require_database(demo=False)


def test_desk_uses_external_servers_and_its_database_is_refused_to_a_demo(new_stack, external_url):
    options = {"env": {**os.environ, "DATABASE_URL": external_url, "REDIS_URL": config.load().broker_url}}
    desk = new_stack(options=options).start()
    assert not (desk.data_dir / "postgres").exists()
    assert not (desk.data_dir / "logs/broker.log").exists()

    demo = new_stack(options=options)
    done = demo.run("up", "--demo", "--port", "0")
    assert (done.returncode, "is no demo" in done.stderr) == (2, True)
    assert not demo.data_dir.exists()
