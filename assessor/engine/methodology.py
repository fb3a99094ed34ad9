"""One market's rules at one version, as data."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Self
from zoneinfo import ZoneInfo

from pydantic import model_validator

from assessor.engine.errors import EngineError
from assessor.engine.formulas.syntax import Conversion
from assessor.engine.inputs import Pricing
from assessor.engine.schema.alerts import Alerts
from assessor.engine.schema.fields import Calendar, Code, Part, Positive, Symbol, Text, Zone, in_period, market_of
from assessor.engine.schema.formulas import Constant, Need, Use, constant_on, names_in, nodes_in
from assessor.engine.schema.methods import Close, Curve, Method, Postings, Weighted
from assessor.engine.schema.periods import Grade, MonthlyDay, PeriodRules, Season, Undated, Weekday
from assessor.engine.schema.postings import LONGEST_CODE, Statistic
from assessor.engine.schema.rounding import Rounding
from assessor.engine.schema.trading import Edition, Hours, Screening
from assessor.engine.units import PriceUnit, rescale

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
    weekly_on: Weekday | None = None  # published once a week, on this day or the next open one
    monthly_on: MonthlyDay | None = None
    exchange_rate_calendar: Calendar = "ECB"  # of the bank whose rates it reads
    over: Symbol | None = None  # the reference of a market that is quoted as a differential
    also_against: tuple[Symbol, ...] = ()  # what else a differential may be quoted over
    swap: Symbol | None = None  # values the floating part of a price, and leads a window with no deals
    submit_any_time: bool = False
    allows_held_deals: bool = False
    method: Method
    constants: tuple[Constant, ...] = ()
    hours: Hours = Hours()
    further_editions: tuple[Edition, ...] = ()
    season: Season | None = None
    grades: tuple[Grade, ...] = ()
    periods: PeriodRules = (Undated(kind="undated"),)
    screening: Screening = Screening()
    rounding: Rounding = Rounding()
    alerts: Alerts = Alerts()

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """What was worked out from the old fields is left behind."""
        copy = super().model_copy(update=update, deep=deep)
        for name in copy.__dict__.keys() - type(self).model_fields.keys():
            del copy.__dict__[name]
        return copy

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

    @cached_property
    def period_codes(self) -> tuple[str, ...]:
        return tuple(rule.code for rule in self.periods)

    def symbol(self, period: str) -> str:
        return f"{self.code}.{period}" if period else self.code

    @cached_property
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

    @cached_property
    def log_market(self) -> str:
        """The market whose deal log it reads, if any."""
        if isinstance(self.method, Weighted) and self.method.log:
            return self.method.log
        return self.code if self.method.trades else ""

    @property
    def log_markets(self) -> tuple[str, ...]:
        """Every market whose deal log it reads."""
        further = self.method.also_logs if isinstance(self.method, Weighted) else ()
        return (self.log_market, *further) if self.log_market else ()

    @property
    def statistic(self) -> Statistic | None:
        return self.method.statistic if isinstance(self.method, Postings) else None

    @property
    def is_freeze(self) -> bool:
        """Its symbols come from the data, so `symbols` has only its bare code."""
        return self.statistic is not None

    @property
    def has_window(self) -> bool:
        """It reads deals or postings, so it waits for its close, and an editor submits it."""
        return bool(self.log_market or (self.statistic and self.statistic.sorts))

    @cached_property
    def takes_inputs(self) -> bool:
        return self.log_market == self.code

    @cached_property
    def by_delivery_day(self) -> bool:
        return isinstance(self.method, Weighted) and self.method.by == "delivery-day"

    def reference(self, period: str) -> str:
        """The symbol that this period is quoted over; blank in a fixed-price market."""
        over = self.own_references.get(period) or self.over
        return in_period(over, period) if over else ""

    @cached_property
    def own_references(self) -> dict[str, str | None]:
        return {rule.code: rule.over for rule in self.periods}

    @cached_property
    def reference_months(self) -> tuple[str, ...]:
        """What an input's `against` or an adjustment's `reference` may name, the market's own reference first."""
        return tuple(dict.fromkeys((*self._references(), *self._in_every_period(self.also_against))))

    def uses(self) -> tuple[Use, ...]:
        """Every symbol that it names, with how much it depends on it."""
        return self._uses

    @cached_property
    def _uses(self) -> tuple[Use, ...]:
        uses = [Use(symbol, Need.ALWAYS) for symbol in self._references()]
        uses += [Use(symbol, Need.IF_THERE) for symbol in self.also_against]
        uses += [Use(freeze.symbol, Need.IF_THERE) for edition in self.further_editions for freeze in edition.frozen]
        uses += [Use(self.swap, Need.AT_TIMES)] if self.swap else []
        uses += self.method.uses()
        spelled = (Use(in_period(use.symbol, period), use.need) for use in uses for period in self.period_codes)
        return tuple(dict.fromkeys(spelled))

    def reads(self) -> frozenset[str]:
        """Every symbol of another market or a reference series that it may look up."""
        return self._reads

    @cached_property
    def _reads(self) -> frozenset[str]:
        return frozenset(use.symbol for use in self.uses() if market_of(use.symbol) != self.code)

    def requires(self) -> frozenset[str]:
        """The symbols of the same date without which it cannot be priced."""
        return frozenset(use.symbol for use in self.uses() if use.need is Need.ALWAYS)

    def unset_constants(self, day: date) -> tuple[str, ...]:
        """The constants that the desk must set before this day can be priced."""
        in_force = {each.name: constant_on(self.constants, each.name, day) for each in self.constants}
        used = names_in(self.method.formulas())
        return tuple(name for name, found in in_force.items() if name in used and (not found or found.value is None))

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
        if self.weekly_on and self.monthly_on:
            raise ValueError("monthly_on: a market is published weekly or monthly, not both")
        several_days = isinstance(self.method, Weighted) and self.method.span != "day"
        if several_days and (self.over or self.also_against or self.swap):
            raise ValueError("method: deals of several days must be outright, with no over, also_against or swap")
        return self

    @model_validator(mode="after")
    def _method_fits(self) -> Self:
        if self.over and (not self.method.trades or isinstance(self.method, Curve)):
            raise ValueError(f"over: the {self.method_name} method gives outright prices")
        if self.over and isinstance(self.method, Close) and self.method.publishes_quotes:
            raise ValueError("method: only a fixed-price market publishes its quotes")
        if self.over and self.swap:
            raise ValueError("swap: only a fixed-price market can have one")
        in_months = all(rule.kind in ("month", "quarter", "year") for rule in self.periods)
        if isinstance(self.method, Curve) and not in_months:
            raise ValueError("periods: a curve is made of months, quarters and years")
        if self.by_delivery_day and len(self.periods) > 1:
            raise ValueError("periods: a market that is weighted by delivery day has one")
        if self.is_freeze and (self.period_codes != ("",) or self.further_editions or self.submit_any_time):
            raise ValueError("method: a freeze takes no periods, further_editions or submit_any_time")
        if self.statistic and (problem := self.statistic.unit_problem(self.unit)):
            raise ValueError(f"unit: {problem}")
        if self.is_freeze and len(self.code) > LONGEST_CODE:
            raise ValueError(f"code: that of a freeze has at most {LONGEST_CODE} characters")
        return self

    @model_validator(mode="after")
    def _names_are_known(self) -> Self:
        constants = {constant.name for constant in self.constants}
        workings = {working.name for working in self.method.named_workings()}
        if len({(constant.name, constant.starts) for constant in self.constants}) < len(self.constants):
            raise ValueError("constants: two entries have the same name and start")
        if both := constants & workings:
            raise ValueError(f"constants: {min(both)} is also the name of a working")
        if unknown := names_in(self.method.formulas()) - constants - workings:
            raise ValueError(f"method: no constant or working is named {', '.join(sorted(unknown))}")
        return self

    @model_validator(mode="after")
    def _conversions_are_possible(self) -> Self:
        for node in nodes_in(self.method.formulas()):
            if isinstance(node, Conversion):
                try:
                    rescale(Decimal(1), PriceUnit.parse(node.unit), PriceUnit.parse(node.to), self.barrels_per_tonne)
                except EngineError:
                    raise ValueError(
                        f"method: {node.unit} cannot be converted to {node.to}; "
                        "between weight and volume, set barrels_per_tonne"
                    ) from None
        return self
