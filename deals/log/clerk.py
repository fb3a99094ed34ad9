"""Checks what was reported against the markets and the register, and makes rows of it. Stores nothing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from assessor import clock
from assessor.audit import instances
from assessor.engine import hours
from assessor.engine.errors import EngineError
from assessor.engine.methodology import Methodology
from assessor.engine.screening import check_terms
from assessor.markets.access import Right, markets_for
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook, written
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.log.models import Input, columns
from deals.log.reported import Reported
from deals.sources.models import Company, Source
from deals.sources.register import Names

CLOCK_DRIFT = timedelta(minutes=5)
LONGEST_REFERENCE = 200

Identity = tuple[int, date, str]


class Clerk:
    """To store its rows, make the clerk after locking their markets: it stamps them with the time of its making."""

    def __init__(self, reports: Sequence[Reported], *, by: User) -> None:
        self._by, self._now = by, clock.now()
        self._markets = {market.code: market for market in markets_named(reports, by)}
        self._rulebook = Rulebook(self._markets.values())
        self._sources = Names(Source, {each.source for each in reports})
        self._companies = Names(Company, {name for each in reports for name in (each.buyer, each.seller)})
        self._rules_by_day: dict[tuple[str, date], Methodology] = {}
        self._cutoffs: dict[tuple[str, date], datetime] = {}

    def row(self, reported: Reported, *, identity: str = "") -> Input:
        """The input's first revision, or `Invalid` with all that is wrong. `identity` stands for a blank reference."""
        market = self._markets.get(reported.market)
        if market is None:
            raise Invalid(market=f'"{reported.market}" is not a market that you assess.')
        try:
            return self._row(market, reported, reported.reference or identity)
        except (EngineError, OverflowError) as error:
            raise Invalid(time=f"This date cannot be used: {error}") from None

    def _row(self, market: Market, reported: Reported, identity: str) -> Input:
        terms = reported.terms
        rules = self._rules(market, terms.time.astimezone(market.report.tz).date())
        if problems := {**check_terms(rules, terms), **self._problems(reported)}:
            raise Invalid(**problems)
        day = hours.day_of(rules, terms)
        return instances.made(
            Input,
            market=market,
            day=day,
            trade_date=terms.time.astimezone(rules.tz).date(),
            source=self._sources.get(reported.source),
            buyer=self._companies.get(reported.buyer),
            seller=self._companies.get(reported.seller),
            reference=reported.reference,
            identity=identity,
            received=self._now,
            late=self._now > self._cutoff(market, day),
            by=self._by,
            at=self._now,
            **columns(terms),
        )

    def is_past(self, row: Input) -> bool:
        """Whether the row's day is over, which makes a sheet's row part of a back-fill."""
        return row.late and row.day < self._rulebook.today(row.market)

    def _rules(self, market: Market, day: date) -> Methodology:
        if rules := self._rules_by_day.get((market.code, day)):
            return rules
        rules = self._rulebook.rules_on(market, day)
        if rules is None:
            raise Invalid(market=f"{market} has no approved methodology for {written(day)}.")
        if not rules.takes_inputs:
            instead = f"Log it in {rules.log_market}." if rules.log_market else "It is worked out from other prices."
            raise Invalid(market=f"{market} has no deal log of its own. {instead}")
        self._rules_by_day[market.code, day] = rules
        return rules

    def _cutoff(self, market: Market, day: date) -> datetime:
        if (market.code, day) not in self._cutoffs:
            self._rules(market, day)
            self._cutoffs[market.code, day] = self._rulebook.window(MarketDay(market, day)).cutoff
        return self._cutoffs[market.code, day]

    def _problems(self, reported: Reported) -> dict[str, str]:
        problems = {}
        if reported.terms.time > self._now + CLOCK_DRIFT:
            problems["time"] = "This is in the future. Check the date and the zone."
        if len(reported.reference) > LONGEST_REFERENCE:
            problems["reference"] = f"A reference has at most {LONGEST_REFERENCE} characters."
        if not reported.source:
            problems["source"] = "Say who reported it."
        elif not self._sources.get(reported.source):
            problems["source"] = self._sources.problem(reported.source)
        for side, name in (("buyer", reported.buyer), ("seller", reported.seller)):
            if name and not self._companies.get(name):
                problems[side] = self._companies.problem(name)
        return problems


def markets_named(reports: Iterable[Reported], by: User) -> list[Market]:
    return list(markets_for(by, Right.ASSESS).filter(code__in={each.market for each in reports}))


def identity_of(row: Input) -> Identity:
    return row.source_id, row.trade_date, row.identity


def on_record(rows: Sequence[Input]) -> dict[Identity, list[Input]]:
    """The stored revisions, oldest first, of those rows that have been logged before."""
    wanted = {identity_of(row) for row in rows if row.identity}
    if not wanted:
        return {}
    sources, dates, identities = (set(part) for part in zip(*wanted, strict=True))
    firsts = Input.objects.filter(first=None, source__in=sources, trade_date__in=dates).exclude(identity="")
    if len(identities) == 1:
        firsts = firsts.filter(identity__in=identities)
    found: dict[Identity, list[Input]] = defaultdict(list)
    for stored in (*firsts, *Input.objects.filter(first__in=firsts).order_by("revision")):
        if identity_of(stored) in wanted:
            found[identity_of(stored)].append(stored)
    return dict(found)


def says_the_same(one: Input, other: Input) -> bool:
    """The same report, whichever way it came in."""
    return (one.market_id, one.buyer_id, one.seller_id) == (other.market_id, other.buyer_id, other.seller_id) and (
        replace(one.terms, channel=other.terms.channel) == other.terms
    )
