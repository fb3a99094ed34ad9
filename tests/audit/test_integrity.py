import pytest

from assessor.audit import archive, trail
from assessor.audit.models import ArchivedFile, Entry, Payload
from tests.audit.tampering import alter, findings, remove, sql


@trail.action
def keep(content=b"price\n80\n"):
    file = archive.keep(content, "Demo Broker.csv")
    trail.enter("file.kept", "Kept a file", by=None)
    return file


@pytest.fixture
def files(db, settings, tmp_path):
    """Three entries, each with a file."""
    settings.DATA_DIR = tmp_path
    return [keep(content) for content in (b"one", b"two", b"three")]


def test_an_altered_entry_is_found(files):
    alter(Entry(pk=2), action="nothing.happened")

    assert findings() == ["Trail entry 2 has been altered."]


def test_an_entry_with_its_digest_recomputed_breaks_the_next_link(files):
    alter(Entry(pk=2), action="nothing.happened")
    alter(Entry(pk=2), digest=Entry.objects.get(pk=2).compute_digest())

    assert findings() == ["Trail entry 3 does not follow from the entry before it."]


def test_altered_and_lost_words_are_found(files):
    alter(Payload(pk=1), why="An afterthought")
    remove(Payload(pk=3))

    assert findings() == ["Trail entry 1 no longer says what it said.", "Trail entry 3 has lost its words."]


@pytest.mark.parametrize(
    ("position", "finding"),
    [
        (1, "The trail has nothing at position 1."),
        (2, "The trail has nothing at position 2."),
        (3, "The trail ends at entry 2, which is not the entry 3 that its head names."),
    ],
)
def test_a_removed_entry_is_found_and_leaves_its_records_off_the_trail(files, position, finding):
    remove(Payload(pk=position))
    remove(Entry(pk=position))

    found = findings()

    assert finding in found
    assert f"The archived file {files[position - 1].sha256} is not on the trail, so no action wrote it." in found


@pytest.mark.parametrize("records", [[], {"audit.archivedfile": 7}, {"audit.archivedfile": {"x": "y"}}])
def test_an_entry_of_the_wrong_shape_is_a_finding(files, records):
    alter(Entry(pk=2), records=records)

    assert "Trail entry 2 has been altered." in findings()


def test_a_damaged_archive_is_found_without_naming_the_file(files, tmp_path):
    lost, changed, _ = (next(tmp_path.rglob(file.sha256)) for file in files)
    lost.unlink()
    changed.write_bytes(b"2")

    assert findings() == [
        f"The archived file {lost.name} is missing from the archive.",
        f"The archived file {changed.name} has been altered in the archive.",
    ]


@pytest.mark.parametrize(
    "weakening",
    [
        "DROP TRIGGER {name} ON {table}",
        "ALTER TABLE {table} DISABLE TRIGGER {name}",
        "ALTER TABLE {table} ENABLE REPLICA TRIGGER {name}",
        "CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END'",
        "CREATE OR REPLACE TRIGGER {name} BEFORE DELETE ON {table} EXECUTE FUNCTION {name}()",
    ],
)
def test_a_weakened_trigger_is_found(db, weakening):
    table = ArchivedFile._meta.db_table
    sql(weakening.format(table=table, name=f"{table}_only_grows"))

    assert findings() == [f"The table {table} is unguarded: the trigger {table}_only_grows is missing, off or changed."]
