"""`spotdesk backup` and `spotdesk restore`, from a desk of the tests' own and from the stored backups."""

import hashlib
import json
import os
import stat
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import psycopg
import pytest

from assessor.runtime import config
from assessor.runtime.backups import files, package
from assessor.runtime.errors import StartError
from assessor.runtime.folder import DataFolder
from tests import debian
from tests.runtime import small_desk
from tests.runtime.drill import Drill, eventually
from tests.runtime.privileges import assert_cannot_get_round_the_triggers
from tests.stack import stack_in

STORED = sorted(Path(__file__).parent.parent.glob("stored/*.zip"))
# One sheet, a file of postings and one pack are left. Each release wrote a checkpoint, and so did the disposal.
VERIFIED = "archived files 3, prices 4, checkpoints 4.\nNot replayed: 1 price, under certificate of disposal 1"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    with closing(stack_in(tmp_path_factory.mktemp("original"))) as stack:
        small_desk.make(stack, small_desk.with_history)
        yield stack


@pytest.fixture(scope="module")
def backup(original):
    """Taken while a row is added and a checkpoint is written, both after the snapshot."""
    path, drill = original.data_dir.parent / "desk.zip", Drill(original, {})
    with config.embedded_servers(drill.folder).in_use(), ThreadPoolExecutor() as shell, drill.connect() as writer:
        writer.execute("LOCK TABLE audit_entry")
        taking = shell.submit(original.run, "backup", path)
        eventually(lambda: taking.done() or drill.count("pg_locks WHERE NOT granted"))
        writer.execute("INSERT INTO django_session VALUES ('after the snapshot', '', now())")
        (original.data_dir / "checkpoints/later.txt").write_text("three\n")
        writer.commit()
        succeeds(taking.result())
    return path


def succeeds(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def contents(path):
    """Everything that a backup holds, but for its time and the order of rows and columns."""
    with ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        held = {name: archive.read(name) for name in archive.namelist() if name.startswith("files/")}
        for table in manifest["tables"]:
            lines = archive.read(f"tables/{table['name']}.tsv").splitlines()
            rows = sorted(sorted(zip(table["columns"], line.split(b"\t"), strict=True)) for line in lines)
            held[table["name"]] = (rows, table["sequences"])
    return held


def altered(source, target, change):
    """A copy after `change(manifest, members)`."""
    with ZipFile(source) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    with ZipFile(target, "w") as archive:
        for name, content in {**members, "manifest.json": json.dumps(manifest)}.items():
            archive.writestr(name, content)
    return target


def put(name, content):
    def change(manifest, members):
        members[name], manifest["digests"][name] = content, hashlib.sha256(content).hexdigest()

    return change


def test_a_backup_is_of_one_moment_and_private(backup):
    held = contents(backup)
    assert (held["django_session"][0], "files/checkpoints/later.txt" in held) == ([], False)
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600


def test_a_backup_restores_into_an_empty_folder_and_verifies(original, backup, new_stack):
    restored = new_stack()
    succeeds(restored.run("restore", backup))

    assert VERIFIED in succeeds(restored.run("verify"))
    for name in ("secret-key", "keys/signing.pem"):
        assert (restored.data_dir / name).read_bytes() == (original.data_dir / name).read_bytes()
        assert stat.S_IMODE((restored.data_dir / name).stat().st_mode) == 0o600
    again = restored.run("restore", backup)
    assert (again.returncode, "is not empty" in again.stderr) == (2, True)


@pytest.mark.drill
def test_an_embedded_desk_moves_to_debians_postgresql_whole_and_works_on(backup, new_stack, tmp_path):
    port = debian.free_port()
    url = f"postgres://{{0}}:invented@127.0.0.1:{port}/desk".format
    options = {"env": {**os.environ, "DATABASE_URL": url("app"), "DATABASE_OWNER_URL": url("owner")}}
    with debian.postgres(port, "admin", "invented", "unused"):
        with psycopg.connect(url("admin"), dbname="unused", autocommit=True) as admin:
            for role in ("owner", "app"):  # neither is a superuser, as on a hosted server
                admin.execute(f"CREATE ROLE {role} LOGIN PASSWORD 'invented'")
            admin.execute("CREATE DATABASE desk OWNER owner")
        moved = new_stack(options=options)
        succeeds(moved.run("restore", backup))

        succeeds(moved.run("backup", tmp_path / "moved.zip"))
        assert contents(tmp_path / "moved.zip") == contents(backup)
        small_desk.inside(moved, small_desk.leave_open_two_days_ago, "NEW")
        assert VERIFIED in succeeds(moved.run("verify"))
        with psycopg.connect(url("app"), autocommit=True) as connection:
            assert_cannot_get_round_the_triggers(connection)
            assert connection.execute("SELECT FROM sources_company WHERE name = %s", [small_desk.AWKWARD_NAME]).rowcount
        again = new_stack(options=options).run("restore", backup)
        assert (again.returncode, "DATABASE_URL is not empty" in again.stderr) == (2, True)


@pytest.mark.parametrize("stored", STORED or [Path("none")], ids=lambda path: path.name)
def test_a_stored_backup_still_opens(stored, new_stack):
    restored = new_stack()
    succeeds(restored.run("restore", stored))
    with config.embedded_servers(DataFolder.at(restored.data_dir)).in_use():
        assert VERIFIED in succeeds(restored.run("verify"))
        prices = Drill(restored, {}).rows("SELECT low::text, high::text FROM releases_price ORDER BY date")
    assert prices == [("60.25", "60.75"), ("240.50", "241.00"), ("240.50", "241.00"), ("80.25", "80.75")]


@pytest.mark.drill
def test_a_backup_from_before_a_migration_is_brought_up_to_date(backup, new_stack, tmp_path):
    def before_sessions(manifest, members):
        manifest["migrations"].remove(["sessions", "0001_initial"])
        manifest["tables"] = [table for table in manifest["tables"] if table["name"] != "django_session"]

    restored = new_stack()
    succeeds(restored.run("restore", altered(backup, tmp_path / "older.zip", before_sessions)))
    servers = config.embedded_servers(DataFolder.at(restored.data_dir))
    with servers.in_use(), Drill(restored, {}).connect(owner=False) as connection:
        assert connection.execute("SELECT count(*) FROM django_session").fetchone() == (0,)


@pytest.mark.drill
@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest, _: manifest["migrations"].append(["audit", "9999_later"]), "audit.9999_later this one lacks"),
        (put("tables/django_session.tsv", b"too few columns\n"), "The database refused the backup"),
    ],
)
def test_a_failed_restore_leaves_the_folder_empty(backup, new_stack, tmp_path, change, message):
    restored = new_stack()
    done = restored.run("restore", altered(backup, tmp_path / "bad.zip", change))
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert not list(restored.data_dir.glob("*"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda manifest, _: manifest.update(kind="other"), "is not a Spotdesk backup"),
        (lambda manifest, _: manifest.update(format=2), "is in backup format 2, and this release reads format 1"),
        (lambda manifest, _: manifest.pop("tables"), "its manifest cannot be read"),
        (lambda _, members: members.pop("files/secret-key"), "files/secret-key is missing or altered"),
        (lambda _, members: members.update({"tables/audit_entry.tsv": b""}), "audit_entry.tsv is missing or altered"),
        (put("files/keys/../../elsewhere", b""), "is no file of a desk"),
        (put("files/postgres/PG_VERSION", b""), "is no file of a desk"),
    ],
)
def test_an_altered_backup_is_refused_with_the_cause(backup, tmp_path, change, message):
    with pytest.raises(StartError, match=message), package.reading(altered(backup, tmp_path / "a.zip", change)) as read:
        files.places(read)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: b"price,volume\n", "is not a Spotdesk backup"),
        (lambda content: content[: len(content) // 2], "has been cut short"),
        (lambda content: content[:5000] + bytes(300) + content[5300:], "is damaged"),
    ],
)
def test_a_damaged_or_foreign_file_is_refused(backup, tmp_path, spoil, message):
    (tmp_path / "a.zip").write_bytes(spoil(backup.read_bytes()))
    with pytest.raises(StartError, match=message), package.reading(tmp_path / "a.zip"):
        pass


def test_a_backup_replaces_no_file_and_an_unfinished_one_leaves_none(backup, tmp_path):
    with pytest.raises(StartError, match="already exists"), package.writing(backup):
        pass
    with pytest.raises(StartError, match="No space left"), package.writing(tmp_path / "a.zip"):
        raise OSError("No space left")
    assert not list(tmp_path.iterdir())
