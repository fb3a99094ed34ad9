"""The years behind today, written by set-based SQL.

The rows have the shape, width and links of real ones, but no true seals or snapshots, so they would not verify.
Triggers are off in these sessions only.
"""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.db import connection, models

from assessor.audit.models import ArchivedFile, Entry, Head, Payload
from assessor.audit.trail import TRAIL
from bench import inbox
from bench.desk import COMPANIES, SOURCES, TODAY, person
from bench.sizes import Size
from deals.log.models import Input
from deals.messages.models import Arrival, InboxMessage
from publishing.assessments.models import Approval, Assessment, Exclusion, Result, Submission, Version
from publishing.releases.models import FEED, Price, Publication, Release
from publishing.subscribers.push.releases import PUSHED
from publishing.subscribers.reports.issuing import RELEASES

_DIGEST = "repeat('0', 64)"
_LOOSE_INDEXES = """
    SELECT indexrelid::regclass, pg_get_indexdef(indexrelid) FROM pg_index
    WHERE indrelid = %s::regclass AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid)
"""

Columns = dict[str, object]
"""For each column, SQL in terms of the row's number `n`, which counts from 0."""


def write(size: Size) -> None:
    """Into a desk with no inputs or prices yet, whose markets, methodologies and parties have the ids from 1 up."""
    entries, releases = Head.objects.get(name=TRAIL).position, size.prices // size.report
    tables = [*_messages(size), *_prices(size), *_inputs(size), *_trail(size, entries)]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda table: _fill(*table), tables))
    heads = {TRAIL: entries + size.inputs // 2, FEED: size.prices, PUSHED: releases, RELEASES: releases}
    for name, position in heads.items():
        Head.objects.update_or_create(name=name, defaults={"position": position})


def _day(size: Size, place: str) -> str:
    """The date of the weekday in that place. The last is last week's Friday."""
    monday = TODAY - timedelta(days=TODAY.weekday(), weeks=size.days // 5)
    return f"(DATE '{monday}' + ({place}) / 5 * 7 + ({place}) % 5)"


def _prices(size: Size) -> list[tuple[type[models.Model], int, Columns]]:
    own, market, release = "n + 1", f"n % {size.markets} + 1", f"n / {size.report} + 1"
    day, level = _day(size, f"n / {size.markets}"), "(7900 + n % 199) * 0.01"
    at, editor, supervisor = f"{day} + TIME '17:00'", person("editor").pk, person("supervisor").pk
    figures: Columns = {
        "symbol": f"'M' || lpad((n % {size.markets})::text, 4, '0')",
        "date": day,
        "edition": "'close'",
        "unit": "'$/bbl'",
        "low": f"{level} - 0.25",
        "high": f"{level} + 0.25",
        "mean": level,
        "last": level,
        "basis": "'deals'",
        "statement": "'The range is that of the deals done in the window. No judgement was used.'",
    }
    price = {"release_id": release, "approval_id": own, "result_id": own, "market_id": market, "position": own}
    version = {"assessment_id": own, "number": 1, "methodology_id": market, "at": at}
    released = f"{_day(size, f'n / {size.markets // size.report}')} + TIME '17:00'"
    return [
        (Price, size.prices, figures | price | {"revision": 1, "status": "'new'", "released_at": at}),
        (Result, size.prices, figures | {"version_id": own}),
        (Version, size.prices, version | {"digest": _DIGEST, "evidence_digest": _DIGEST}),
        (Assessment, size.prices, {"market_id": market, "date": day, "status": "'released'", "version_id": own}),
        (Submission, size.prices, {"version_id": own, "by_id": editor, "at": at}),
        (Approval, size.prices, {"version_id": own, "digest": _DIGEST, "by_id": supervisor, "at": at}),
        (Publication, size.prices, {"release_id": release, "approval_id": own}),
        (Release, size.prices // size.report, {"by_id": supervisor, "at": released}),
    ]


def _market_day(size: Size, number: str) -> str:
    """The place among all market days of the input with that number. Every market has some."""
    return f"(({number}) / {size.markets} * 5 / 2 * {size.markets} + ({number}) % {size.markets})"


def _inputs(size: Size) -> list[tuple[type[models.Model], int, Columns]]:
    day = _day(size, f"{_market_day(size, 'n')} / {size.markets}")
    turn = f"(n + n / {size.markets})"
    inputs: Columns = {
        **dict.fromkeys(("day", "trade_date"), day),
        **dict.fromkeys(("at", "received", "time"), f"{day} + TIME '12:00' + n % {size.markets} * INTERVAL '1 s'"),
        **dict.fromkeys(("reference", "identity"), "'H' || n"),
        "by_id": person("editor").pk,
        "market_id": f"n % {size.markets} + 1",
        "source_id": f"{turn} % {len(SOURCES)} + 1",
        "buyer_id": f"{turn} % {len(COMPANIES)} + 1",
        "seller_id": f"({turn} + 7) % {len(COMPANIES)} + 1",
        "kind": "'deal'",
        "price": "(7900 + n % 199) * 0.01",
        "volume": "CASE WHEN n % 19 = 0 THEN 500 ELSE 5000 END",
        "channel": "'phone'",
    }
    excluded: Columns = {"version_id": f"{_market_day(size, 'n * 19')} + 1", "input_id": "n * 19 + 1"}
    why = {"rule": "'volume'", "detail": "'500 bbl is below the minimum of 1,000 bbl.'"}
    return [(Input, size.inputs, inputs), (Exclusion, size.inputs // 19, excluded | why)]


def _messages(size: Size) -> list[tuple[type[models.Model], int, Columns]]:
    """Spread evenly over the days, and none of them open. They go first, since their index takes longest."""
    daily = size.messages // size.days
    sent = f"{_day(size, f'n / {daily}')} + TIME '08:00' + n % {daily} * INTERVAL '30 s'"
    message: Columns = {
        **dict.fromkeys(("sent", "at"), sent),
        **dict.fromkeys(("sender", "sender_key"), f"'broker' || n % {len(SOURCES)}"),
        "arrival_id": 1,
        "identity": "lpad(n::text, 64, '0')",
        "channel": "'chat'",
        "source_id": f"n % {len(SOURCES)} + 1",
        "editor_id": person("editor").pk,
        "text": inbox.TEXT,
        "reports": f"ARRAY[n % {size.markets // size.report} + 1]",
        "looks_like_a_price": "false",
    }
    return [
        (InboxMessage, size.messages, message),
        (Arrival, 1, {"way": "'upload'", "file_id": 1, "at": sent}),
        (ArchivedFile, 1, {"sha256": _DIGEST, "name": "'chat.txt'", "size": 0}),
    ]


def _trail(size: Size, after: int) -> list[tuple[type[models.Model], int, Columns]]:
    """An entry for every other input, as if the rest had come in sheets."""
    day = _day(size, f"{_market_day(size, 'n * 2')} / {size.markets}")
    entry: Columns = {
        "position": f"n + {after + 1}",
        "at": f"{day} + TIME '12:00'",
        "actor_id": person("editor").pk,
        "action": "'input.logged'",
        "subjects": f"ARRAY['input:' || n * 2 + 1, 'market:' || n * 2 % {size.markets} + 1]",
        "records": f"jsonb_build_object('log.input', jsonb_build_object(n * 2 + 1, {_DIGEST}))",
        "previous": "lpad((n + 1)::text, 64, '0')",
        **dict.fromkeys(("digest", "payload_digest"), _DIGEST),
    }
    payload: Columns = {"entry_id": entry["position"], "summary": "'Logged deal H' || n * 2", "before": "'{}'"}
    said = {"after": """'{"kind": "deal", "price": "80.00", "volume": "5000"}'"""}
    return [(Entry, size.inputs // 2, entry), (Payload, size.inputs // 2, payload | said)]


def _fill(model: type[models.Model], count: int, given: Columns) -> None:
    """Columns that are not given take their defaults. Indexes are quicker built afterwards than kept up."""
    table, usual = model._meta.db_table, {"id": "n + 1", "salt": "repeat('0', 32)", "seal": _DIGEST}
    names, values, defaults = [], [], []
    for field in model._meta.concrete_fields:
        names.append(f'"{field.column}"')
        if (value := (usual | given).get(field.attname)) is None:
            defaults.append(field.get_db_prep_save(field.get_default(), connection))
        values.append("%s" if value is None else str(value).replace("%", "%%"))
    with connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica; SET maintenance_work_mem = '256MB'")
        cursor.execute("SET max_parallel_maintenance_workers = 0")
        indexes = cursor.execute(_LOOSE_INDEXES, [table]).fetchall()
        for name, _ in indexes:
            cursor.execute(f"DROP INDEX {name}")
        rows = f"SELECT {', '.join(values)} FROM (SELECT generate_series(0, {count - 1}) AS n) AS numbers"
        cursor.execute(f"INSERT INTO {table} ({', '.join(names)}) {rows}", defaults)
        cursor.execute(f"VACUUM (ANALYZE, BUFFER_USAGE_LIMIT '16MB') {table}")
        for _, definition in indexes:
            cursor.execute(definition)
        if model._meta.auto_field:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, count])
    connection.close()
