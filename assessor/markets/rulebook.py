"""Which rules hold for a market on a day, loaded once for many markets."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from functools import cached_property

from django.db.models import F, Value
from django.db.models.functions import Coalesce
from django.urls import reverse

from assessor import clock
from assessor.engine import hours
from assessor.engine.calendars import UnknownYear
from assessor.engine.facts import CLOSE
from assessor.engine.methodology import Methodology
from assessor.markets.calendars import almanacs
from assessor.markets.models import EarlyClose, Market, MethodologyVersion
from assessor.refusals import Conflict


@dataclass(frozen=True)
class MarketDay:
    market: Market
    date: date
    edition: str = CLOSE

    def __hash__(self) -> int:
        """A model's own hash takes four calls, and a blotter looks days up thousands of times."""
        return hash((self.market.id, self.date, self.edition))

    def __str__(self) -> str:
        edition = "" if self.edition == CLOSE else f" ({self.edition})"
        return f"{self.market.code} for {written(self.date)}{edition}"

    @property
    def url(self) -> str:
        return reverse("market-day", args=[self.market.code, self.date]) + self.query

    @property
    def query(self) -> str:
        """What an address needs beside the market and date."""
        return "" if self.edition == CLOSE else f"?edition={self.edition}"


def written(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def listed(days: Sequence[MarketDay]) -> str:
    """Market days in a few words, for the trail and for messages."""
    if len(days) == 1:
        return str(days[0])
    codes, dates = sorted({day.market.code for day in days}), sorted({day.date for day in days})
    which = ", ".join(codes) if len(codes) <= 3 else f"{len(codes)} markets"
    when = written(dates[0]) if len(dates) == 1 else f"{len(dates)} days, {written(dates[0])} to {written(dates[-1])}"
    return f"{which} for {when}"


def _fetch_documents(versions: Sequence[MethodologyVersion]) -> None:
    """They are large, and a process parses each only once."""
    rows = MethodologyVersion.objects.filter(pk__in=[version.pk for version in versions])
    documents = dict(rows.values_list("pk", "document"))
    for version in versions:
        version.document = documents[version.pk]


class Rulebook:
    def __init__(self, markets: Iterable[Market]) -> None:
        self._ids = {market.pk for market in markets}
        self._early_closes: dict[tuple[int, date, str], EarlyClose] = {}
        self._closes_since = date.max
        self._versions: dict[int, list[MethodologyVersion]] = defaultdict(list)
        found = MethodologyVersion.objects.filter(market__in=self._ids, decision__approved=True).defer("document")
        starts = Coalesce("decision__postponed_to", "effective", Value(date.min))
        approved = list(
            found.annotate(last_day=F("market__last_day"), first_day=starts).order_by("first_day", "number")
        )
        self._last_days = {version.market_id: version.last_day or date.max for version in approved}
        _fetch_documents([version for version in approved if not version.is_parsed])
        self._starts: dict[int, date] = {version.pk: version.first_day for version in approved}
        for version in approved:
            self._versions[version.market_id].insert(0, version)

    @property
    def almanac(self) -> almanacs.DeskAlmanac:
        return self._almanacs.latest()

    def almanac_on(self, day: MarketDay, *, without: Collection[object] = ()) -> almanacs.DeskAlmanac:
        """As it stood when that day ended, so that no later closure, cycle or roll changes the day's periods."""
        if self._almanacs.is_empty:
            return self.almanac
        return self._almanacs.before(self._end_of(day), without=without)

    def almanac_changes(self, day: MarketDay, *, since: datetime) -> list[almanacs.Change]:
        """Those that the day's almanac has, from that moment on."""
        return self._almanacs.between(since, self._end_of(day))

    def versions(self, market: Market) -> Sequence[MethodologyVersion]:
        """The approved ones, the last to take effect first."""
        return self._versions[market.pk]

    def version_on(self, market: Market, day: date) -> MethodologyVersion | None:
        return next((each for each in self._versions[market.pk] if self._starts[each.pk] <= day), None)

    def starts(self, version: MethodologyVersion) -> date:
        return self._starts[version.pk]

    def rules_on(self, market: Market, day: date) -> Methodology | None:
        version = self.version_on(market, day)
        return version.rules if version else None

    def version(self, day: MarketDay) -> MethodologyVersion:
        if version := self.version_on(day.market, day.date):
            return version
        raise Conflict("no_methodology", f"No approved methodology covers {day}. Ask a supervisor to approve one.")

    def rules(self, day: MarketDay) -> Methodology:
        return self.version(day).rules

    def symbols(self, market: Market) -> list[str]:
        """Those of any version, the newest version's first."""
        return list(dict.fromkeys(each for version in self._versions[market.pk] for each in version.rules.symbols))

    def editions(self, market: Market) -> list[str]:
        """Those of any version."""
        return list(dict.fromkeys(each for version in self._versions[market.pk] for each in version.rules.editions))

    def today(self, market: Market) -> date:
        """The date where the market is."""
        return clock.today(self.zone(market))

    def latest_day(self, market: Market) -> date:
        """Today, or if the market does not publish today, the last day of the past fortnight that it did."""
        last = min(self.today(market), self._last_days.get(market.pk, date.max))
        days = [last - timedelta(days=back) for back in range(15)]
        return next((day for day in days if self.publishes(MarketDay(market, day))), days[0])

    def zone(self, market: Market) -> tzinfo:
        rules = self.rules_on(market, clock.today(market.report.tz)) or self.rules_on(market, date.max)
        return rules.tz if rules else market.report.tz

    def publishes(self, day: MarketDay) -> bool:
        rules = self.rules_on(day.market, day.date)
        if rules is None or day.date > self._last_days[day.market.pk]:
            return False
        return day.edition in rules.editions and hours.publishes_on(rules, day.date, self.almanac)

    def is_known_to_publish(self, day: MarketDay) -> bool:
        """For a run of days, which one in a year whose holidays are not known must not stop."""
        try:
            return self.publishes(day)
        except UnknownYear:
            return False

    def closed_at(self, day: MarketDay) -> datetime | None:
        close = self.early_close(day)
        return close.at if close else None

    def early_close(self, day: MarketDay) -> EarlyClose | None:
        if day.date < self._closes_since:
            self._fetch_early_closes(day.date)
        return self._early_closes.get((day.market.pk, day.date, day.edition))

    def window(self, day: MarketDay) -> hours.Window:
        almanac = self.almanac_on(day)
        return hours.window(self.rules(day), day.date, almanac, edition=day.edition, closed_at=self.closed_at(day))

    @cached_property
    def _almanacs(self) -> almanacs.History:
        return almanacs.history()

    def _end_of(self, day: MarketDay) -> datetime:
        rules = self.rules_on(day.market, day.date)
        return datetime.combine(day.date, time.max, rules.tz if rules else day.market.report.tz)

    def _fetch_early_closes(self, day: date) -> None:
        """Twice as far back as is asked, and not all of them: every release before its cut-off leaves one."""
        back = max((clock.now().date() - day).days, 7)
        since = date.fromordinal(max(day.toordinal() - back, 1))
        closes = EarlyClose.objects.filter(market__in=self._ids, date__gte=since, date__lt=self._closes_since)
        for close in closes.only("market", "date", "edition", "by", "at"):
            self._early_closes[close.market_id, close.date, close.edition] = close
        self._closes_since = since
