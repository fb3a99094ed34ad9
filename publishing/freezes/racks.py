"""One rack city: its suppliers side by side, now or in a freeze, with the benchmarks and their history."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property

from django.db.models import F, Func, Min, QuerySet, TextField, Value
from django.http import Http404

from assessor.engine.freezes.racks import WITH_CARBON, WITHOUT_CARBON, at_primary_terminals, rack_period
from assessor.engine.pools import Pool
from assessor.engine.postings import BRANDS, GROSS, NET, NOT_COUNTED, Posting, Sort, Span, Tag
from assessor.engine.schema.postings import Racks
from assessor.markets.access import Right, may
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from deals.postings.models import Listing
from deals.postings.queries import Sight
from deals.postings.readers import pool_read_by, sorts_for
from deals.postings.selection import select
from publishing.assessments.models import Assessment, Figures
from publishing.freezes import queries
from publishing.releases import queries as released
from publishing.releases.models import Price

HISTORY_DAYS = 12
_LOOK_BACK = timedelta(days=2)
_FIGURES = {
    "low": "Low",
    "high": "High",
    "average": "Average",
    "second_low": "2nd low",
    "low_2": "Low 2",
    "low_3": "Low 3",
}


def rack_markets(user: User) -> list[Market]:
    """In the order of the day."""
    found = queries.markets(user, Right.PRICES)
    rulebook = Rulebook(found)
    rules = {market: rulebook.versions(market)[0].rules for market in found}
    return sorted(
        (each for each in found if isinstance(rules[each].statistic, Racks)), key=lambda each: rules[each].hours.closes
    )


def rack_pools(user: User) -> list[str]:
    return [key for key in sorts_for(user, Right.PRICES) if Pool.of(key).sort is Sort.RACK]


def markets_of_city(user: User, code: str) -> list[Market]:
    pools = [key for key in rack_pools(user) if Sight(user, key).listings(place=code).exists()]
    return [each for each in rack_markets(user) if pool_read_by(each.code, Sort.RACK) in pools]


def cities(user: User, words: str = "") -> list[tuple[str, str]]:
    """Each one's code and name."""
    code = Func(F("key"), Value("/"), Value(1), function="split_part", output_field=TextField())
    found: dict[str, str] = {}
    for pool in reversed(rack_pools(user) or [Sort.RACK.value]):
        listings = Sight(user, pool).listings(words).annotate(code=code)
        found |= dict(listings.values_list("code").annotate(Min("place")).order_by("code"))
    return sorted(found.items())


@dataclass(frozen=True)
class Cell:
    listing: Listing
    posting: Posting
    move: Decimal | None
    is_standard: bool

    @property
    def counts(self) -> bool:
        return not self.posting.tags & NOT_COUNTED

    @property
    def tags(self) -> list[str]:
        return sorted(self.posting.tags)


class City:
    """Without a market, it is the postings in effect now, and has no benchmarks: nobody has signed those."""

    def __init__(self, user: User, code: str, market: Market | None, day: date | None) -> None:
        reader = market or next(iter(markets_of_city(user, code)), None)
        self.pool = (reader and pool_read_by(reader.code, Sort.RACK)) or Sort.RACK.value
        self._user, self._sight, self.market = user, Sight(user, self.pool), market
        self.unit = self._sight.layout.unit
        self._listings = {each.pk: each for each in self._sight.listings(place=code)}
        if not self._listings:
            raise Http404
        first = self._listings[min(self._listings)]
        self.code, self.name = first.codes.place, first.place
        self.assessment = self._assessment(market, day) if market else None

    def _assessment(self, market: Market, day: date | None) -> Assessment | None:
        """Only the desk sees one that is not released, and only by asking for its date."""
        wanted = day or self._prices().order_by("-date").values_list("date", flat=True).first()
        if wanted is None:
            return None
        found = Assessment.objects.filter(market=market, date=wanted).select_related("market__report").first()
        if found and (may(self._user, Right.DESK, market.report) or self._prices().filter(date=wanted).exists()):
            return found
        return None

    def _prices(self) -> QuerySet[Price]:
        prefix = f"{self.market}.{self.code}-"
        return released.latest(released.visible(self._user).filter(market=self.market, symbol__startswith=prefix))

    @cached_property
    def at(self) -> datetime:
        return self._signed.frozen.spans[0].end if self.assessment else self._sight.until(None)

    @cached_property
    def _signed(self) -> queries.Signed:
        return queries.Signed(self.assessment.version_id if self.assessment else None)

    @cached_property
    def cells(self) -> list[Cell]:
        if self.market and not self.assessment:
            return []
        register = Pool.of(self.pool)._replace(sort=Sort.TERMINAL).key
        spans = (Span(self.pool, self.at - _LOOK_BACK, self.at), Span(register, self.at, self.at))
        terminals = Listing.objects.filter(sort=register, key__startswith=f"{self.code}/").values_list("pk", flat=True)
        frozen = self._signed.frozen if self.assessment else None
        batches = frozen.visible if frozen else self._sight.batches
        read = select(frozen.spans if frozen else spans, batches, [*self._listings, *terminals]).histories
        kept = ([each for each in history if Tag.VOID not in each.tags] for history in read)
        standing = [history for history in kept if history and Tag.WITHDRAWN not in history[0].tags]
        racks = [history for history in standing if history[0].listing.sort == Sort.RACK]
        primaries = [each[0] for each in standing if each[0].listing.sort == Sort.TERMINAL and not each[0].tags]
        standard = {each.listing.id for each, _ in at_primary_terminals([each[0] for each in racks], primaries)}
        return [
            Cell(self._listings[now.listing.id], now, self._move(now, earlier), now.listing.id in standard)
            for now, *earlier in racks
        ]

    def _move(self, now: Posting, earlier: Sequence[Posting]) -> Decimal | None:
        before = earlier[0].value if earlier and self._sight.sees_before(now.effective) else None
        return None if now.value is None or before is None else now.value - before

    @cached_property
    def figures(self) -> dict[str, Figures]:
        """By period."""
        rows: Sequence[Figures] = []
        if self.assessment and self.assessment.is_released:
            rows = list(self._prices().filter(date=self.assessment.date))
        elif self.assessment:
            rows = list(self.assessment.current.results.filter(symbol__startswith=f"{self.market}.{self.code}-"))
        return {each.period: each for each in rows if each.mean is not None}

    def history(self, periods: Sequence[str]) -> list[tuple[date, list[Price | None]]]:
        prices = self._prices().filter(symbol__in=[f"{self.market}.{period}" for period in periods])
        days = list(prices.order_by("-date").values_list("date", flat=True).distinct()[:HISTORY_DAYS])
        found = {(each.date, each.period): each for each in prices.filter(date__in=days)}
        return [(day, [found.get((day, period)) for period in periods]) for day in days]


class Display:
    """A city as one table: a column for each product, and a row for each supplier and then each benchmark."""

    def __init__(self, city: City, *, net: bool, terminal: bool) -> None:
        self._city, self.net, self.terminal = city, net, terminal
        own = [each for each in city.cells if each.posting.listing.basis == (NET if net else GROSS)]
        self._cells = [each for each in own if terminal or each.is_standard]
        self.products = dict(sorted({each.posting.listing.product: each.listing.product for each in own}.items()))
        self.periods = [rack_period(city.code, each, net=net, terminal=terminal) for each in self.products]

    @cached_property
    def suppliers(self) -> list[tuple[Listing, list[Cell | None]]]:
        rows: dict[tuple[str, str, str], dict[str, Cell]] = defaultdict(dict)
        for cell in self._cells:
            codes = cell.posting.listing
            rows[codes.party, codes.site, codes.brand][codes.product] = cell
        return [
            (next(iter(row.values())).listing, [row.get(product) for product in self.products])
            for _, row in sorted(rows.items())
        ]

    @cached_property
    def benchmarks(self) -> list[tuple[str, str, list[Decimal | str | None]]]:
        """Each row's group, label and figures."""
        groups = [("All suppliers", "", ""), *((brand.capitalize(), f"{brand}_", "") for brand in BRANDS)]
        groups += [("Without carbon costs", "", f"-{WITHOUT_CARBON}"), ("With carbon costs", "", f"-{WITH_CARBON}")]
        rows = []
        for group, prefix, suffix in groups:
            found = [self._city.figures.get(period + suffix) for period in self.periods]
            for name, label in list(_FIGURES.items())[: 3 if suffix else None]:
                figures = [_figure(each, prefix + name) for each in found]
                if any(each is not None for each in figures):
                    rows.append((group, label, figures))
        return rows

    @cached_property
    def history(self) -> list[tuple[date, list[Price | None]]]:
        return self._city.history(self.periods) if self._city.market else []


def _figure(price: Figures | None, name: str) -> Decimal | str | None:
    if price is None:
        return None
    figures: dict[str, Decimal | str | None] = {"low": price.low, "high": price.high, "average": price.mean}
    figures.update(price.measures)
    return figures.get(name)
