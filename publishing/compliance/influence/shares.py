"""Counting each party's part in one symbol: its volume, and the lows and highs that it set."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from assessor.engine.inputs import Kind
from assessor.engine.results import Basis, Fate
from assessor.engine.terms import volume_of
from deals.log.models import Input
from publishing.assessments.evidence import Working
from publishing.assessments.models import Result
from publishing.compliance.influence.days import ReleasedDay
from publishing.compliance.influence.parties import Attribution, Party

MEASURES = ("volume", "lows", "highs")


@dataclass
class Count:
    deals: int = 0
    volume: Decimal = Decimal(0)
    lows: int = 0  # days
    highs: int = 0


@dataclass
class Shares:
    """A deal counts whole for its buyer and for its seller, so companies' shares can add up to 200%."""

    whole: Count = field(default_factory=Count)
    parties: dict[Party, Count] = field(default_factory=lambda: defaultdict(Count))
    unnamed: int = 0  # deals that lack a buyer or a seller

    def percent(self, party: Party, measure: str) -> Decimal | None:
        part, whole = (Decimal(getattr(each, measure)) for each in (self.parties[party], self.whole))
        return (part * 100 / whole).quantize(Decimal("0.1"), ROUND_HALF_UP) if whole else None

    def over_half(self, party: Party) -> list[str]:
        """The measures of which it is behind more than half."""
        return [each for each in MEASURES if getattr(self.parties[party], each) * 2 > getattr(self.whole, each)]

    def of(self, parties: Iterable[Party]) -> list[Count]:
        return [self.whole, *(self.parties[each] for each in parties)]


def count(days: Iterable[ReleasedDay], symbol: str, attribution: Attribution) -> Shares:
    shares = Shares()
    deals: dict[int, tuple[Input, Decimal]] = {}  # by key, since an index for a month reads a deal again each day
    for day in days:
        working, result = day.working, day.results.get(symbol)
        if not (working and result and result.mean is not None):
            continue
        used = []
        for each in working.outcome.treatments:
            if each.period != result.period or each.fate is Fate.EXCLUDED:
                continue
            row = working.standings[each.input].input
            shares.of(attribution.parties(row))  # one that only quoted has a line too
            if row.kind == Kind.DEAL:
                deals[row.key] = row, volume_of(working.evidence.methodology.rules, row.terms) or Decimal(0)
            if each.fate is Fate.USED and each.value is not None and not row.spread_period:
                used.append((each.value, row))
        for end in ("low", "high"):
            if setters := _setters(working, result, used, end):
                for own in shares.of({party for row in setters for party in attribution.parties(row)}):
                    own.lows += end == "low"
                    own.highs += end == "high"
    for row, volume in deals.values():
        shares.unnamed += not (row.buyer_id and row.seller_id)
        for own in shares.of(attribution.parties(row)):
            own.deals += 1
            own.volume += volume
    return shares


def _setters(working: Working, result: Result, used: list[tuple[Decimal, Input]], end: str) -> list[Input]:
    """The outermost of the used inputs that round to that end of the published range. A tie credits them all."""
    if result.basis not in (Basis.DEALS, Basis.QUOTES):
        return []
    rounding = working.evidence.methodology.rules.rounding
    if (published := getattr(result, f"differential_{end}")) is None:
        published, rounded = getattr(result, end), rounding.of(end).apply
    else:
        rounded = rounding.of("differential").apply
    values = [value for value, _ in used if rounded(value) == published]
    outermost = (min if end == "low" else max)(values, default=None)
    return [row for value, row in used if value == outermost]
