"""Which product of an exchange fills which series, and which contract month each series is on a day."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Annotated, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, StrictInt, StringConstraints, ValidationError

from assessor.engine import rolls
from assessor.engine.almanac import Almanac
from assessor.engine.arithmetic import tidy
from assessor.engine.errors import EngineError
from assessor.engine.months import month_start
from assessor.engine.schema.periods import Contract, ExpiryRoll
from assessor.engine.units import PriceUnit, rescale
from assessor.tables.layout import fold

Exchange = Literal["CME", "ICE"]
Expiry = Contract | Literal["month-end"]

EXCHANGES: tuple[str, ...] = get_args(Exchange)
EXPIRIES: tuple[str, ...] = (*get_args(Contract), "month-end")

_FINEST = Decimal("0.00000001")
_Code = Annotated[str, StringConstraints(to_upper=True, min_length=1, max_length=20)]


class Product(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)

    exchange: Exchange
    code: _Code
    name: Annotated[str, Field(max_length=200)] = ""  # words that the file's name for it must have
    unit: Annotated[str, Field(max_length=40)]  # as the exchange quotes it
    family: Annotated[str, StringConstraints(to_upper=True, min_length=1, max_length=80)]  # fills FAMILY.M1, .M2, ...
    expiry: Expiry
    days_after: Annotated[StrictInt, Field(ge=-10, le=1)] = 1  # as in a methodology's roll
    strip: bool = False  # M1 is the current calendar month, expired or not

    def is_named(self, name: str) -> bool:
        """Some layouts give no names."""
        return not name or all(fold(word) in fold(name) for word in self.name.split())

    def places(self, symbols: Iterable[str]) -> dict[int, str]:
        """The family's series, by the number of their month."""
        pattern = re.compile(rf"{re.escape(self.family)}\.M([1-9]\d{{0,2}})")
        return dict(sorted((int(found[1]), found[0]) for found in map(pattern.fullmatch, symbols) if found))

    def first_month(self, day: date, almanac: Almanac) -> date:
        """The contract month that is M1."""
        if self.strip or self.expiry == "month-end":
            return month_start(day)
        roll = ExpiryRoll(rule="futures-expiry", contract=self.expiry, days_after=self.days_after)
        return rolls.front_month(roll, self.calendar, day, almanac)

    def last_trading_day(self, month: date, almanac: Almanac) -> date:
        if self.expiry == "month-end":
            return almanac.previous_open(self.calendar, month_start(month, 1))
        return rolls.last_trading_day(self.expiry, month, almanac)

    @property
    def calendar(self) -> str:
        return "NYMEX" if self.exchange == "CME" else "ICE"

    def converted(self, price: Decimal, unit: str) -> Decimal:
        """Raises `EngineError` if the units do not convert."""
        if unit != self.unit:
            given, wanted = PriceUnit.parse(self.unit), PriceUnit.parse(unit)
            if given.currency != wanted.currency:
                raise EngineError(f"A price in {self.unit} needs an exchange rate to become {unit}.")
            price = rescale(price, given, wanted, None)
        return tidy(price, _FINEST)

    def problems(self, units: Mapping[str, str]) -> dict[str, str]:
        """By field. `units` has the unit of every series."""
        if self.exchange == "ICE" and not fold(self.name):
            return {"name": "ICE uses one code for several products, so give some words of this one's name."}
        if not (symbols := self.places(units).values()):
            return {"family": f"There is no series {self.family}.M1. Add it first, and one for each later month."}
        try:
            for symbol in symbols:
                self.converted(Decimal(1), units[symbol])
        except EngineError as error:
            return {"unit": str(error)}
        return {}


@cache
def shipped() -> tuple[Product, ...]:
    return parse(files(__package__).joinpath("products.toml").read_text(encoding="utf-8"))


def with_shipped(own: Iterable[Product]) -> list[Product]:
    """One of the desk's own replaces the shipped one for the same exchange and series."""
    return list({(each.exchange, each.family): each for each in (*shipped(), *own)}.values())


def parse(text: str) -> tuple[Product, ...]:
    """Raises `ValueError`."""
    keys = tomllib.loads(text)
    if keys.keys() != {"product"} or not isinstance(keys["product"], list):
        raise ValueError("A file of product codes has a [[product]] table for each, and nothing else.")
    try:
        return tuple(map(Product.model_validate, keys["product"]))
    except ValidationError as error:
        raise ValueError(" ".join(f"{name}: {cause}" for name, cause in causes(error).items())) from None


def causes(error: ValidationError) -> dict[str, str]:
    found = {str((*each["loc"], "product")[0]): f"{each['msg']}." for each in error.errors()}
    return found | ({"expiry": f"This is one of {', '.join(EXPIRIES)}."} if "expiry" in found else {})
