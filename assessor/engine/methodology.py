"""One market's rules at one version, as data."""

from collections.abc import Iterable
from typing import Self
from zoneinfo import ZoneInfo

from pydantic import model_validator

from assessor.engine.errors import EngineError
from assessor.engine.inputs import Pricing
from assessor.engine.schema.fields import Calendar, Code, Part, Positive, Symbol, Text, Zone, in_period, market_of
from assessor.engine.schema.methods import Method, Weighted
from assessor.engine.schema.periods import Grade, PeriodRules, Season, Undated
from assessor.engine.schema.rounding import Rounding
from assessor.engine.schema.trading import Edition, Hours, Screening

CLOSE = "close"
"""The edition that is meant where none is named."""


class Methodology(Part):
    code: Code
    name: Text
    specification: str = ""
    unit: Text
    volume_unit: str = ""
    barrels_per_tonne: Positive | None = None
    zone: Zone
    calendar: Calendar
    over: Symbol | None = None  # the reference of a market that is quoted as a differential
    also_against: tuple[Symbol, ...] = ()  # what else a differential may be quoted over
    swap: Symbol | None = None  # values the floating part of a price, and leads a window with no deals
    submit_any_time: bool = False
    allows_held_deals: bool = False
    method: Method
    hours: Hours = Hours()
    further_editions: tuple[Edition, ...] = ()
    season: Season | None = None
    grades: tuple[Grade, ...] = ()
    periods: PeriodRules = (Undated(kind="undated"),)
    screening: Screening = Screening()
    rounding: Rounding = Rounding()

    @property
    def tz(self) -> ZoneInfo:
        return ZoneInfo(self.zone)

    @property
    def quoted(self) -> Pricing:
        return Pricing.DIFFERENTIAL if self.over else Pricing.FIXED

    @property
    def method_name(self) -> str:
        return self.method.name

    @property
    def method_version(self) -> int:
        return self.method.version

    @property
    def period_codes(self) -> tuple[str, ...]:
        return tuple(rule.code for rule in self.periods)

    def symbol(self, period: str) -> str:
        return f"{self.code}.{period}" if period else self.code

    @property
    def symbols(self) -> tuple[str, ...]:
        return tuple(map(self.symbol, self.period_codes))

    @property
    def editions(self) -> tuple[str, ...]:
        return (CLOSE, *(edition.name for edition in self.further_editions))

    def further_edition(self, name: str) -> Edition | None:
        """The edition of that name, or None for the close."""
        if name not in self.editions:
            raise EngineError(f"{self.code} has no {name} edition.")
        return next((edition for edition in self.further_editions if edition.name == name), None)

    @property
    def log_market(self) -> str:
        """The market whose deal log it reads, if any."""
        if isinstance(self.method, Weighted) and self.method.log:
            return self.method.log
        return self.code if self.method.trades else ""

    @property
    def takes_inputs(self) -> bool:
        return self.log_market == self.code

    @property
    def by_delivery_day(self) -> bool:
        return isinstance(self.method, Weighted) and self.method.by == "delivery-day"

    def reference(self, period: str) -> str:
        """The symbol that this period is quoted over; blank in a fixed-price market."""
        own = next((rule.over for rule in self.periods if rule.code == period), None)
        return in_period(own or self.over or "", period)

    @property
    def reference_months(self) -> tuple[str, ...]:
        """What an input's `against` or an adjustment's `reference` may name, the market's own reference first."""
        return tuple(dict.fromkeys((*self._references(), *self._in_every_period(self.also_against))))

    def reads(self) -> frozenset[str]:
        """Every symbol of another market or a reference series that it may look up."""
        frozen = [freeze.symbol for edition in self.further_editions for freeze in edition.frozen]
        symbols = (*self.reference_months, *frozen, *self._in_every_period(filter(None, [self.swap])))
        return frozenset(symbol for symbol in symbols if market_of(symbol) != self.code)

    def requires(self) -> frozenset[str]:
        """The symbols of the same date without which it cannot be priced."""
        return frozenset(self._references())

    def _references(self) -> list[str]:
        return [self.reference(period) for period in self.period_codes] if self.over else []

    def _in_every_period(self, symbols: Iterable[str]) -> list[str]:
        return [in_period(symbol, period) for symbol in symbols for period in self.period_codes]

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if self.method.trades and not self.volume_unit:
            raise ValueError("volume_unit: a market that is priced from deals needs one")
        if not self.over and any(rule.over for rule in self.periods):
            raise ValueError("over: a period has its own reference, so the market needs one too")
        if len(set(self.editions)) < len(self.editions):
            raise ValueError("further_editions: each needs a name of its own, other than close")
        for edition in self.further_editions:
            if edition.closes <= self.hours.opens:
                raise ValueError(f"further_editions: {edition.name} closes before the market opens")
            replaced = {freeze.replaces for freeze in edition.frozen}
            if replaced and (left := [symbol for symbol in self.reference_months if symbol not in replaced]):
                raise ValueError(f"further_editions: {edition.name} has no frozen symbol for {', '.join(left)}")
        if self.over and isinstance(self.method, Weighted) and self.method.span != "day":
            raise ValueError("over: deals of several days cannot be weighted over one day's settlement")
        return self
