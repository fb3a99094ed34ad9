"""Running released days through the engine again, without one party's inputs."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.prices import FIGURES, Book, KnownPrice, MemoryBook
from assessor.engine.results import Result
from assessor.markets.rulebook import Rulebook
from publishing.assessments.book import DeskBook, Shelf
from publishing.assessments.evidence import Working
from publishing.compliance.influence.days import ReleasedDay
from publishing.compliance.influence.parties import Attribution, Party

Changed = dict[tuple[str, date], KnownPrice | None]
"""The market's own earlier prices that came out otherwise, or not at all."""


class _Book:
    """Prices as the replay has changed them; else as signed; else, if the day never read them, as released."""

    def __init__(self, changed: Changed, signed: Book, desk: Book) -> None:
        self._changed, self._signed, self._desk = changed, signed, desk

    def on(self, symbol: str, day: date) -> KnownPrice | None:
        if (symbol, day) in self._changed:
            return self._changed[symbol, day]
        return self._signed.on(symbol, day) or self._desk.on(symbol, day)

    def before(self, symbol: str, day: date) -> KnownPrice | None:
        dates = {price.date for book in (self._signed, self._desk) if (price := book.before(symbol, day))}
        dates |= {when for each, when in self._changed if each == symbol and when < day}
        if not dates:
            return None
        return self.on(symbol, max(dates)) or self.before(symbol, max(dates))


class _Day:
    """What all the replays of one day share."""

    def __init__(self, working: Working, attribution: Attribution, shelf: Shelf, almanac: Almanac) -> None:
        self.working, self._shelf, self._almanac = working, shelf, almanac
        self._owners = {key: attribution.parties(each.input) for key, each in working.standings.items()}
        self._facts = working.evidence.facts()

    def is_touched(self, party: Party, changed: Changed) -> bool:
        traded = any(party in owners for owners in self._owners.values())
        return traded or any((each.symbol, each.date) in changed for each in self.working.outcome.read)

    @cached_property
    def _signed(self) -> Book:
        return MemoryBook(self.working.outcome.read)

    def without(self, party: Party, changed: Changed) -> tuple[Result, ...]:
        rest = tuple(each for each in self._facts.inputs if party not in self._owners[each.id])
        book = _Book(changed, self._signed, DeskBook(self.working.evidence.day, self._shelf))
        almanac = Almanac.recorded(self.working.outcome.consulted, otherwise=self._almanac)
        return assess(replace(self._facts, inputs=rest), book, almanac).results


class Replays:
    def __init__(self, days: Sequence[ReleasedDay], attribution: Attribution) -> None:
        workings = [day.working for day in days if day.working]
        shelf, almanac = Shelf(each.evidence.methodology.rules for each in workings), Rulebook([]).almanac
        self._days = days
        self._prepared = {each.evidence.day.date: _Day(each, attribution, shelf, almanac) for each in workings}

    def means_without(self, party: Party, symbol: str) -> dict[date, Decimal]:
        """The days that would have had a price. Each is carried into the next as it was replayed."""
        changed: Changed = {}
        means = {}
        for day in self._days:
            mean = day.results[symbol].mean if symbol in day.results else None
            if (prepared := self._prepared.get(day.date)) and prepared.is_touched(party, changed):
                signed = {each.symbol: _known(each) for each in prepared.working.outcome.results}
                for result in prepared.without(party, changed):
                    if (price := _known(result)) != signed.get(result.symbol):
                        changed[result.symbol, day.date] = price
                    if result.symbol == symbol:
                        mean = result.mean
            if mean is not None:
                means[day.date] = mean
        return means


def _known(result: Result) -> KnownPrice | None:
    names = ("symbol", "date", "delivery_start", "delivery_end", *FIGURES, "basis", "substitute")
    return None if result.mean is None else KnownPrice(**{name: getattr(result, name) for name in names})
