"""The prices that are plausible for a market, even on a desk with no history. It needs no database."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from importlib.resources import files

from assessor.engine.doubts import PlausibleRange, Priced
from assessor.engine.methodology import Methodology
from assessor.engine.methodology_files import read_toml
from assessor.engine.schema.fields import in_period, market_of
from assessor.engine.schema.methods import Average
from assessor.markets import catalogue


@dataclass(frozen=True, slots=True)
class _Family:
    unit: str
    low: Decimal | int
    high: Decimal | int
    codes: str = ""
    reports: list[str] | None = None
    can_be_negative: bool = False

    def takes(self, market: catalogue.CatalogueMarket, unit: str, *, inherits: bool) -> bool:
        if unit != self.unit or (self.reports and market.report not in self.reports):
            return False
        return bool(re.search(self.codes, market.code)) if self.codes else not inherits


def implausible(rules: Methodology, price: Decimal, *, differential: bool = False, base: Decimal | None = None) -> str:
    """Why this price is not plausible for the market, or a blank. `base` is what a differential is over, if known."""
    bounds = plausible_range(rules)
    return bounds.doubt(price, differential=differential, base=base) if bounds else ""


def implausible_range(rules: Methodology, price: Priced) -> str:
    """The same, for the outright low and high of a result or a past price."""
    bounds = plausible_range(rules)
    return bounds.doubt_of(price) if bounds else ""


def plausible_range(rules: Methodology) -> PlausibleRange | None:
    """The methodology's own. Where it leaves an end out, that of the market's family or of what it reads."""
    if rules.is_freeze:
        return None
    low, high = rules.alerts.plausible_low, rules.alerts.plausible_high
    shipped = _shipped(rules.code, rules.unit, _follows(rules))
    if low is None and high is None:
        return shipped
    if shipped and low is None and high is not None and shipped.low is not None and shipped.low < high:
        return replace(shipped, high=high)
    if shipped and high is None and low is not None and shipped.high is not None and low < shipped.high:
        high = shipped.high
    return PlausibleRange(low, high, rules.unit)


def _follows(rules: Methodology) -> str:
    """The symbol whose range it shares, if any."""
    method, period = rules.method, rules.period_codes[0]
    if isinstance(method, Average):
        return "" if method.figure.startswith("differential") else in_period(method.of, period)
    return rules.reference(period)


@cache
def _shipped(code: str, unit: str, follows: str) -> PlausibleRange | None:
    if market := _in_catalogue(code):
        for family in _families():
            if family.takes(market, unit, inherits=bool(follows)):
                return PlausibleRange(Decimal(family.low), Decimal(family.high), unit, family.can_be_negative)
    inherited = _of_symbol(follows) if follows and market_of(follows) != code else None
    return inherited if inherited and inherited.unit == unit else None


def _of_symbol(symbol: str) -> PlausibleRange | None:
    if series := next((each for each in catalogue.series() if each.symbol == symbol), None):
        low, high = series.plausible_low, series.plausible_high
        return None if low is None or high is None else PlausibleRange(low, high, series.unit, series.can_be_negative)
    market = _in_catalogue(market_of(symbol))
    return plausible_range(market.versions[-1][1]) if market else None


def _in_catalogue(code: str) -> catalogue.CatalogueMarket | None:
    try:
        return catalogue.market(code)
    except KeyError:
        return None


@cache
def _families() -> list[_Family]:
    keys = read_toml(files(__package__).joinpath("plausible.toml").read_text(encoding="utf-8"))
    return [_Family(**each) for each in keys["families"]]
