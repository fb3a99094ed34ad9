"""The engine's `Book` over the database, which remembers where each price came from."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import QuerySet

from assessor.canonical import plain
from assessor.engine.facts import CLOSE
from assessor.engine.methodology import Methodology
from assessor.engine.months import DAY, month_start
from assessor.engine.prices import FIGURES, KnownPrice
from assessor.markets.locks import code_of
from assessor.markets.rulebook import MarketDay
from deals.references import queries as references
from deals.references.models import Series
from publishing.assessments.models import Result, Status

VISIBLE = (Status.SUBMITTED, Status.APPROVED, Status.RELEASED)


@dataclass(frozen=True, kw_only=True)
class Origin:
    """A price that was read, and the record behind it: a result or a reference price."""

    price: KnownPrice
    seal: str
    result_id: int | None = None
    reference_id: int | None = None
    people: frozenset[int] = frozenset()  # those whom reading it bars from approving

    @property
    def market_code(self) -> str:
        return code_of(self.price.symbol)

    def as_json(self) -> dict[str, Any]:
        price = {name: value for name in _KNOWN if (value := getattr(self.price, name)) is not None}
        links = {"result": self.result_id, "reference": self.reference_id}
        return {"price": plain(price), "seal": self.seal, "people": sorted(self.people), **links}

    @classmethod
    def from_json(cls, signed: dict[str, Any]) -> "Origin":
        price = dict(signed["price"])
        price |= {name: Decimal(price[name]) for name in FIGURES if name in price}
        price |= {name: date.fromisoformat(price[name]) for name in _DATES if name in price}
        return cls(
            price=KnownPrice(**price),
            seal=signed["seal"],
            result_id=signed["result"],
            reference_id=signed["reference"],
            people=frozenset(signed["people"]),
        )

    @classmethod
    def of_result(cls, result: Result, *, read_on: date) -> "Origin":
        """Four eyes reach through a price only to versions of the same date."""
        names = ("symbol", *_DATES, *FIGURES, "basis", "substitute")
        price = KnownPrice(**{name: getattr(result, name) for name in names})
        people = result.version.people if result.date == read_on else frozenset()
        return cls(price=price, seal=result.seal, result_id=result.pk, people=people)

    @classmethod
    def of_reference(cls, keyed: references.Keyed) -> "Origin":
        return cls(price=keyed.price, seal=keyed.record.seal, reference_id=keyed.record.pk, people=keyed.people)


_KNOWN = tuple(field.name for field in fields(KnownPrice))
_DATES = ("date", "delivery_start", "delivery_end")


class Gap(NamedTuple):
    """Dates on which a reference series was found to have no value, ends included."""

    symbol: str
    first: date
    last: date

    def holds(self, symbol: str, day: date) -> bool:
        return symbol == self.symbol and self.first <= day <= self.last


class Shelf:
    """Prices for a batch of assessments. The first question about a date fetches it for all of them."""

    def __init__(self, methodologies: Iterable[Methodology]) -> None:
        distinct = {id(rules): rules for rules in methodologies}.values()
        self._groups: tuple[frozenset[str], ...] = (
            frozenset(symbol for rules in distinct for symbol in rules.reads()),
            frozenset(symbol for rules in distinct for symbol in rules.symbols),
        )
        self._averaged = frozenset(
            each for rules in distinct if rules.method_name == "average" for each in rules.reads()
        )
        self._results: dict[tuple[frozenset[str], date, str], dict[str, Result]] = {}
        self._months: dict[date, dict[tuple[str, date], Result]] = {}
        self._earlier: dict[tuple[frozenset[str], date], dict[str, Result]] = {}
        self._references: dict[tuple[frozenset[str], date], dict[str, references.Keyed]] = {}
        self._latest: dict[tuple[frozenset[str], date], dict[str, Result]] = {}

    def result(self, symbol: str, day: date, edition: str) -> Result | None:
        key = (group := self._group(symbol), day, edition)
        if key not in self._results:
            found = _visible().filter(symbol__in=group, date=day, edition=edition)
            self._results[key] = {result.symbol: result for result in found}
        return self._results[key].get(symbol)

    def released(self, symbol: str, day: date) -> Result | None:
        """A closing price. What is averaged is fetched a month at a time."""
        if symbol in self._averaged:
            if (month := month_start(day)) not in self._months:
                found = _released().filter(symbol__in=self._averaged, date__gte=month, date__lt=month_start(day, 1))
                self._months[month] = {(result.symbol, result.date): result for result in found}
            return self._months[month].get((symbol, day))
        key = (group := self._group(symbol), day)
        if key not in self._earlier:
            self._earlier[key] = {result.symbol: result for result in _released().filter(symbol__in=group, date=day)}
        return self._earlier[key].get(symbol)

    def reference(self, symbol: str, day: date) -> references.Keyed | None:
        if symbol not in self._series:
            return None
        key = (group := self._group(symbol), day)
        if key not in self._references:
            self._references[key] = references.keyed_on(group, day)
        return self._references[key].get(symbol)

    def released_before(self, symbol: str, day: date) -> Result | None:
        key = (group := self._group(symbol), day)
        if key not in self._latest:
            self._latest[key] = latest_released(group, before=day)
        return self._latest[key].get(symbol)

    def reference_date_before(self, symbol: str, day: date) -> date | None:
        return references.last_date_before(symbol, day) if symbol in self._series else None

    def is_series(self, symbol: str) -> bool:
        return symbol in self._series

    def expect(self, symbols: Iterable[str]) -> None:
        """A freeze reads symbols that no methodology lists."""
        self._groups = (frozenset(symbols), *self._groups)

    @cached_property
    def _series(self) -> set[str]:
        return set(Series.objects.values_list("symbol", flat=True))

    def _group(self, symbol: str) -> frozenset[str]:
        return next((group for group in self._groups if symbol in group), frozenset({symbol}))


def _visible() -> QuerySet[Result]:
    priced = Result.objects.filter(mean__isnull=False, version__current_of__status__in=VISIBLE)
    return priced.select_related("version__submission", "version__current_of__market")


def _released() -> QuerySet[Result]:
    found = Result.objects.filter(edition=CLOSE, mean__isnull=False, version__current_of__status=Status.RELEASED)
    return found.defer("statement", "measures")


def latest_released(symbols: Iterable[str], *, before: date) -> dict[str, Result]:
    """Each symbol's last released closing price of an earlier date."""
    found = Result.objects.raw(
        """
        SELECT latest.* FROM unnest(%s::text[]) AS wanted (symbol), LATERAL (
            SELECT r.* FROM assessments_result r JOIN assessments_assessment a ON a.version_id = r.version_id
            WHERE r.symbol = wanted.symbol AND r.edition = %s AND r.date < %s AND r.mean IS NOT NULL AND a.status = %s
            ORDER BY r.date DESC LIMIT 1
        ) AS latest
        """,
        [list(symbols), CLOSE, before, Status.RELEASED.value],
    )
    return {result.symbol: result for result in found}


class DeskBook:
    """What one market day may read: reference prices, released prices, and its own report's submitted ones."""

    def __init__(self, day: MarketDay, shelf: Shelf) -> None:
        self._day, self._shelf = day, shelf
        self.origins: dict[tuple[str, date], Origin] = {}
        self.looked_back: set[str] = set()  # the symbols whose earlier days it asked for, found or not
        self.gaps: set[Gap] = set()
        self.missed: set[str] = set()  # the symbols that it asked for on its own date, in vain

    def on(self, symbol: str, day: date) -> KnownPrice | None:
        if day < self._day.date:
            self.looked_back.add(symbol)
        if (found := self._note(self.find_on(symbol, day))) is None:
            self._note_gap(symbol, day, day)
            if day == self._day.date:
                self.missed.add(symbol)
        return found

    def before(self, symbol: str, day: date) -> KnownPrice | None:
        self.looked_back.add(symbol)
        found = self._note(self.find_before(symbol, day))
        self._note_gap(symbol, found.date + DAY if found else date.min, day - DAY)
        return found

    def symbols_on(self, market: str, day: date) -> set[str]:
        listed = Result.objects.filter(version__current_of__market__code=market, version__current_of__date=day)
        return set(listed.values_list("symbol", flat=True))

    def expect(self, symbols: Iterable[str]) -> None:
        self._shelf.expect(symbols)

    def find_on(self, symbol: str, day: date) -> Origin | None:
        if keyed := self._shelf.reference(symbol, day):
            return Origin.of_reference(keyed)
        if day != self._day.date:
            result = self._shelf.released(symbol, day)
        elif (result := self._shelf.result(symbol, day, self._day.edition)) and not self._may_read(result):
            return None
        return Origin.of_result(result, read_on=self._day.date) if result else None

    def _may_read(self, result: Result) -> bool:
        upstream = result.version.current_of
        return upstream.is_released or upstream.market.report_id == self._day.market.report_id

    def find_before(self, symbol: str, day: date) -> Origin | None:
        if result := self._shelf.released_before(symbol, day):
            return Origin.of_result(result, read_on=self._day.date)
        earlier = self._shelf.reference_date_before(symbol, day)
        return self.find_on(symbol, earlier) if earlier else None

    def _note_gap(self, symbol: str, first: date, last: date) -> None:
        if first <= last and self._shelf.is_series(symbol):
            self.gaps.add(Gap(symbol, first, last))

    def _note(self, origin: Origin | None) -> KnownPrice | None:
        if origin is None:
            return None
        self.origins[origin.price.symbol, origin.price.date] = origin
        return origin.price
