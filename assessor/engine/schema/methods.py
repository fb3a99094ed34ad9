"""The parameters of each pricing method."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from assessor.engine.schema.fields import Code, Part, Positive
from assessor.engine.schema.periods import PeriodRules


class _Method(Part):
    trades: ClassVar[bool] = True

    # A change in how a method computes takes the next number, and the old computation stays for replay.
    version: Literal[1] = 1


class Range(_Method):
    name: Literal["range"]
    minimum_total_volume: Positive | None = None  # below it, the weighted average is the mean


class Weighted(_Method):
    name: Literal["weighted"]
    by: Literal["delivery-day", "delivery-period"] = "delivery-period"
    span: Literal["day", "month", "from-16th", "unlimited"] = "day"  # of trade dates, up to the day assessed
    log: Code | None = None  # another market, whose deals it reads
    log_periods: PeriodRules | None = None  # that market's periods, which date its deals that give no dates

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.by == "delivery-day" and (self.span != "unlimited" or self.log):
            raise ValueError("by delivery day, the span must be unlimited and the log its own")
        if (self.log is None) != (self.log_periods is None):
            raise ValueError("log and log_periods come together")
        return self


Method = Annotated[Range | Weighted, Field(discriminator="name")]
