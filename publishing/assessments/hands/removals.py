"""Hands that leave no record for a version to read, because they took one away."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from assessor.markets.rulebook import MarketDay, written
from deals.references import queries as references
from deals.references.models import ReferencePrice
from publishing.assessments.book import VISIBLE, Gap
from publishing.assessments.evidence import Working
from publishing.assessments.hands.deeds import Deed, Hand
from publishing.assessments.models import Adjustment, Result


def restorers(made: Iterable[Adjustment]) -> Iterator[Hand]:
    """Of all a day's adjustments, oldest first. Undoing one's own leaves the day as the others had it."""
    by_period: dict[str, list[Adjustment]] = defaultdict(list)
    for each in made:
        by_period[each.period].append(each)
    for *earlier, last in by_period.values():
        others = [each for each in earlier if each.by_id != last.by_id]
        if not last.reason and others and others[-1].reason:
            yield Hand(at=last.at, by=last.by_id, deed=Deed.RESTORED, about=last.period or "the price")


class TakenBack:
    """The reference prices that some days looked for in vain, because somebody had taken another's value back."""

    def __init__(self, gaps: Collection[Gap]) -> None:
        self._rows: Sequence[ReferencePrice] = ()
        if gaps:
            first, last = min(gap.first for gap in gaps), max(gap.last for gap in gaps)
            self._rows = references.taken_back({gap.symbol for gap in gaps}, first, last)

    def hands(self, gaps: Collection[Gap]) -> Iterator[Hand]:
        for row in self._rows:
            if any(gap.holds(row.series.symbol, row.date) for gap in gaps):
                about = f"{row.series.symbol} for {written(row.date)}"
                yield Hand(at=row.at, by=row.by_id, deed=Deed.TOOK_BACK, about=about)


class Unpriced:
    """The submitted results without a price that derived days of the same report asked for, and did without.

    Such a day can go out before them, so no second person need have seen why they have none.
    """

    def __init__(self, missed: Mapping[MarketDay, Collection[str]]) -> None:
        self._missed = missed
        found = Result.objects.filter(
            symbol__in={symbol for own in missed.values() for symbol in own},
            date__in={day.date for day in missed},
            mean=None,
            version__current_of__status__in=VISIBLE,
        ).select_related("version__submission", "version__current_of__market")
        self._found = {(each.symbol, each.date, each.edition): each for each in found}

    def hands(self, working: Working) -> Iterator[Hand]:
        """Those that it does not have already."""
        day, first = working.evidence.day, dict[int, Result]()
        for symbol in sorted(self._missed.get(day, ()), reverse=True):
            result = self._found.get((symbol, day.date, day.edition))
            if result and result.version.current_of.market.report_id == day.market.report_id:
                first |= dict.fromkeys(result.version.people - working.contributors, result)
        for person, it in first.items():
            yield Hand(at=it.version.at, by=person, deed=Deed.UNPRICED, about=it.symbol)
