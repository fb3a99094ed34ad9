"""A back office's sheet matched against the day's log."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta

from assessor.engine.errors import EngineError
from assessor.engine.inputs import Flag, Kind
from assessor.engine.methodology import Methodology
from assessor.engine.units import convert
from assessor.markets.rulebook import MarketDay, Rulebook
from deals.log.clerk import identity_of
from deals.log.deliveries import deliveries
from deals.log.models import Input

MOST_ROWS = 5000
_MOST_LISTED = 500
NEARBY = timedelta(minutes=30)
STATES = ("differing", "missing", "new", "agreed")


@dataclass(frozen=True)
class Match:
    state: str
    sheet: Input | None
    logged: Input | None
    differences: tuple[str, ...] = ()

    @property
    def either(self) -> Input:
        found = self.sheet or self.logged
        assert found is not None
        return found


@dataclass
class Reconciliation:
    matches: list[Match] = field(default_factory=list)

    @property
    def listed(self) -> list[tuple[Match, str, str]]:
        """As many as a page shows, each with the sheet's and the log's period in the trade's words."""
        shown = self.matches[:_MOST_LISTED]
        labels = deliveries([row for each in shown for row in (each.sheet or each.either, each.logged or each.either)])
        return list(zip(shown, labels[::2], labels[1::2], strict=True))

    @property
    def counts(self) -> dict[str, int]:
        return dict.fromkeys(STATES, 0) | Counter(each.state for each in self.matches)


def reconcile(rows: Sequence[Input]) -> Reconciliation | None:
    """The log's deals of the sheet's markets and days, as far as its source could know of them. None if too long."""
    deals = [row for row in rows if row.kind == Kind.DEAL and Flag.VOID not in row.flags]
    if not 0 < len(deals) <= MOST_ROWS:
        return None
    groups: dict[tuple[int, object], tuple[list[Input], list[Input]]] = defaultdict(lambda: ([], []))
    for row in deals:
        groups[row.market_id, row.trade_date][0].append(row)
    for row in _logged(deals):
        if (row.market_id, row.trade_date) in groups:
            groups[row.market_id, row.trade_date][1].append(row)
    rulebook = Rulebook(row.market for row in deals)
    matches = [
        match
        for sheet, logged in groups.values()
        for match in _matches(sheet, logged, rulebook.rules(MarketDay(sheet[0].market, sheet[0].day)))
    ]
    return Reconciliation(sorted(matches, key=lambda each: (STATES.index(each.state), each.either.time)))


def _logged(deals: Sequence[Input]) -> Iterator[Input]:
    own, sources = {identity_of(row) for row in deals}, {row.source_id for row in deals}
    firms = {row.source.company_id for row in deals} - {None}
    firms = firms or set.intersection(*({row.buyer_id, row.seller_id} for row in deals)) - {None}
    found = Input.objects.current().filter(
        market__in={row.market_id for row in deals}, trade_date__in={row.trade_date for row in deals}, kind=Kind.DEAL
    )
    for row in found.exclude(flags__contains=[Flag.VOID]).select_related("market__report", "source", "buyer", "seller"):
        involved = not firms or row.source_id in sources or firms & {row.buyer_id, row.seller_id}
        if involved and identity_of(row) not in own:
            yield row


def _matches(sheet: list[Input], logged: list[Input], rules: Methodology) -> Iterator[Match]:
    """The closest pairs are taken first. A row also accounts for other sources' reports of the deal that it matched."""
    by_party = defaultdict(list)
    for other in logged:
        for party in {other.buyer_id, other.seller_id}:
            by_party[party].append(other)
    pairs = [
        (len(differences), abs(row.time - other.time), row.row or 0, other.pk, row, other, differences)
        for row in sheet
        for other in {*by_party[row.buyer_id], *by_party[row.seller_id]}
        if _could_be_one(row, other, differences := _differences(row, other, rules))
    ]
    taken: dict[int, list[Input]] = {}
    left = set(logged)
    for *_, row, other, differences in sorted(pairs, key=lambda pair: pair[:4]):
        reports = taken.get(id(row))
        if other in left and reports is None:
            taken[id(row)] = [other]
            left.remove(other)
            yield Match("differing" if differences else "agreed", row, other, differences)
        elif other in left and reports and _is_another_report(other, reports, rules):
            reports.append(other)
            left.remove(other)
    yield from (Match("new", row, None) for row in sheet if id(row) not in taken)
    yield from (Match("missing", None, other) for other in logged if other in left)


def _is_another_report(row: Input, reports: Sequence[Input], rules: Methodology) -> bool:
    routes = {(each.source_id, each.channel) for each in reports}
    return (row.source_id, row.channel) not in routes and not _differences(reports[0], row, rules)


def _could_be_one(row: Input, other: Input, differences: tuple[str, ...]) -> bool:
    if (row.reference and row.reference == other.reference) or differences in ((), ("time",)):
        return True
    same_pair = {row.buyer_id, row.seller_id} == {other.buyer_id, other.seller_id}
    return abs(row.time - other.time) <= NEARBY and len(differences) <= (2 if same_pair else 1)


def _differences(row: Input, other: Input, rules: Methodology) -> tuple[str, ...]:
    def volume(each: Input) -> object:
        try:
            return each.volume and convert(
                each.volume, each.unit or rules.volume_unit, rules.volume_unit, rules.barrels_per_tonne
            )
        except EngineError:
            return each.volume, each.unit

    def period(each: Input) -> str | None:
        return each.period or (None if each.delivery_start else rules.period_codes[0])

    same = {
        "price": (row.price, row.pricing or rules.quoted) == (other.price, other.pricing or rules.quoted),
        "volume": volume(row) == volume(other),
        "parties": (row.buyer_id, row.seller_id) == (other.buyer_id, other.seller_id),
        "period": None in (period(row), period(other)) or period(row) == period(other),
        "delivery": None in (row.delivery_start, other.delivery_start) or row.delivery_start == other.delivery_start,
        "time": abs(row.time - other.time) <= timedelta(minutes=rules.screening.duplicate_minutes),
    }
    return tuple(name for name, agrees in same.items() if not agrees)
