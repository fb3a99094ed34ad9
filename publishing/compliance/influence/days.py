"""A market's released days, each with the working that was signed."""

from dataclasses import dataclass
from datetime import date

from assessor.engine.facts import CLOSE
from assessor.markets.models import Market
from publishing.assessments import snapshots
from publishing.assessments.evidence import Working
from publishing.assessments.models import Result, Status, Version


@dataclass(frozen=True)
class ReleasedDay:
    date: date
    results: dict[str, Result]  # by symbol, as last corrected
    working: Working | None  # none: loaded as history, or disposed of


def released_days(market: Market, first: date, last: date) -> list[ReleasedDay]:
    """Closing prices only, oldest first. A freeze has postings and no deals, so it is left out."""
    current = Version.objects.filter(
        current_of__market=market,
        current_of__edition=CLOSE,
        current_of__status=Status.RELEASED,
        current_of__date__range=(first, last),
    )
    rows = current.select_related("assessment__market", "methodology", "snapshot").order_by("assessment__date")
    versions = [each for each in rows if not (each.methodology and each.methodology.rules.is_freeze)]
    kept = [each for each in versions if each.methodology and hasattr(each, "snapshot")]
    workings = snapshots.restore(kept, with_names=False)
    return [
        ReleasedDay(each.assessment.date, {it.symbol: it for it in each.results.all()}, workings.get(each.pk))
        for each in versions
    ]
