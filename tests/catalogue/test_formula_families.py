"""One case or more for each family of calculated prices. The figures are worked by hand from the definitions."""

import tomllib
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from assessor.engine.almanac import Almanac
from assessor.engine.hours import publishes_on
from assessor.engine.months import days_from
from assessor.markets import catalogue
from tests.engine.making import TUESDAY, known, price

CASES = tomllib.loads(Path(__file__).with_name("formula_families.toml").read_text())


def with_constants(rules, values):
    """Only what the catalogue leaves unset can be given."""
    constants = [
        each.model_copy(update={"value": Decimal(values[each.name])}) if each.value is None else each
        for each in rules.constants
    ]
    return rules.model_copy(update={"constants": tuple(constants)})


def supplied(key, text, day):
    """`SYMBOL`, `SYMBOL on DAY` or `SYMBOL on FIRST to LAST`; `LOW [HIGH]`, then `for START END` or `diff LOW HIGH`."""
    symbol, _, days = key.partition(" on ")
    ends = [date.fromisoformat(each) for each in days.split(" to ")] if days else [day]
    text, _, differential = text.partition(" diff ")
    text, _, delivery = text.partition(" for ")
    dates = dict(zip(("delivery_start", "delivery_end"), map(date.fromisoformat, delivery.split()), strict=False))
    return [known(symbol, on, *text.split(), differential=differential, **dates) for on in days_from(ends[0], ends[-1])]


@pytest.mark.parametrize("name", CASES)
def test_formula_gives_the_figure_worked_from_its_definition(name):
    case, symbol = CASES[name], name.split()[0]
    code, _, period = symbol.partition(".")
    day = case.get("day", TUESDAY)
    rules = with_constants(catalogue.market(code).on(day), case.get("set", {}))
    prices = [each for key, text in case.get("given", {}).items() for each in supplied(key, text, day)]
    result = price(rules, *prices, day=day, period=period or None)
    assert publishes_on(rules, day, Almanac())
    wanted = [Decimal(each) for each in case["gives"].split()]
    assert ([result.mean] if len(wanted) == 1 else [result.low, result.high]) == wanted, result.explanation


def test_market_with_an_unset_constant_has_no_price_and_says_which():
    result = price(catalogue.market("USGC-JET-WATERBORNE").on(TUESDAY), known("USGC-JET.PROMPT", TUESDAY, 230))
    assert (result.mean, "must set the constant to_port" in result.problem) == (None, True)
