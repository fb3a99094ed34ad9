"""Who is named for some market days, and who has covered those markets around them. Loaded once for all."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from functools import cached_property

from assessor.engine.errors import EngineError
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.rota.models import Cover, Roster
from assessor.rota.rules import LEAST_DAYS_OF_AN_ALTERNATE, TRADING_DAYS

_REACH = 35  # calendar days that hold ten trading days, whatever the holidays


class Coverage:
    def __init__(self, days: Sequence[MarketDay], rulebook: Rulebook | None = None) -> None:
        self._days, self._given = days, rulebook
        self._markets = {day.market for day in days}
        self._runs: dict[tuple[str, date, int], list[date]] = {}

    @cached_property
    def rulebook(self) -> Rulebook:
        return self._given or Rulebook(self._markets)

    @cached_property
    def rosters(self) -> dict[int, Roster]:
        found = Roster.objects.filter(market__in=self._markets).order_by("market_id", "-pk").distinct("market_id")
        return {each.market_id: each for each in found.select_related("primary", "first_alternate", "second_alternate")}

    def is_staffed(self, day: MarketDay) -> bool:
        """Formulas and averages are submitted by the system, so nobody covers them."""
        rules = self.rulebook.rules_on(day.market, day.date)
        return rules is not None and bool(rules.log_market or rules.is_freeze)

    def named(self, day: MarketDay) -> list[User]:
        """Those on its roster who are still on the desk."""
        roster = self.rosters.get(day.market.pk)
        people = [roster.primary, *roster.alternates] if roster else []
        return [each for each in people if each.has_access and each.is_editorial]

    def covered(self, day: MarketDay, person: User) -> set[date]:
        return self._covers.get((day.market.pk, person.pk), set())

    def recent_days(self, day: MarketDay, person: User) -> int:
        """How many of the ten trading days before this one the person covered."""
        covered = self.covered(day, person)
        return len(covered.intersection(self._trading_days(day, -1))) if covered else 0

    def lapsed_alternates(self, day: MarketDay) -> list[User]:
        roster = self.rosters.get(day.market.pk)
        alternates = roster.alternates if roster else []
        return [each for each in alternates if self.recent_days(day, each) < LEAST_DAYS_OF_AN_ALTERNATE]

    def busiest_run(self, day: MarketDay, covered: Collection[date]) -> int:
        """The most of those dates in any ten trading days that hold this one. A back-fill has days on both sides."""
        before, after = (self._trading_days(day, step)[: TRADING_DAYS - 1] for step in (-1, 1))
        marks = [each in covered for each in (*reversed(before), day.date, *after)]
        return max(sum(marks[start : start + TRADING_DAYS]) for start in range(len(before) + 1))

    @cached_property
    def _covers(self) -> dict[tuple[int, int], set[date]]:
        dates, reach = [day.date for day in self._days], timedelta(days=_REACH)
        found = Cover.objects.filter(market__in=self._markets, date__range=(min(dates) - reach, max(dates) + reach))
        covers = defaultdict(set)
        for market, person, day in found.values_list("market", "person", "date"):
            covers[market, person].add(day)
        return dict(covers)

    def _trading_days(self, day: MarketDay, step: int) -> list[date]:
        """The ten before or after, the nearest first."""
        rules = self.rulebook.rules_on(day.market, day.date)
        key = (rules.calendar if rules else "WEEKDAYS", day.date, step)
        if key not in self._runs:
            dates = (day.date + timedelta(days=step * away) for away in range(1, _REACH + 1))
            self._runs[key] = [each for each in dates if self._is_open(key[0], each)][:TRADING_DAYS]
        return self._runs[key]

    def _is_open(self, calendar: str, day: date) -> bool:
        try:
            return self.rulebook.almanac.is_open(calendar, day)
        except EngineError:  # beyond the years that the calendar knows, nobody can have covered anything
            return False
