"""The days on which a freeze is due, and the days that it reports on."""

from datetime import date, time

from assessor.engine.almanac import Almanac
from assessor.engine.methodology import Methodology
from assessor.engine.months import DAY, days_from, month_start
from assessor.engine.schema.postings import CrudeAverage, Racks, Weekly

_THURSDAY, _SATURDAY = 3, 5


def is_due(methodology: Methodology, day: date, almanac: Almanac) -> bool:
    """For a day on which the market's calendar is open."""
    match statistic := methodology.statistic:
        case Weekly():
            return day == week_days(methodology, day, almanac)[-1]
        case CrudeAverage():
            return day == almanac.shift(methodology.calendar, month_start(day) - DAY, statistic.business_day)
    return True


def week_days(methodology: Methodology, day: date, almanac: Almanac) -> list[date]:
    """The open days of the week from Friday to Thursday that holds this day."""
    thursday = day + DAY * ((_THURSDAY - day.weekday()) % 7)
    return [each for each in days_from(thursday - DAY * 6, thursday) if almanac.is_open(methodology.calendar, each)]


def holiday_close(methodology: Methodology, day: date, almanac: Almanac) -> time | None:
    """Racks are frozen on holidays too, but sooner."""
    statistic = methodology.statistic
    if not isinstance(statistic, Racks) or statistic.holiday_close is None or day.weekday() >= _SATURDAY:
        return None
    return None if almanac.is_open(statistic.business_calendar, day) else statistic.holiday_close


def week_ending(day: date) -> date:
    """The Saturday of the week, from Sunday, that holds this day."""
    return day + DAY * ((_SATURDAY - day.weekday()) % 7)


def volume_week(day: date, due_days_before: int) -> date:
    """The end of the last whole week before the files were due."""
    return week_ending(volumes_due(day, due_days_before)) - DAY * 7


def volumes_due(day: date, due_days_before: int) -> date:
    """Counted from Monday, so that a holiday puts off the report and not the files."""
    return day - DAY * (day.weekday() + due_days_before)
