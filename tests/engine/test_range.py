from decimal import ROUND_DOWN, Decimal, localcontext

import pytest

from assessor.engine.errors import EngineError
from assessor.engine.inputs import Pricing, Rule
from tests.engine.making import (
    MONDAY,
    TUESDAY,
    bid,
    deal,
    edit,
    fates,
    known,
    listed,
    market,
    offer,
    price,
    ranged,
    run,
)

GULF, PROPANE = listed("USGC-UNL"), listed("MB-PROPANE-TET")
FRONT, SECOND = known("NYMEX-RB.M1", TUESDAY, "225"), known("NYMEX-RB.M2", TUESDAY, "228")
YESTERDAY = known("TEST", MONDAY, "70", "72")


def test_differential_market_publishes_both_the_differential_and_the_outright():
    result = price(GULF, FRONT, deal("10:00", "-3.5"), deal("11:00", "-1", 50000))
    figures = (result.low, result.high, result.mean, result.last, result.weighted_average, result.differential_low)
    assert list(map(str, figures)) == ["221.50", "224.00", "222.75", "224.00", "223.17", "-3.50"]


def test_day_with_deals_reads_nothing_but_its_settlement():
    earlier = known("USGC-UNL.PROMPT", MONDAY, "217", differential="-3 -3")
    excluded = deal("10:00", -4, 5, against="NYMEX-RB.M2")
    assert run(GULF, FRONT, SECOND, earlier, deal("10:00", -2), excluded).read == (FRONT,)


def test_missing_settlement_is_named():
    result = price(GULF, deal("10:00", -2))
    assert (result.basis, result.low, result.missing) == ("none", None, (("NYMEX-RB.M1", TUESDAY),))


def test_deal_against_another_month_is_converted_through_both_settlements():
    assert price(GULF, FRONT, SECOND, deal("10:00", -4, against="NYMEX-RB.M2")).differential_low == -1


def test_editors_reference_month_changes_the_differential_and_not_the_outright():
    result = price(GULF, FRONT, SECOND, deal("10:00", -2), edit("PROMPT", reference="NYMEX-RB.M2"))
    assert (result.low, result.differential_low, result.reference) == (223, -5, "NYMEX-RB.M2")


def test_differential_that_was_over_another_month_is_converted_when_carried():
    monday = known("NYMEX-RB.M1", MONDAY, "220"), known("NYMEX-RB.M2", MONDAY, "224")
    earlier = known("USGC-UNL.PROMPT", MONDAY, "219", differential="-5 -5")
    assert ranged(price(GULF, FRONT, SECOND, *monday, earlier)) == "223.00 223.00 carried"


@pytest.mark.parametrize(("outright", "warnings"), [("219", 0), ("195", 1)], ids=["second month", "expired month"])
def test_differential_carried_across_an_expiry_keeps_its_contract_or_warns(outright, warnings):
    rules, friday = market(over="NYMEX-RB.M1", also_against=["NYMEX-RB.M2"]), "2026-02-27"  # March's last day
    settled = [known("NYMEX-RB.M1", friday, "200"), known("NYMEX-RB.M2", friday, "224")]
    settled += [known("NYMEX-RB.M1", MONDAY, "225"), known("NYMEX-RB.M2", MONDAY, "228")]
    result = price(rules, *settled, known("TEST", friday, outright, differential="-5 -5"), day=MONDAY)
    assert (ranged(result), len(result.warnings)) == ("220.00 220.00 carried", warnings)


def test_regrade_is_added_to_the_same_period_of_its_parent():
    parent = known("USGC-UNL.C2", TUESDAY, "220", "222")
    assert price(listed("USGC-PREMIUM"), parent, deal("10:00", 15, period="C2"), period="C2").mean == 236


def test_fixed_market_values_a_differential_to_an_assessed_price():
    input = deal("10:00", "0.5", pricing=Pricing.DIFFERENTIAL, against="OTHER")
    assert price(market(also_against=["OTHER"]), known("OTHER", TUESDAY, "70", "71"), input).mean == 71


def test_closing_offer_below_the_deals_moves_last_and_offers_a_wider_range():
    result = price(market(), deal("10:00", 70), deal("11:00", 71), offer("16:00", 69))
    assert (result.low, result.last, result.widened_low, result.widened_high) == (70, 69, 69, 71)


def test_partys_next_quote_replaces_its_last():
    quotes = bid("10:00", 70, buyer="alder"), bid("11:00", 69, buyer="alder"), offer("11:00", 72)
    assert fates(market(), *quotes) == ["outranked", "used", "used"]


def test_crossed_quotes_are_ordered_with_a_warning():
    result = price(market(), bid("10:00", 72), offer("10:00", 70))
    assert ranged(result) == "70.00 72.00 quotes"
    assert "crossed" in result.warnings[0]


@pytest.mark.parametrize(
    ("quote", "expected"),
    [
        (bid("10:00", "71.5"), "70.50 72.50 quotes"),
        (bid("10:00", 71), "70.00 72.00 carried"),
        (offer("10:00", 68), "67.00 69.00 quotes"),
        (offer("10:00", 68, until="12:00"), "70.00 72.00 carried"),
    ],
)
def test_lone_quote_past_the_mean_shifts_the_previous_range(quote, expected):
    assert ranged(price(market(), YESTERDAY, quote)) == expected


def test_old_price_is_carried_with_a_warning():
    assert "24 Feb 2026" in price(market(), known("TEST", "2026-02-24", "70")).warnings[0]


def test_after_a_roll_the_same_delivery_is_carried():
    friday = known("MB-PROPANE-TET.ANY", "2026-02-27", "70"), known("MB-PROPANE-TET.OUT", "2026-02-27", "66")
    any_month, _, out_month = run(PROPANE, *friday, day=MONDAY).results
    assert (any_month.mean, any_month.warnings) == (66, ())
    assert "rolled" in out_month.warnings[0]


def test_after_a_roll_a_delivery_is_carried_though_the_expiring_period_had_no_price():
    friday = known("MB-PROPANE-TET.OUT", "2026-02-27", "66")
    tuesday = known("MB-PROPANE-TET.ANY", "2026-02-24", "70"), known("MB-PROPANE-TET.OUT", "2026-02-24", "61")
    for earlier in ((), tuesday):
        any_month = run(PROPANE, *earlier, friday, day=MONDAY).results[0]
        assert (any_month.mean, any_month.warnings) == (66, ())


def test_parent_formula_ranks_above_the_previous_range():
    child = market(method={"name": "range", "parent": {"low": "[P].low + 1", "high": "[P].high + 1"}})
    assert ranged(price(child, YESTERDAY, known("P", TUESDAY, "80", "81"))) == "81.00 82.00 spread"
    assert price(child, YESTERDAY).missing == (("P", TUESDAY),)


def test_calendar_spread_counts_for_its_difference_only():
    inputs = deal("10:00", 70), deal("11:00", 71), deal("12:00", "1.25", period="ANY", spread_period="OUT")
    any_month, _, out_month = run(PROPANE, *inputs).results
    assert [ranged(any_month), ranged(out_month)] == ["70.00 71.00 deals", "68.75 69.75 spread"]


def test_calendar_spread_follows_an_adjusted_leg():
    inputs = deal("10:00", 70), deal("12:00", 1, period="ANY", spread_period="OUT")
    assert price(PROPANE, *inputs, edit("ANY", 75), period="OUT").mean == 74


@pytest.mark.parametrize(("volume", "average"), [(49999, "247.00"), (50000, "247.33")])
def test_weighted_average_needs_the_total_volume(volume, average):
    things = known("NYMEX-HO.M1", TUESDAY, "250"), deal("10:00", -4), deal("11:00", -2, volume)
    assert str(price(listed("USGC-ULSD-VWA"), *things).weighted_average) == average


def test_edition_has_its_own_close_and_frozen_settlement():
    midday = {"name": "midday", "closes": "11:45", "frozen": [{"replaces": "FUT", "symbol": "FUT-MIDDAY"}]}
    things = known("FUT", TUESDAY, "80"), known("FUT-MIDDAY", TUESDAY, "78"), deal("11:45", 1), deal("12:00", 2)
    both = market(over="FUT", further_editions=[midday])
    assert ranged(price(both, *things, edition="midday")) == "79.00 79.00 deals"
    assert ranged(price(both, *things)) == "81.00 82.00 deals"


@pytest.mark.parametrize(
    ("value", "rounding", "expected"),
    [
        ("-0.125", {"step": "0.01"}, "-0.13"),
        ("0.125", {"step": "0.01", "mode": "half-even"}, "0.12"),
        ("-0.001", {"step": "0.01"}, "0.00"),
        ("661.625", {"step": "0.25"}, "661.75"),
        ("12500", {"step": 5000}, "15000"),
        ("1.23456", {}, "1.2346"),
        ("2E+2", {}, "200.00"),
        ("0", {}, "0.00"),
    ],
)
def test_rounding_is_by_step_and_mode(value, rounding, expected):
    assert str(price(market(rounding=rounding), deal("10:00", value)).mean) == expected


def test_callers_decimal_context_changes_nothing():
    things = FRONT, deal("10:00", "-3.5"), deal("11:00", "-1", 2100001, unit="gal")
    usual = run(GULF, *things)
    with localcontext(prec=3, rounding=ROUND_DOWN):
        assert run(GULF, *things) == usual


def test_adjustment_prices_a_period_that_the_method_cannot():
    result = price(GULF, FRONT, edit("PROMPT", "-2", "-1"))
    assert ranged(result) == "223.00 224.00 judgement"
    assert "Late shift in the market" in result.statement


def test_period_signed_as_not_assessed_holds_up_no_other():
    results = run(PROPANE, deal("10:00", 70), deal("10:00", 71, period="OUT"), edit("ANY", not_assessed=True)).results
    assert [result.basis for result in results] == ["none", "none", "deals"]


@pytest.mark.parametrize("adjustment", [edit("", 2, 1), edit("M9", 1), edit("", reference="FUT")])
def test_senseless_adjustment_is_refused(adjustment):
    with pytest.raises(EngineError):
        run(market(), adjustment)


def test_statement_gives_number_volume_ranges_averages_and_shares():
    inputs = deal("10:00", 70, 1000), deal("11:00", 74, 3000), deal("11:30", 73, 2000), bid("12:00", 75)
    assert price(market(), *inputs).statement == (
        "Assessed from deals. 3 deals for 6,000 bbl, at 70.00 to 74.00 $/bbl (average by volume 73.00), "
        "of 1,000 to 3,000 bbl each (average 2,000). Inputs used: deals 75%, bids 25%."
    )


def test_statement_discloses_judgement_admission_and_substitute():
    inputs = deal("10:00", 9, excluded_for="Outlier"), deal("10:00", -2, 5, admitted=frozenset({Rule.VOLUME}))
    result = price(GULF, known("NYMEX-RB.M1", TUESDAY, "225", substitute=True), *inputs)
    assert result.substitute
    for words in ("1 input excluded by judgement: Outlier", "admitted", "substitute settlement"):
        assert words in result.statement


@pytest.mark.parametrize("others", [0, 1, 4])
def test_statement_gives_no_figure_from_which_one_confidential_deal_follows(others):
    inputs = [deal("10:00", "77.7", 31000, flags="confidential"), *(deal("11:00", 70) for _ in range(others))]
    statement = price(market(), *inputs).statement
    assert "withheld" in statement
    assert "bbl" not in statement


def test_treatment_gives_a_fixed_price_as_a_differential():
    assert run(GULF, FRONT, deal("10:00", "223.75", pricing=Pricing.FIXED)).treatments[0].value == Decimal("-1.25")


def test_of_two_deals_of_one_moment_the_last_is_the_one_logged_later():
    assert price(market(), deal("10:00", "81", id="100"), deal("10:00", "80", id="99")).last == 81
