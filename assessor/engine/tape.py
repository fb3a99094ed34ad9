"""The inputs of one period that passed screening, each valued in the way the market is quoted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from decimal import Decimal

from assessor.engine.inputs import Input, Kind
from assessor.engine.placement import Dates


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    input: Input
    period: str
    value: Decimal
    volume: Decimal  # zero for a quote that gives none
    dates: Dates | None
    confidential: bool
    since: datetime  # when it was struck, or when its party first showed this price without a break
    withdrawn: datetime | None = None
    replaced: datetime | None = None  # when the same party next quoted on this side

    @property
    def kind(self) -> Kind:
        return self.input.terms.kind

    @property
    def time(self) -> datetime:
        return self.input.terms.time.astimezone(UTC)

    @property
    def is_spread(self) -> bool:
        return bool(self.input.terms.spread_period)

    def stands_at(self, moment: datetime) -> bool:
        """A quote withdrawn at this very moment still stands; one replaced at it does not."""
        withdrawn = self.withdrawn is not None and self.withdrawn < moment
        return not withdrawn and (self.replaced is None or moment < self.replaced)


@dataclass(frozen=True, slots=True)
class Tape:
    entries: tuple[Entry, ...]  # by time
    closes: datetime

    def outright(self, kind: Kind) -> list[Entry]:
        return [
            entry for entry in self.entries if (terms := entry.input.terms).kind is kind and not terms.spread_period
        ]

    @property
    def deals(self) -> list[Entry]:
        return self.outright(Kind.DEAL)

    @property
    def spreads(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_spread]

    def closing(self, kind: Kind) -> list[Entry]:
        """The quotes on one side that stand at the close. One admitted from after the close counts among them."""
        return [quote for quote in self.outright(kind) if quote.stands_at(max(self.closes, quote.time))]

    @property
    def best_bid(self) -> Entry | None:
        return highest(self.closing(Kind.BID))

    @property
    def best_offer(self) -> Entry | None:
        return lowest(self.closing(Kind.OFFER))


def highest(entries: Iterable[Entry]) -> Entry | None:
    return max(entries, key=lambda entry: entry.value, default=None)


def lowest(entries: Iterable[Entry]) -> Entry | None:
    return min(entries, key=lambda entry: entry.value, default=None)


def extremes(entries: Sequence[Entry]) -> tuple[Decimal, Decimal]:
    return min(entry.value for entry in entries), max(entry.value for entry in entries)


def total_volume(entries: Iterable[Entry]) -> Decimal:
    return sum((entry.volume for entry in entries), Decimal(0))


def weighted_average(deals: Sequence[Entry]) -> Decimal:
    return sum((deal.value * deal.volume for deal in deals), Decimal(0)) / total_volume(deals)


def with_replacements(in_time_order: Iterable[Entry], closes: datetime, *, by_dates: bool) -> tuple[Entry, ...]:
    """End each quote where the same party next quotes on the same side. A quote with no party is never replaced.

    `by_dates` is for a curve, where one period holds quotes for several strips.
    """
    entries = list(in_time_order)
    latest: dict[tuple[Kind, str, str, Dates | None], int] = {}
    for place, entry in enumerate(entries):
        if entry.kind is Kind.DEAL:
            continue
        party = {Kind.BID: entry.input.buyer, Kind.OFFER: entry.input.seller}.get(entry.kind)
        if not party:
            continue
        side = (entry.kind, party, entry.input.terms.spread_period, entry.dates if by_dates else None)
        if side in latest:
            earlier = entries[latest[side]]
            if earlier.value == entry.value and earlier.stands_at(entry.time):
                entries[place] = replace(entry, since=earlier.since)
            entries[latest[side]] = replace(earlier, replaced=min(entry.time, closes))
        latest[side] = place
    return tuple(entries)
