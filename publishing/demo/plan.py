"""What has to be assessed and keyed in, and on which days, for some prices to come out."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.facts import CLOSE, Facts
from assessor.engine.hours import publishes_on
from assessor.engine.methodology import Methodology
from assessor.engine.prices import FIGURES, KnownPrice
from assessor.engine.schema.fields import market_of
from assessor.engine.schema.formulas import Need
from assessor.engine.schema.methods import Average
from assessor.markets import catalogue

ALMANAC = Almanac()
_LOOK_BACK = 40  # days


@dataclass(frozen=True, order=True)
class Job:
    """A market day, before the desk has the market."""

    date: date
    code: str
    edition: str = CLOSE

    @property
    def rules(self) -> Methodology:
        return catalogue.market(self.code).on(self.date)

    @property
    def report(self) -> str:
        return catalogue.market(self.code).report

    @property
    def is_due(self) -> bool:
        return publishes_on(self.rules, self.date, ALMANAC)


def spot_markets() -> list[str]:
    """The catalogue without its freezes, whose symbols come from postings."""
    markets = (market for report in catalogue.reports() for market in report.markets)
    return [market.code for market in markets if not market.on(date.max).is_freeze]


class Plan:
    def __init__(self) -> None:
        self.reads: dict[Job, set[Job]] = {}
        self.references: dict[Job, set[tuple[str, date]]] = {}

    def add(self, job: Job) -> None:
        """The job, and all that it rests on."""
        if job in self.reads:
            return
        read = _read_by(job)
        self.references[job] = {(symbol, day) for symbol, day in read if symbol in _calendars()}
        others = read - self.references[job]
        self.reads[job] = {Job(day, market_of(symbol), job.edition) for symbol, day in others} - {job}
        for upstream in self.reads[job]:
            self.add(upstream)


def _read_by(job: Job) -> set[tuple[str, date]]:
    """A traded market is given deals, so it reads only its reference. Of the others, the engine is asked."""
    rules = job.rules
    if rules.log_market:
        edition = rules.further_edition(job.edition)
        frozen = {freeze.replaces: freeze.symbol for freeze in edition.frozen} if edition else {}
        return {(frozen.get(symbol, symbol), job.date) for symbol in (*rules.requires(), *rules.log_markets)}
    if isinstance(rules.method, Average):
        if rules.method.days == "quoted":
            return {(symbol, job.date) for symbol in rules.reads()}
    elif all(use.need is Need.ALWAYS for use in rules.uses()):
        return {(symbol, job.date) for symbol in rules.reads()}
    outcome = assess(Facts(methodology=rules, date=job.date, edition=job.edition), _FullBook(), ALMANAC)
    return {(price.symbol, price.date) for price in outcome.read}


class _FullBook:
    """Has some price for every symbol, on each day when one is published."""

    def on(self, symbol: str, day: date) -> KnownPrice | None:
        if calendar := _calendars().get(symbol):
            published = ALMANAC.is_open(calendar, day)
        else:
            published = not symbol.startswith("FX-") and Job(day, market_of(symbol)).is_due
        figures = dict.fromkeys(FIGURES, Decimal(100))
        return KnownPrice(symbol=symbol, date=day, **figures) if published else None  # type: ignore[arg-type]

    def before(self, symbol: str, day: date) -> KnownPrice | None:
        earlier = (self.on(symbol, day - timedelta(days=back)) for back in range(1, _LOOK_BACK))
        return next(filter(None, earlier), None)


@cache
def _calendars() -> dict[str, str]:
    return {series.symbol: series.calendar for series in catalogue.series()}
