"""Which postings a freeze reads, and by when they must have come."""

from datetime import UTC, date, datetime, time, timedelta

from assessor.engine.freezes.days import volume_week, volumes_due
from assessor.engine.hours import Window
from assessor.engine.methodology import Methodology
from assessor.engine.months import DAY, month_start
from assessor.engine.postings import Sort, Span
from assessor.engine.schema import postings as schema

COVERAGE_HOURS = schema.COVERAGE_HOURS
VOLUME_WEEKS = 107  # a year to date, each week of it with the year before
_CRUDE_LOOK_BACK = timedelta(days=4)  # over a long weekend, for the size of the last move


def cutoff(methodology: Methodology, day: date, window: Window) -> datetime:
    if isinstance(statistic := methodology.statistic, schema.Volumes):
        due = datetime.combine(volumes_due(day, statistic.due_days_before), statistic.due, methodology.tz)
        return min(window.cutoff, due.astimezone(UTC))
    return window.cutoff


def spans(methodology: Methodology, day: date, window: Window) -> list[Span]:
    """No span ends after the freeze, which is what embargoes a posting until it takes effect."""
    at, statistic = window.closes, methodology.statistic
    assert statistic is not None

    def end_of(earlier: date) -> datetime:
        return min(at, datetime.combine(earlier, time.max, methodology.tz).astimezone(UTC))

    def between(sort: Sort, start: datetime, end: datetime) -> Span:
        return Span(sort, start, end, oldest=start + timedelta.resolution)

    own: Span | None = None
    match statistic:
        case schema.Racks():
            own = Span(Sort.RACK, at - timedelta(hours=statistic.unchanged_hours), at)
        case schema.BottomLine():
            own = between(Sort.PURCHASE, end_of(day - DAY), at)
        case schema.Temperature():
            own = between(Sort.TEMPERATURE, end_of(day - DAY * 2), end_of(day - DAY))
        case schema.Crude():
            own = Span(Sort.CRUDE, at - _CRUDE_LOOK_BACK, at)
        case schema.CrudeAverage():
            own = Span(Sort.CRUDE, end_of(month_start(day, -1) - DAY), end_of(month_start(day) - DAY))
        case schema.Retail():
            known = max(
                DAY * statistic.known_days, timedelta(hours=max(statistic.counts_hours, *statistic.coverage_hours))
            )
            own = Span(Sort.RETAIL, at - min(timedelta(hours=min(statistic.coverage_hours)), known), at, at - known)
        case schema.CostPlus() | schema.Trend():
            own = Span(Sort.RETAIL, at, at, at - timedelta(hours=statistic.counts_hours))
        case schema.Volumes():
            last = volume_week(day, statistic.due_days_before)
            own = between(Sort.VOLUME, end_of(last - DAY * 7 * VOLUME_WEEKS), end_of(last))
    return [
        own._replace(sort=pool) if own and own.sort == sort else Span(pool, at, at)
        for sort, pool in zip(statistic.sorts, statistic.pools(methodology.unit), strict=True)
    ]
