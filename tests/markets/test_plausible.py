from decimal import Decimal

import pytest

from assessor.engine.errors import MethodologyError
from assessor.engine.methodology_files import parse, render, validate
from assessor.markets import catalogue
from assessor.markets.plausible import implausible, plausible_range

OWN = {"code": "OWN", "name": "Own", "unit": "cts/gal", "volume_unit": "bbl", "zone": "UTC", "calendar": "US"}
OWN |= {"method": {"name": "range"}}


def shipped(code):
    return catalogue.market(code).versions[-1][1]


@pytest.mark.parametrize(
    ("code", "price"),
    [
        ("USGC-UNL", "215"),
        ("USGC-PREMIUM", "240"),
        ("USGC-UNL-WATERBORNE", "217"),
        ("MB-PROPANE-TET", "75"),
        ("MB-PROPANE-AGG-MONTH", "75"),
        ("WTI-CUSHING", "70"),
        ("FARAG-JET", "771.25"),
        ("SING-VLSFO-BUNKER", "520"),
        ("CHICAGO-ETHANOL", "170"),
        ("RIN-D6", "90"),
        ("MB-ETHYLENE", "0.25"),
        ("CCA-CURRENT", "30"),
    ],
)
def test_ordinary_price_is_plausible_and_one_a_hundred_times_off_is_not(code, price):
    doubted = [bool(implausible(shipped(code), Decimal(price) * Decimal(factor))) for factor in ("0.01", "1", "100")]
    assert doubted == [True, False, True]


@pytest.mark.parametrize(
    ("code", "price"),
    [("WTI-CUSHING", "-36.98"), ("COLONIAL-LINE1", "-2"), ("SING-JET-PREMIUM", "-0.4"), ("USGC-HSFO-CRACK", "-12")],
)
def test_real_negative_price_is_plausible(code, price):
    assert plausible_range(shipped(code))
    assert not implausible(shipped(code), Decimal(price))


def test_desks_own_market_inherits_from_its_reference_in_the_same_unit_only():
    assert implausible(validate(OWN | {"over": "NYMEX-RB.M1"}), Decimal(-250), differential=True, base=Decimal(220))
    assert plausible_range(validate(OWN | {"over": "NYMEX-RB.M1", "unit": "$/gal"})) is None
    assert plausible_range(validate(OWN)) is None


def test_own_end_replaces_the_inherited_one_and_survives_the_file():
    rules = parse(render(validate(OWN | {"over": "NYMEX-RB.M1", "alerts": {"plausible_low": -50}}))).methodology
    assert str(plausible_range(rules)) == "-50 to 1400 cts/gal"


def test_range_that_is_upside_down_is_refused():
    with pytest.raises(MethodologyError, match="plausible_high must be above plausible_low"):
        validate(OWN | {"alerts": {"plausible_low": 10, "plausible_high": 5}})
