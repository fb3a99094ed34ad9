"""The parameters of each pricing method."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, StrictInt, model_validator

from assessor.engine.schema.fields import Code, Figure, Minutes, NotNegative, Part, Positive, Symbol
from assessor.engine.schema.formulas import Expression, Formula, Need, Use, Working, uses_in
from assessor.engine.schema.periods import PeriodRules
from assessor.engine.schema.postings import Statistic
from assessor.engine.schema.voyages import Route, Vessel


class _Method(Part):
    trades: ClassVar[bool] = True

    # A change in how a method computes takes the next number, and the old computation stays for replay.
    version: Literal[1] = 1

    def formulas(self) -> tuple[str, ...]:
        return ()

    def named_workings(self) -> tuple[Working, ...]:
        return ()

    def uses(self) -> Iterable[Use]:
        return uses_in(self.formulas(), Need.AT_TIMES if self.trades else Need.ALWAYS)


class Range(_Method):
    name: Literal["range"]
    minimum_total_volume: Positive | None = None  # below it, the weighted average is the mean
    parent: Formula | None = None  # the outright price on a day with neither deals nor two-sided quotes

    def formulas(self) -> tuple[str, ...]:
        return self.parent.formulas() if self.parent else ()

    def named_workings(self) -> tuple[Working, ...]:
        return self.parent.workings if self.parent else ()


class Weighted(_Method):
    name: Literal["weighted"]
    by: Literal["delivery-day", "delivery-period"] = "delivery-period"
    span: Literal["day", "month", "from-16th", "unlimited"] = "day"  # of trade dates, up to the day assessed
    log: Code | None = None  # another market, whose deals it reads
    also_logs: tuple[Code, ...] = ()  # further markets with the same periods, whose deals are pooled with those
    log_periods: PeriodRules | None = None  # that market's periods, which date its deals that give no dates

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.by == "delivery-day" and (self.span != "unlimited" or self.log):
            raise ValueError("by delivery day, the span must be unlimited and the log its own")
        if (self.log is None) != (self.log_periods is None):
            raise ValueError("log and log_periods come together")
        if self.also_logs and (not self.log or len({self.log, *self.also_logs}) <= len(self.also_logs)):
            raise ValueError("also_logs needs a log, and names each market once")
        return self


class WindowMean(_Method):
    name: Literal["window"]
    margin: NotNegative = Decimal(0)  # beyond a bid or offer that passes the notional value


class TimeWeighted(_Method):
    name: Literal["time-weighted"]
    reference_value: Symbol  # taken where it is supplied
    swaps: tuple[Symbol, Symbol] | None = None  # else the line through these two is extended to the day
    reference_step: Positive = Decimal("0.25")

    def uses(self) -> Iterable[Use]:
        swaps = [Use(swap, Need.AT_TIMES) for swap in self.swaps or ()]
        return [Use(self.reference_value, Need.IF_THERE if swaps else Need.AT_TIMES), *swaps]


class Close(_Method):
    name: Literal["close"]
    firm_minutes: Minutes = 15
    publishes_quotes: bool = False  # the best firm bid and offer go out beside the price


class ThinRange(_Method):
    name: Literal["thin-range"]
    width: Positive = Decimal("0.50")  # of a range around one deal or beside one quote
    siblings: tuple[Symbol, ...] = ()  # in order of preference

    def uses(self) -> Iterable[Use]:
        return [Use(sibling, Need.IF_THERE) for sibling in self.siblings]


class Curve(_Method):
    name: Literal["curve"]
    # A mark is an outlier when it is further from the median than both of these allow.
    outlier_percent: NotNegative = Decimal(5)
    outlier_distance: NotNegative = Decimal(0)


class Calculated(Formula, _Method):
    trades: ClassVar[bool] = False

    name: Literal["formula"]

    def named_workings(self) -> tuple[Working, ...]:
        return self.workings


class Average(_Method):
    trades: ClassVar[bool] = False

    name: Literal["average"]
    of: Symbol
    figure: Figure | Literal["range"] = "mean"  # range averages the low, the high and the mean
    span: Literal["week", "friday-to-thursday", "month", "last-days", "last-calendar-days", "prior-month-end"]
    count: Annotated[StrictInt, Field(ge=1, le=366)] | None = None
    days: Literal["publishing", "quoted", "calendar"] = "publishing"
    running: bool = False  # the latest price stands for the days still to come
    daily: bool = True  # else it is published only when final

    @property
    def has_fixed_span(self) -> bool:
        return self.span in ("week", "friday-to-thursday", "month")

    def uses(self) -> Iterable[Use]:
        return [Use(self.of, Need.EARLIER if self.span == "prior-month-end" else Need.ALWAYS)]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.has_fixed_span == (self.count is not None):
            raise ValueError(f"the span {self.span} {'takes no' if self.has_fixed_span else 'needs a'} count")
        if not self.has_fixed_span and (self.running or not self.daily):
            raise ValueError("only a week or a month can be running, or published only when final")
        if self.running and self.days == "quoted":
            raise ValueError("a running average cannot tell which days will be quoted")
        return self


class Voyage(_Method):
    trades: ClassVar[bool] = False

    name: Literal["voyage"]
    base_rate: Expression | None = None  # a tonne, on the base route
    monthly_hire: Expression | None = None
    vessel: Vessel
    base: Route | None = None
    route: Route | None = None  # None publishes the daily earnings themselves
    carbon_only: bool = False  # publishes the route's EU carbon cost for each tonne of cargo, and needs no earnings

    def formulas(self) -> tuple[str, ...]:
        parts = (part.formulas() for part in (self.vessel, self.base, self.route) if part)
        return (*filter(None, (self.base_rate, self.monthly_hire)), *(formula for part in parts for formula in part))

    @model_validator(mode="after")
    def _has_earnings(self) -> Self:
        if self.carbon_only:
            if not (self.route and self.route.carbon) or self.base or self.base_rate or self.monthly_hire:
                raise ValueError("carbon_only takes a route with carbon, and no base, base_rate or monthly_hire")
        elif (self.base_rate is None) != (self.base is None) or (self.base is None) == (self.monthly_hire is None):
            raise ValueError("give either monthly_hire, or both base_rate and base")
        return self


class Postings(_Method):
    trades: ClassVar[bool] = False

    name: Literal["postings"]
    statistic: Statistic

    def uses(self) -> Iterable[Use]:
        return [Use(symbol, Need.AT_TIMES) for symbol in self.statistic.reads()]


Method = Annotated[
    Range | Weighted | WindowMean | TimeWeighted | Close | ThinRange | Curve | Calculated | Average | Voyage | Postings,
    Field(discriminator="name"),
]
