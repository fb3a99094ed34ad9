"""A market's hours, editions and screening limits."""

from datetime import time
from decimal import Decimal
from typing import Self

from pydantic import field_validator, model_validator

from assessor.engine.inputs import Rule
from assessor.engine.schema.fields import Clock, Days, EditionName, Minutes, Part, Percent, Positive, Symbol


class _Closing(Part):
    closes: Clock = time.max
    cutoff: Clock | None = None  # None is the close

    @model_validator(mode="after")
    def _cutoff_follows_close(self) -> Self:
        if self.cutoff is not None and self.cutoff < self.closes:
            raise ValueError("cutoff is before closes")
        return self


class Hours(_Closing):
    opens: Clock = time.min

    @model_validator(mode="after")
    def _close_follows_open(self) -> Self:
        if self.closes <= self.opens:
            raise ValueError("closes must be after opens")
        return self


class Freeze(Part):
    """The symbol that an edition reads in place of a settlement."""

    replaces: Symbol
    symbol: Symbol


class Edition(_Closing):
    name: EditionName
    closes: Clock
    frozen: tuple[Freeze, ...] = ()


class DayLimits(Part):
    """How many days a quote's delivery range may span, ends included."""

    minimum: Days | None = None
    maximum: Days | None = None


class Screening(Part):
    off: tuple[Rule, ...] = ()
    physical: bool = True
    minimum_fixed_share: Percent = Decimal(100)
    minimum_volume: Positive | None = None
    maximum_volume: Positive | None = None
    bid_days: DayLimits = DayLimits()
    offer_days: DayLimits = DayLimits()
    duplicate_minutes: Minutes = 15

    @field_validator("off")
    @classmethod
    def _decisions_always_bind(cls, rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
        if {Rule.VOID, Rule.HELD, Rule.JUDGEMENT} & set(rules):
            raise ValueError("void, held and judgement cannot be turned off")
        return rules

    @model_validator(mode="after")
    def _sizes_in_order(self) -> Self:
        if self.minimum_volume and self.maximum_volume and self.maximum_volume < self.minimum_volume:
            raise ValueError("maximum_volume is below minimum_volume")
        return self
