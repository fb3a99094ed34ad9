from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from assessor.engine.calendars import holidays_of
from assessor.markets.access import Right, markets_for
from assessor.markets.calendars.almanacs import history
from assessor.markets.models import CalendarDay, Market, RollMove
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.refusals import Invalid


@dataclass(frozen=True)
class SpecialDay:
    date: date
    holiday: str  # in the standing calendar
    own: CalendarDay | None

    @property
    def state(self) -> str:
        return self.own.state if self.own else "closed"


def special_days(calendar: str, year: int) -> list[SpecialDay]:
    holidays = holidays_of(calendar, year)
    own = {day: row for (code, day), row in history().latest().days.items() if code == calendar and day.year == year}
    return [SpecialDay(day, holidays.get(day, ""), own.get(day)) for day in sorted({*holidays, *own})]


def markets_on(calendar: str) -> tuple[list[Market], Rulebook]:
    markets = list(Market.objects.select_related("report"))
    rulebook = Rulebook(markets)
    using = [each for each in markets if any(it.rules.calendar == calendar for it in rulebook.versions(each))]
    return using, rulebook


def schedule_codes() -> list[str]:
    """Those that some market names, and those on record."""
    markets = list(Market.objects.all())
    rulebook = Rulebook(markets)
    periods = (rule for each in markets for version in rulebook.versions(each)[:1] for rule in version.rules.periods)
    return sorted({*filter(None, (getattr(rule, "schedule", "") for rule in periods)), *rulebook.almanac.schedules})


def moves(user: User) -> QuerySet[RollMove]:
    codes = list(markets_for(user, Right.RULES).values_list("code", flat=True))
    return RollMove.objects.filter(markets__overlap=codes).select_related("by", "decision__by").order_by("-pk")


def markets_named(user: User, codes: list[str]) -> list[Market]:
    found = markets_for(user, Right.ASSESS).in_bulk(codes, field_name="code")
    if unknown := set(codes) - found.keys():
        raise Invalid(markets=f"{min(unknown)} is not a market that you assess.")
    return list(found.values())
