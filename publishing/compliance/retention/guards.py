"""What PostgreSQL demands of a disposal, whoever asks. It goes by its own clock, and by the rows themselves.

A certificate is judged as it is stored, while all that it names is still there. Then only those rows can be deleted,
and at commit they must all be gone. A change to this file or to `tables.py` needs a migration.
"""

from collections.abc import Iterator

from assessor.audit.triggers import Routine
from publishing.compliance.retention.tables import (
    CLOCK_TOLERANCE,
    FILE,
    LEAST_YEARS,
    SUBJECTS,
    TABLES,
    VERSION,
    WORDS,
    Table,
    utc_day,
)

REFUSED = "The database refuses this disposal: "
_DELETED = [table for table in TABLES.values() if table != VERSION]
_POSTINGS = "postings_posting"  # they have no ids, and go with their batch
_LINKS = ("log.receipt", "sheets.upload_reports")  # no evidence, so free to go at any time
_FILE_OWNERS = ("attachments.attachment", "sheets.upload", "inbox.arrival", "inbox.enclosure", "compliance.pack")
_RANGES = "coalesce(range_agg(int8range((run ->> 0)::bigint, (run ->> 1)::bigint, '[]')), '{}')"

# As `Plan.digest` has it: JSON with sorted keys and no spaces.
_DIGEST = """(
    SELECT encode(sha256(convert_to('{' || string_agg(
        to_json(key)::text || ':' || replace(value::text, ' ', ''), ',' ORDER BY key COLLATE "C"
    ) || '}', 'UTF8')), 'hex') FROM jsonb_each(NEW.rows)
)"""


def _refuse(why: str, when: str) -> str:
    return f"IF {when} THEN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSED}{why}.'; END IF;"


def _ids(label: str) -> str:
    """The variable that holds the ids which the certificate names."""
    return f"named_{TABLES[label].name}"


def _rows(label: str) -> str:
    table = TABLES[label]
    return (
        f"unnest({_ids(label)}) run JOIN {table.name} r ON r.{table.key} >= lower(run) AND r.{table.key} < upper(run)"
    )


def _any(label: str, condition: str, joined: str = "") -> str:
    return f"EXISTS (SELECT FROM {_rows(label)} {joined} WHERE {condition})"


def _period(kind: str) -> str:
    years = f"greatest({LEAST_YEARS}, (SELECT years FROM compliance_period WHERE kind = '{kind}'))"
    return f"make_interval(years => {years})"


def _held(first: str, last: str = "", market: str = "") -> str:
    of_market = f"AND coalesce(h.market_id = {market}, true)" if market else ""
    return f"""EXISTS (
        SELECT FROM compliance_hold h WHERE NOT EXISTS (SELECT FROM compliance_lifting WHERE hold_id = h.id) {of_market}
        AND coalesce(h.first_day <= {last or first}, true) AND coalesce({first} <= h.last_day, true)
    )"""


def _with_ids(statements: list[str]) -> str:
    variables = " ".join(
        f"{_ids(label)} int8multirange := (SELECT {_RANGES} FROM jsonb_array_elements(NEW.rows -> '{label}') run);"
        for label in TABLES
    )
    return f"DECLARE {variables} proposed date; cut timestamptz; BEGIN {' '.join(statements)} RETURN NEW; END"


def _authority() -> Iterator[str]:
    # An older snapshot would not show a new hold, and the lock keeps the next one waiting.
    yield _refuse("it must see the latest holds", "current_setting('transaction_isolation') <> 'read committed'")
    yield """INSERT INTO audit_head (name, position, digest) VALUES ('retention', 0, repeat('0', 64))
        ON CONFLICT (name) DO UPDATE SET position = audit_head.position;"""
    yield _refuse(
        "its date is not that of the clock of the database",
        f"""NEW.began <> transaction_timestamp()
        OR abs(extract(epoch FROM NEW.at - NEW.began)) > {CLOCK_TOLERANCE.total_seconds():.0f}""",
    )
    labels = ", ".join(f"'{label}'" for label in TABLES)
    names = ", ".join(f"'{name}'" for name in (*(table.name for table in _DELETED), _POSTINGS))
    yield _refuse(
        "it names what is kept for good",
        f"NEW.rows - ARRAY[{labels}] <> '{{}}' OR NOT NEW.tables <@ ARRAY[{names}]",
    )
    yield _refuse(
        "it needs the approval of a second person, who is a supervisor or in compliance",
        """NEW.by_id = NEW.proposed_by_id OR NOT EXISTS (
            SELECT FROM people_user WHERE id = NEW.by_id AND is_active AND role IN ('compliance', 'supervisor')
        )""",
    )
    yield f"""proposed := (
        SELECT max(p.before) FROM compliance_disposal p WHERE p.by_id = NEW.proposed_by_id AND p.digest = {_DIGEST}
        AND NOT EXISTS (SELECT FROM compliance_disposaldecision WHERE disposal_id = p.id) AND EXISTS (
            SELECT FROM audit_entry WHERE action = 'disposal.proposed' AND actor_id = p.by_id
            AND records -> 'compliance.disposal' ->> p.id::text = p.seal
        )
    );"""
    yield _refuse("no open proposal is for these very rows", "proposed IS NULL")


def _rules_of(table: Table) -> Iterator[str]:
    label, today = table.label, utc_day("NEW.began")
    yield f"IF NOT isempty({_ids(label)}) THEN"
    yield f"cut := least(proposed, {today} - {_period(table.kind)}) AT TIME ZONE 'UTC';"
    named = f"(SELECT sum(upper(run) - lower(run)) FROM unnest({_ids(label)}) run)"
    yield _refuse(
        f"it names rows that {table.name} does not have",
        f"(SELECT count(*) FROM {_rows(label)}) IS DISTINCT FROM {named}",
    )
    young, held, needed = (list(each) for each in _PARTICULAR.get(label, ((), (), ())))
    if table.made:
        young.append(_any(label, f"{table.made} >= cut"))
    held += [_any(label, _held(day, market="r.market_id" if table.by_market else "")) for day in table.days]
    if table.parent:
        needed.append(_any(label, f"NOT r.{table.parent[0]} <@ {_ids(table.parent[1])}"))
    for why, conditions in (
        ("is inside its period", young),
        ("is under a legal hold", held),
        ("is needed by what stays", needed),
    ):
        yield from (_refuse(f"a row of {table.name} {why}", condition) for condition in conditions)
    yield "END IF;"


_ITS_DAY = "JOIN assessments_assessment a ON a.id = r.assessment_id"
_ITS_VERSIONS = "JOIN assessments_version v ON v.assessment_id = r.assessment_id"
_RELEASES = """assessments_version v JOIN assessments_approval ap ON ap.version_id = v.id
    JOIN releases_publication pb ON pb.approval_id = ap.id JOIN releases_release rl ON rl.id = pb.release_id"""
_STAYING = f"""assessments_snapshot s JOIN assessments_version sv ON sv.id = s.version_id
    AND NOT s.id <@ {_ids("assessments.snapshot")} JOIN assessments_assessment sa ON sa.id = sv.assessment_id"""


def _day_stays(day: str) -> str:
    return f"EXISTS (SELECT FROM {_STAYING} WHERE sa.market_id = r.market_id AND sa.date = {day})"


def _of_a_day(label: str) -> tuple[list[str], list[str], list[str]]:
    stripped = f"SELECT FROM assessments_version WHERE assessment_id = r.assessment_id AND id <@ {_ids(VERSION.label)}"
    return [], [], [_any(label, f"NOT EXISTS ({stripped})")]


def _words_needed() -> str:
    """Words go only if their entry is about evidence, and none of that stays."""
    stored = ", ".join(f"'{table.label}'" for table in _DELETED)
    subjects = ", ".join(f"('{name}', '{label}')" for name, label in SUBJECTS.items())
    staying = " ".join(
        f"""OR EXISTS (SELECT FROM about JOIN {table.name} t ON t.{table.key} = about.id
        WHERE about.label = '{table.label}' AND NOT about.id <@ {_ids(table.label)})"""
        for table in _DELETED
    )
    return f"""(
        WITH going AS (SELECT e.* FROM {_rows(WORDS.label)} JOIN audit_entry e ON e.position = r.entry_id), about AS (
            SELECT position, key AS label, id::bigint FROM going, jsonb_each(records), jsonb_object_keys(value) id
            WHERE key IN ({stored}) UNION ALL
            SELECT position, label, split_part(subject, ':', 2)::bigint FROM going, unnest(subjects) subject
            JOIN (VALUES {subjects}) known (name, label) ON name = split_part(subject, ':', 1)
        ) SELECT EXISTS (SELECT position FROM going EXCEPT SELECT position FROM about) {staying}
    )"""


def _file_is_young() -> str:
    """A file has no time of its own, so the trail entry that stored it tells."""
    return f"""EXISTS (
        SELECT r.id::text FROM {_rows(FILE.label)} EXCEPT
        SELECT jsonb_object_keys(records -> '{FILE.label}') FROM audit_entry
        WHERE at <= ((NEW.began AT TIME ZONE 'UTC') - {_period(FILE.kind)}) AT TIME ZONE 'UTC'
    )"""


def _file_is_needed() -> str:
    owned = " ".join(f"EXCEPT SELECT r.file_id FROM {_rows(label)}" for label in _FILE_OWNERS)
    return f"EXISTS (SELECT r.id FROM {_rows(FILE.label)} {owned})"


# By table: when a row is too young, when it is held, and when it is needed, beyond what `Table` says.
_PARTICULAR: dict[str, tuple[list[str], list[str], list[str]]] = {
    VERSION.label: (
        [
            _any(VERSION.label, f"a.date >= {utc_day('cut')}", _ITS_DAY),
            _any(VERSION.label, "v.at >= cut", _ITS_VERSIONS),
            _any(
                VERSION.label,
                f"EXISTS (SELECT FROM {_RELEASES} WHERE v.assessment_id = r.assessment_id AND rl.at >= cut)",
            ),
            _any(VERSION.label, "c.at >= cut", "JOIN corrections_correction c ON c.assessment_id = r.assessment_id"),
        ],
        [_any(VERSION.label, _held("a.date", market="a.market_id"), _ITS_DAY)],
        [
            _any(VERSION.label, f"NOT EXISTS (SELECT FROM {_RELEASES} WHERE v.assessment_id = r.assessment_id)"),
            _any(
                VERSION.label,
                "NOT EXISTS (SELECT FROM corrections_outcome WHERE correction_id = i.correction_id)",
                f"{_ITS_VERSIONS} JOIN corrections_item i ON i.version_id = v.id",
            ),
            _any(
                VERSION.label,
                f"NOT s.id <@ {_ids('assessments.snapshot')}",
                "JOIN assessments_snapshot s ON s.version_id = r.id",
            ),
            _any(
                VERSION.label,
                f"NOT s.id <@ {_ids('assessments.snapshot')}",
                """JOIN assessments_result res ON res.version_id = r.id
                JOIN assessments_reading rd ON rd.result_id = res.id
                JOIN assessments_snapshot s ON s.version_id = rd.version_id""",
            ),
        ],
    ),
    "assessments.adjustment": _of_a_day("assessments.adjustment"),
    "alerts.answer": _of_a_day("alerts.answer"),
    "log.input": (
        [_any("log.input", f"r.first_id IS NULL AND r.day >= {utc_day('cut')}")],
        [],
        [
            _any("log.input", f"NOT r.first_id <@ {_ids('log.input')}"),
            _any("log.input", f"r.first_id IS NULL AND {_day_stays('r.day')}"),
            f"""EXISTS (
                SELECT FROM {_STAYING}, jsonb_array_elements(s.evidence -> 'inputs') signed
                WHERE sa.date < {utc_day("cut")} + 62 AND (signed ->> 'id')::bigint <@ {_ids("log.input")}
            )""",
        ],
    ),
    "postings.batch": (
        [],
        [_any("postings.batch", _held(utc_day("r.first"), utc_day("r.last")))],
        [
            f"""EXISTS (
                SELECT FROM {_STAYING} JOIN markets_methodologyversion m ON m.id = sv.methodology_id,
                jsonb_array_elements(s.evidence -> 'postings' -> 'batches') signed
                WHERE m.document -> 'method' ->> 'name' = 'postings'
                AND (signed ->> 'id')::bigint <@ {_ids("postings.batch")}
            )""",
            _any(
                "postings.batch",
                f"""NOT EXISTS (SELECT FROM {_POSTINGS} later
                WHERE later.listing_id = p.listing_id AND later.effective > p.effective AND later.effective < cut)""",
                f"JOIN {_POSTINGS} p ON p.batch_id = r.id",
            ),
        ],
    ),
    "inbox.inboxmessage": (
        [],
        [],
        [
            _any(
                "inbox.inboxmessage",
                "r.looks_like_a_price AND NOT EXISTS (SELECT FROM inbox_closure WHERE message_id = r.id)",
            )
        ],
    ),
    "archive.keywordhit": (
        [],
        [],
        [_any("archive.keywordhit", "NOT EXISTS (SELECT FROM archive_hitreview WHERE hit_id = r.id)")],
    ),
    "notes.daynote": (
        [_any("notes.daynote", f"r.date >= {utc_day('cut')}")],
        [],
        [_any("notes.daynote", _day_stays("r.date"))],
    ),
    FILE.label: ([_file_is_young()], [], [_file_is_needed()]),
    WORDS.label: ([], [], [_words_needed()]),
}


def _completion() -> Iterator[str]:
    yield _refuse(
        "its approval is not on record",
        f"""NOT EXISTS (
            SELECT FROM compliance_disposaldecision d JOIN compliance_disposal p ON p.id = d.disposal_id
            WHERE d.certificate_id = NEW.id AND d.by_id = NEW.by_id AND p.by_id = NEW.proposed_by_id
            AND p.digest = {_DIGEST}
        ) OR NOT EXISTS (
            SELECT FROM audit_entry WHERE action = 'disposal.approved' AND actor_id = NEW.by_id
            AND records -> 'audit.certificate' ->> NEW.id::text = NEW.seal
        )""",
    )
    left = [_any(table.label, "true") for table in _DELETED]
    left.append(
        f"EXISTS (SELECT FROM unnest({_ids('postings.batch')}) run "
        f"JOIN {_POSTINGS} ON batch_id >= lower(run) AND batch_id < upper(run))"
    )
    yield _refuse("rows that it names are still there", " OR ".join(left))


# The outbox is a queue too, which its owner may clear.
_ONLY_NAMED = f"""
    DECLARE strays boolean; named int8multirange := (
        SELECT {_RANGES} FROM audit_certificate, jsonb_array_elements(rows -> TG_ARGV[0]) run
        WHERE began = transaction_timestamp()
    );
    BEGIN
        IF starts_with(TG_TABLE_NAME, 'outbox_')
            AND pg_has_role((SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN RETURN NULL;
        END IF;
        EXECUTE 'SELECT EXISTS (SELECT FROM gone WHERE NOT ' || quote_ident(TG_ARGV[1]) || '::bigint <@ $1)'
        INTO strays USING named;
        {_refuse("no certificate names these rows", "strays")}
        RETURN NULL;
    END
"""


def _fixed(*columns: str) -> str:
    old, new = (", ".join(f"{row}.{column}" for column in columns) for row in ("OLD", "NEW"))
    return f"""BEGIN
        IF ({old}) IS DISTINCT FROM ({new}) THEN
            RAISE integrity_constraint_violation USING MESSAGE = 'What retention and legal holds go by never changes.';
        END IF;
        RETURN NEW;
    END"""


GUARDS = [
    Routine(
        name="compliance_lawful_certificate",
        when="BEFORE",
        on="INSERT",
        each="ROW",
        tables={"audit_certificate": []},
        body=_with_ids([*_authority(), *(rule for table in TABLES.values() for rule in _rules_of(table))]),
    ),
    Routine(
        name="compliance_only_certified_rows_go",
        when="AFTER",
        on="DELETE",
        each="STATEMENT",
        tables={table.name: [table.label, table.key] for table in _DELETED if table.label not in _LINKS}
        | {_POSTINGS: ["postings.batch", "batch_id"]},
        body=_ONLY_NAMED,
    ),
    Routine(
        name="compliance_certificate_carried_out",
        when="COMMIT",
        on="INSERT",
        each="ROW",
        tables={"audit_certificate": []},
        body=_with_ids(list(_completion())),
    ),
    # These rows can change, so they could otherwise be made to look old, or be moved out from under a hold.
    Routine(
        name="compliance_age_is_fixed",
        when="BEFORE",
        on="UPDATE",
        each="ROW",
        tables={"sheets_upload": [], "outbox_message": [], "outbox_attempt": [], "compliance_pack": []},
        body=_fixed("id", "at"),
    ),
    Routine(
        name="compliance_day_is_fixed",
        when="BEFORE",
        on="UPDATE OR DELETE",
        each="ROW",
        tables={"assessments_assessment": []},
        body=_fixed("id", "market_id", "date"),
    ),
]
