"""What the alerts need to know of earlier days, fetched for many market days at once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from django.db import connection

from assessor.engine.alerts import Background
from assessor.engine.almanac import Almanac
from assessor.engine.doubts import Level
from assessor.engine.results import Basis
from assessor.markets.plausible import plausible_range
from assessor.markets.rulebook import MarketDay
from deals.sources.models import Source
from publishing.assessments.evidence import Working
from publishing.assessments.moves import Move, earlier_prices
from publishing.assessments.plausibility import by_the_method

SETTLING_IN = timedelta(days=14)  # in a younger log, every party is new

_NEW_PARTIES = """
    SELECT market, day, party FROM unnest(%s::bigint[], %s::date[], %s::bigint[]) AS asked (market, day, party)
    WHERE (SELECT min(i.day) FROM log_input i WHERE i.market_id = market) <= asked.day - %s
    AND (SELECT 1 FROM log_input i WHERE i.market_id = market AND i.day < asked.day AND party IN (buyer_id, seller_id)
         ORDER BY i.day DESC LIMIT 1) IS NULL
"""
_IDLE_SOURCES = """
    SELECT source, day, since FROM unnest(%s::bigint[], %s::date[], %s::date[]) AS asked (source, day, since)
    WHERE (SELECT max(trade_date) FROM log_input WHERE source_id = source AND trade_date < asked.day) < since
    AND NOT EXISTS (
        SELECT FROM sources_contact c
        WHERE c.source_id = source AND c.day >= since AND c.day < asked.day AND c.outcome <> 'no-answer'
    )
"""
_EARLIER_BASES = """
    SELECT symbol, day, ARRAY(
        SELECT r.basis FROM assessments_result r JOIN assessments_assessment a ON a.version_id = r.version_id
        WHERE r.symbol = asked.symbol AND r.edition = 'close' AND r.date < day AND a.status = 'released'
        ORDER BY r.date DESC LIMIT depth
    ) FROM unnest(%s::text[], %s::date[], %s::int[]) AS asked (symbol, day, depth)
"""


@dataclass(frozen=True, slots=True)
class Activity:
    """Which of a day's sources have nothing on record since a date."""

    since: date
    sources: frozenset[int]
    idle: frozenset[int]


def activities(workings: Sequence[Working], almanac: Almanac) -> dict[MarketDay, Activity]:
    """Of the days that have inputs of their own."""
    asked = {
        each.evidence.day: Activity(_idle_since(each, almanac), sources, frozenset())
        for each in workings
        if each.evidence.methodology.rules.takes_inputs
        if (sources := frozenset(standing.input.source_id for standing in each.evidence.inputs))
    }
    return asked | changed_activity(asked)


def changed_activity(known: Mapping[MarketDay, Activity]) -> dict[MarketDay, Activity]:
    """As it is now, for the days on which other sources are idle than were known to be."""
    sources: dict[tuple[date, date], set[int]] = defaultdict(set)
    for day, each in known.items():
        sources[day.date, each.since] |= each.sources
    idle: dict[tuple[date, date], set[int]] = defaultdict(set)
    for source, on, since in _ask(_IDLE_SOURCES, {(source, *span) for span, own in sources.items() for source in own}):
        idle[on, since].add(source)
    return {
        day: replace(each, idle=now)
        for day, each in known.items()
        if (now := each.sources & idle[day.date, each.since]) != each.idle
    }


def backgrounds(
    workings: Sequence[Working],
    moves: Mapping[tuple[str, date], Move | None],
    almanac: Almanac,
    activity: Mapping[MarketDay, Activity] | None = None,
) -> dict[MarketDay, Background]:
    found = {each.evidence.day: _of_prices(each, moves, almanac) for each in workings}
    workings = [each for each in workings if each.evidence.methodology.rules.takes_inputs]
    sources = {standing.input.source_id for each in workings for standing in each.evidence.inputs}
    employed = Source.objects.filter(pk__in=sources, company__isnull=False).values_list("pk", "company")
    employers = {str(source): str(company) for source, company in employed}
    activity = activities(workings, almanac) if activity is None else activity
    new, carried = _new_parties(workings), _days_carried(workings)
    running = (result for each in workings for result in each.outcome.results if result.running_basis)
    before_settlement = earlier_prices((result.date, result.symbol) for result in running)
    for working in workings:
        day, symbols = working.evidence.day, [result.symbol for result in working.outcome.results]
        earlier = before_settlement.get(day.date, {})
        shares = {symbol: move.share for symbol in symbols if (move := moves.get((symbol, day.date)))}
        found[day] = replace(
            found[day],
            released={symbol: Level.of(earlier[symbol]) for symbol in symbols if symbol in earlier}
            | dict(found[day].released),
            new_parties=frozenset(new[day.market.pk, day.date]),
            idle_sources=frozenset(map(str, activity[day].idle if day in activity else ())),
            employers=employers,
            moves={symbol: share for symbol, share in shares.items() if share is not None},
            days_carried={symbol: carried.get((symbol, day.date), 0) for symbol in symbols},
        )
    return found


def _of_prices(working: Working, moves: Mapping[tuple[str, date], Move | None], almanac: Almanac) -> Background:
    known = ((each.symbol, moves.get((each.symbol, each.date))) for each in working.outcome.results)
    proposed = by_the_method(working, almanac) if working.evidence.adjustments else ()
    return Background(
        plausible=plausible_range(working.evidence.methodology.rules),
        released={symbol: Level.of(move.earlier) for symbol, move in known if move},
        by_the_method={each.symbol: Level.of(each) for each in proposed},
    )


def _new_parties(workings: Sequence[Working]) -> dict[tuple[int, date], set[str]]:
    rows = (standing.input for each in workings for standing in each.evidence.inputs)
    asked = {(row.market_id, row.day, party) for row in rows for party in (row.buyer_id, row.seller_id) if party}
    found = defaultdict(set)
    for market, day, party in _ask(_NEW_PARTIES, asked, SETTLING_IN.days):
        found[market, day].add(str(party))
    return found


def _idle_since(working: Working, almanac: Almanac) -> date:
    rules = working.evidence.methodology.rules
    return almanac.shift(rules.calendar, working.evidence.day.date, -rules.alerts.idle_days)


def _days_carried(workings: Sequence[Working]) -> dict[tuple[str, date], int]:
    asked = {
        (result.symbol, result.date, each.evidence.methodology.rules.alerts.carried_days)
        for each in workings
        for result in each.outcome.results
        if result.basis is Basis.CARRIED
    }
    return {
        (symbol, day): next((place for place, basis in enumerate(bases) if basis != Basis.CARRIED), len(bases))
        for symbol, day, bases in _ask(_EARLIER_BASES, asked)
    }


def _ask(sql: str, rows: set[tuple[Any, Any, Any]], *more: Any) -> list[Any]:
    if not rows:
        return []
    with connection.cursor() as cursor:
        cursor.execute(sql, [*map(list, zip(*rows, strict=True)), *more])
        return list(cursor.fetchall())
