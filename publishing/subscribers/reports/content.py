"""What a daily report says. The page and the three files are all made from this, and it holds only what is released."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from django.db.models import Q, QuerySet

from assessor import clock
from assessor.canonical import digest
from assessor.engine.facts import CLOSE
from assessor.markets.models import Market, Report
from assessor.markets.queries import by_section
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.assessments import snapshots
from publishing.assessments.models import Assessment, Status, Version
from publishing.assessments.moves import Move, move
from publishing.freezes.columns import columns_for
from publishing.freezes.titles import titles
from publishing.notices.models import Notice
from publishing.releases.commentary.queries import approved_text
from publishing.releases.models import Price, PriceStatus
from publishing.releases.queries import discreet, latest
from publishing.subscribers.models import Issue
from publishing.subscribers.reports import months
from publishing.subscribers.ticker.anonymous import Anonymous, anonymous

MOST_POSTED_LINES = 1500  # of a report's freezes, on its page and in its PDF
LONGEST_DELAY = timedelta(days=5)  # of a day that has no issue; what comes later is not its news
MOST_MEASURES = 6  # beside a posted price; the workbook has them all
_KEY = (
    "n: notional, not set by deals. c: corrected. s: on a substitute settlement. r: the period has rolled, and the "
    "change is for the same delivery."
)
_MONTHS_KEY = "The months are plain averages of the published means, for information; * marks one that lacks some days."


@dataclass(frozen=True)
class Line:
    market: Market
    price: Price
    move: Move | None
    averages: Sequence[months.Average | None]  # this month to date, then the past ones
    is_posted: bool

    @property
    def change(self) -> Decimal | None:
        return self.move.change if self.move else None

    @property
    def marks(self) -> str:
        price = self.price
        tests = (
            price.is_notional,
            price.status == PriceStatus.CORRECTED,
            price.substitute,
            self.move and self.move.rolled,
        )
        return " ".join(mark for mark, holds in zip("ncsr", tests, strict=True) if holds and price.mean is not None)


@dataclass(frozen=True)
class Section:
    name: str
    lines: Sequence[Line]

    @property
    def has_months(self) -> bool:
        return any(any(line.averages) for line in self.lines)

    @property
    def is_posted(self) -> bool:
        return self.lines[0].is_posted

    @cached_property
    def measures(self) -> list[tuple[str, str]]:
        """The name and heading of each that a freeze's table shows."""
        return columns_for(line.price for line in self.lines).measures[:MOST_MEASURES] if self.is_posted else []

    @cached_property
    def alike(self) -> list[str]:
        """Each market's first symbol, of those in the unit that the section starts with."""
        prices = [line.price for line in self.lines if line.price.unit == self.lines[0].price.unit]
        return [next(own).symbol for _, own in groupby(prices, key=lambda price: price.market_id)]


class Daily:
    def __init__(
        self, report: Report, day: date, edition: str = CLOSE, *, since: date = date.min, as_of: datetime | None = None
    ) -> None:
        """Nothing in it rests on a price dated before `since`, or on anything released after `as_of`."""
        self.report, self.date, self.edition, self.since, self._as_of = report, day, edition, since, as_of
        self._markets = list(by_section(report.markets.select_related("report")))
        self._rulebook = Rulebook(self._markets)
        self._all = Price.objects.filter(market__in=self._markets, edition=edition, date__gte=since)
        self._all = self._all.filter(released_at__lte=as_of) if as_of else self._all
        self.prices = discreet(latest(self._all.filter(date=day), as_of=as_of))
        self.months = months.months_shown(day)

    @cached_property
    def commentary(self) -> str:
        return approved_text(self.report, self.date, self._as_of) if self.edition == CLOSE else ""

    @cached_property
    def lines(self) -> list[Line]:
        by_market = defaultdict(list)
        for price in self.prices.order_by("position"):
            by_market[price.market_id].append(price)
        priced = {
            market: self._rulebook.rules_on(market, self.date) for market in self._markets if by_market[market.pk]
        }
        spot = [market for market, rules in priced.items() if not (rules and rules.is_freeze)]
        averages = months.averages(spot, self.date, self.edition, self._rulebook, self.since, self._as_of)
        earlier, lines = self._earlier(list(priced)), []
        for market, rules in priced.items():
            order = {symbol: place for place, symbol in enumerate(rules.symbols if rules else ())}
            for price in sorted(by_market[market.pk], key=lambda each: (order.get(each.symbol, 0), each.symbol)):
                moved = move(price, earlier, rules, self._rulebook.almanac) if rules else None
                own = [averages.get((price.symbol, price.unit, month)) for month in self.months]
                lines.append(Line(market, price, moved, own, bool(rules and rules.is_freeze)))
        return lines

    def _earlier(self, markets: Sequence[Market]) -> dict[str, Price]:
        """The prices of each market's last day before this one."""
        days = Q(pk__in=[])
        for market in markets:
            before = self._all.filter(market=market, date__lt=self.date).order_by("-date")
            days |= Q(market=market, date=before.values("date")[:1])
        return {price.symbol: price for price in latest(self._all.filter(days, mean__isnull=False), as_of=self._as_of)}

    @cached_property
    def sections(self) -> list[Section]:
        """A freeze may have tens of thousands of lines, and only the first of those are here."""
        grouped, posted = defaultdict(list), 0
        for line in self.lines:
            is_posted = line.is_posted
            posted += is_posted
            if not is_posted or posted <= MOST_POSTED_LINES:
                grouped[line.market.name if is_posted else line.market.section or self.report.name].append(line)
        return [Section(*each) for each in grouped.items()]

    @cached_property
    def titles(self) -> dict[str, str]:
        """Of the posted prices shown, by period."""
        posted = [section for section in self.sections if section.is_posted]
        rules = (self._rulebook.rules_on(section.lines[0].market, self.date) for section in posted)
        sorts = {sort for each in rules if each and each.statistic for sort in each.statistic.sorts}
        return titles({line.price.period for section in posted for line in section.lines}, sorts)

    @property
    def key(self) -> str:
        return f"{_KEY} {_MONTHS_KEY}" if any(section.has_months for section in self.sections) else _KEY

    @property
    def left_out(self) -> int:
        return len(self.lines) - sum(len(section.lines) for section in self.sections)

    @cached_property
    def _released(self) -> list[Assessment]:
        found = Assessment.objects.filter(market__in=self._markets, date=self.date, edition=self.edition)
        if self._as_of:
            found = found.filter(pk__in=self._versions_by(self._as_of).values("assessment"))
        return list(found.filter(status=Status.RELEASED).select_related("version", "market__showing"))

    def _versions_by(self, moment: datetime) -> QuerySet[Version]:
        """Each assessment's last to have been released by then."""
        found = Version.objects.filter(assessment__date=self.date, approval__publication__release__at__lte=moment)
        return found.order_by("assessment", "-number").distinct("assessment")

    @cached_property
    def to_come(self) -> int:
        """How many markets that publish on this day are not released."""
        done = {each.market_id for each in self._released}
        due = (each for each in self._markets if each.pk not in done and each.first_day <= self.date)
        return sum(self._rulebook.publishes(MarketDay(market, self.date, self.edition)) for market in due)

    @cached_property
    def deals(self) -> list[Anonymous]:
        allowed = [each for each in self._released if getattr(getattr(each.market, "showing", None), "deal_table", 0)]
        versions = self._versions_by(self._as_of) if self._as_of else Version.objects.exclude(current_of=None)
        workings = snapshots.restore(list(versions.filter(assessment__in=allowed, snapshot__isnull=False))).values()
        shown = anonymous(sorted(workings, key=lambda each: each.evidence.day.market.pk))
        return [each for each in shown if each.kind == "deal"]

    @cached_property
    def news_span(self) -> tuple[datetime, datetime]:
        """From the first issue of the report's previous day to the first of this one, so each thing is told once."""
        firsts = Issue.objects.filter(report=self.report, edition=self.edition, number=1).order_by("date")
        previous, own = firsts.filter(date__lt=self.date).last(), firsts.filter(date=self.date).first()
        starts = datetime.combine(self.date, time.min, self.report.tz)
        return previous.at if previous else starts, min(own.at if own else clock.now(), starts + LONGEST_DELAY)

    @cached_property
    def corrections(self) -> list[tuple[Price, Price]]:
        """Each old revision with its new one: all of this day's, and those of earlier days that are news."""
        since, until = self.news_span
        wanted = Q(date=self.date) | Q(date__lt=self.date, released_at__gt=since, released_at__lte=until)
        new = list(discreet(self._all).filter(wanted, revision__gt=1).order_by("position")[:MOST_POSTED_LINES])
        old = discreet(self._all).filter(symbol__in={each.symbol for each in new}, date__in={each.date for each in new})
        by_key = {(each.symbol, each.date, each.revision): each for each in old}
        return [(by_key[each.symbol, each.date, each.revision - 1], each) for each in new]

    @cached_property
    def notices(self) -> list[Notice]:
        """Those of corrections are left out, as `corrections` says the same."""
        since, until = self.news_span
        found = Notice.objects.filter(Q(reports=[]) | Q(reports__contains=[self.report.pk]), first_day=None)
        found = found.filter(decision__approved=True, decision__at__gt=since, decision__at__lte=until)
        return list(found.order_by("decision__at"))

    @property
    def digest(self) -> str:
        return digest([[line.price.position for line in self.lines], self.commentary])
