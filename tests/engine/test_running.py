"""A differential market before its futures settle."""

from decimal import Decimal

import pytest

from assessor.engine.inputs import Pricing
from tests.engine.making import MONDAY, TUESDAY, bid, deal, edit, fates, known, listed, offer, price, run

UNLEADED, VGO, JET = listed("USGC-UNL"), listed("USGC-HSVGO-BARGE"), listed("FARAG-JET")
FIRST, SECOND = UNLEADED.period_codes[:2]
SETTLED = known("NYMEX-RB.M1", TUESDAY, "230")
YESTERDAY = known("USGC-UNL.PROMPT", MONDAY, "224", "225", differential="-5 -4")
DEALS = (deal("10:00", "-3"), deal("11:00", "-2"))


def so_far(result):
    assert (result.basis, result.low, result.high, result.mean, result.last) == ("none", None, None, None, None)
    assert (result.reference, TUESDAY) in result.missing or result.reference == SETTLED.symbol
    return result.differential_low, result.differential_high, result.running_basis


@pytest.mark.parametrize(
    ("rules", "things", "period", "low", "high", "basis"),
    [
        (UNLEADED, DEALS, None, "-3", "-2", "deals"),
        (UNLEADED, [bid("10:00", "-3.5"), offer("10:00", "-2.5")], None, "-3.5", "-2.5", "quotes"),
        (UNLEADED, [YESTERDAY], None, "-5", "-4", "carried"),
        (UNLEADED, [YESTERDAY, bid("10:00", "-3")], None, "-3.5", "-2.5", "quotes"),
        (UNLEADED, [edit(FIRST, "1", "2")], None, "1", "2", "judgement"),
        (UNLEADED, [*DEALS, deal("12:00", "1", period=FIRST, spread_period=SECOND)], SECOND, "-4", "-3", "spread"),
        (VGO, [deal("10:00", "12")], None, "11.75", "12.25", "deals"),
        (JET, [deal("09:00", "40", 2000), deal("12:45", "42", 2000)], None, "41", "41", "deals"),
        (JET, [known("FARAG-JET-RV", TUESDAY, "39")], None, "39", "39", "spread"),
    ],
)
def test_differentials_are_those_that_the_settlement_will_give(rules, things, period, low, high, basis):
    before = price(rules, *things, period=period)
    after = price(rules, *things, known(before.reference, TUESDAY, "230"), period=period)
    assert so_far(before) == (Decimal(low), Decimal(high), basis)
    assert so_far(before) == (after.differential_low, after.differential_high, after.basis)
    assert "outranked" not in fates(rules, *things)


def test_a_deal_that_cannot_be_valued_yet_blanks_no_other():
    things = (*DEALS, deal("12:00", "227.5", pricing=Pricing.FIXED))
    assert so_far(price(UNLEADED, *things)) == (-3, -2, "deals")
    waiting = run(UNLEADED, *things).treatments[-1]
    assert (waiting.fate, waiting.value) == ("used", None)
    assert waiting.detail == "It waits for NYMEX-RB.M1, and is not in the figures yet."


def test_no_price_is_made_while_a_deal_waits_for_another_month():
    result = price(UNLEADED, *DEALS, deal("12:00", "-9", against="NYMEX-RB.M2"), SETTLED)
    assert so_far(result) == (-3, -2, "deals")
    assert result.missing == (("NYMEX-RB.M2", TUESDAY),)


def test_a_carry_into_another_month_goes_by_the_settlements_of_the_day_before():
    moved = (YESTERDAY, edit(FIRST, reference="NYMEX-RB.M2"))
    monday = (known("NYMEX-RB.M1", MONDAY, "229"), known("NYMEX-RB.M2", MONDAY, "231"))
    assert so_far(price(UNLEADED, *moved, *monday)) == (-7, -6, "carried")
    assert so_far(price(UNLEADED, *moved)) == (-5, -4, "carried")
    assert "carried as it is" in price(UNLEADED, *moved).warnings[0]


def test_time_weighted_quotes_before_the_first_deal_wait_for_the_reference_value():
    things = (bid("09:30", "38"), deal("10:00", "40", 2000))
    assert so_far(price(JET, *things)) == (40, 40, "deals")
    assert fates(JET, *things) == ["used", "used"]
    assert price(JET, things[0]).differential_low is None


def test_the_first_engine_still_gives_nothing():
    assert price(UNLEADED, *DEALS, engine=1).differential_low is None
    assert fates(UNLEADED, *DEALS, engine=1) == ["outranked", "outranked"]


def test_an_outcome_names_the_later_engine_only_where_that_matters():
    assert run(UNLEADED, *DEALS).engine == 2
    assert run(UNLEADED, *DEALS, SETTLED) == run(UNLEADED, *DEALS, SETTLED, engine=1)
