from datetime import time
from decimal import Decimal

import pytest

from assessor.engine.almanac import Almanac, Closure
from assessor.engine.facts import Facts
from assessor.engine.inputs import Channel, Pricing, Rule
from assessor.engine.screening import check_terms, failures
from tests.engine.making import TUESDAY, at, bid, deal, fates, known, listed, market, offer, price, run

GULF, PROPANE = listed("USGC-UNL"), listed("MB-PROPANE-TET")
SETTLED = known("NYMEX-RB.M1", TUESDAY, "225")
PAIR = {"buyer": "alder", "seller": "birch"}


@pytest.mark.parametrize(
    ("input", "fate"),
    [
        (deal("10:00", 70, flags="void unconfirmed"), "void"),
        (deal("10:00", 70, source_approved=False), "source"),
        (deal("10:00", 70, flags="unconfirmed"), "unconfirmed"),
        (deal("10:00", 70, flags="held"), "held"),
        (deal("10:00", 70, parties_related=True), "affiliate"),
        (deal("10:00", 70, buyer="alder", seller="alder"), "affiliate"),
        (deal("10:00", 70, flags="paper"), "terms"),
        (deal("10:00", 70, fixed_share=Decimal(50)), "terms"),
        (deal("08:59:59", 70), "hours"),
        (deal("09:00", 70), "used"),
        (deal("16:00", 70, received="16:15"), "used"),
        (deal("16:00:01", 70), "hours"),
        (deal("2026-03-02 10:00", 70), "hours"),
        (deal("15:00", 70, received="16:15:01"), "late"),
        (deal("10:00", 70, 9999), "volume"),
        (deal("10:00", 70, 420000, unit="gal"), "used"),
        (deal("10:00", 70, 419999, unit="gal"), "volume"),
        (deal("10:00", 70, period="ANY", delivery="2026-03-30 2026-04-01"), "delivery"),
        (deal("10:00", 70, delivery="2026-06-01 2026-06-02"), "delivery"),
        (deal("10:00", 70, excluded_for="Not repeatable"), "judgement"),
        (deal("10:00", 70, flags="confidential"), "used"),
    ],
)
def test_first_rule_that_fails_names_the_exclusion(input, fate):
    assert fates(PROPANE, input) == [fate]


def test_failures_lists_every_rule_but_those_waived():
    input = deal("17:00", 70, 5, flags="unconfirmed", admitted=frozenset({Rule.HOURS, Rule.UNCONFIRMED}))
    found = failures(Facts(methodology=PROPANE, date=TUESDAY), input, Almanac())
    assert found == (Rule.UNCONFIRMED, Rule.LATE, Rule.VOLUME)


def test_market_may_turn_a_rule_off():
    assert fates(market(screening={"off": ["hours"]}), deal("08:00", 70)) == ["used"]


def test_input_that_no_longer_makes_sense_is_excluded_even_if_admitted():
    admitted = frozenset({Rule.VOLUME})
    inputs = deal("10:00", 70, unit="mt", admitted=admitted), deal("10:00", 70, period="GONE")
    assert fates(PROPANE, *inputs) == ["volume", "delivery"]


@pytest.mark.parametrize(("struck", "fate"), [("2026-03-06 13:30", "hours"), ("2026-03-09 13:30", "used")])
def test_hours_follow_the_clock_change(struck, fate):
    assert fates(market(zone="America/New_York"), deal(struck, 70), day=struck[:10]) == [fate]


def test_early_close_moves_the_cutoff_with_it():
    almanac = Almanac([Closure("US", TUESDAY, time(13))])
    inputs = deal("13:00", 70, received="13:15"), deal("13:01", 70), deal("12:00", 70, received="13:16")
    assert fates(PROPANE, *inputs, almanac=almanac) == ["used", "hours", "late"]


def test_early_close_moves_a_late_window_whole():
    almanac = Almanac([Closure("UK", TUESDAY, time(12, 30))])
    inputs = deal("11:59", 600), deal("12:00", 600), deal("16:10", 600)
    assert fates(listed("NWE-NAPHTHA"), *inputs, almanac=almanac) == ["hours", "used", "hours"]


def test_supervisors_close_is_also_the_cutoff():
    inputs = deal("11:00", 70), deal("11:30", 70, received="12:01")
    assert fates(PROPANE, *inputs, closed_at=at("12:00")) == ["used", "late"]


def test_delivery_dates_choose_the_shortest_period_that_holds_them():
    dates = ["2026-03-04 2026-03-04", "2026-03-04 2026-03-20", "2026-04-01 2026-04-30"]
    outcome = run(PROPANE, *(deal("10:00", 70, delivery=each) for each in dates))
    assert [each.period for each in outcome.treatments] == ["PROMPT", "ANY", "OUT"]


def test_quote_dates_must_span_the_allowed_days():
    quotes = (
        bid("16:10", 700, delivery="2026-03-15 2026-03-18"),
        bid("16:10", 700, delivery="2026-03-15 2026-03-19"),
        offer("16:10", 900, delivery="2026-03-15 2026-03-20"),
    )
    assert fates(listed("NWE-PROPANE"), *quotes) == ["delivery", "outranked", "delivery"]


@pytest.mark.parametrize(
    ("second", "fate"),
    [
        (deal("10:15", 70, source="alder", **PAIR), "duplicate"),
        (deal("10:05", 70, channel=Channel.PHONE, **PAIR), "duplicate"),
        (deal("10:05", 70, 1050000, unit="gal", source="alder", **PAIR), "duplicate"),
        (deal("10:15:01", 70, source="alder", **PAIR), "used"),
        (deal("10:05", 70, **PAIR), "used"),
        (deal("10:05", 70, source="alder", buyer="birch", seller="alder"), "used"),
        (deal("10:05", 70, source="alder", period="OUT", **PAIR), "used"),
    ],
)
def test_second_report_by_another_route_is_a_duplicate(second, fate):
    assert fates(PROPANE, deal("10:00", 70, **PAIR), second) == ["used", fate]


def test_deals_without_named_parties_are_never_duplicates():
    assert fates(PROPANE, deal("10:00", 70), deal("10:00", 70, source="other")) == ["used", "used"]


def test_deal_absorbs_one_report_from_each_source():
    reports = [deal(f"10:0{n}", 70, source=source, **PAIR) for n, source in enumerate(["broker", "alder", "alder"])]
    assert fates(PROPANE, *reports) == ["used", "duplicate", "used"]


def test_deal_excluded_by_judgement_does_not_return_through_its_duplicate():
    reports = deal("10:00", 70, excluded_for="Outlier", **PAIR), deal("10:01", 70, source="alder", **PAIR)
    assert fates(PROPANE, *reports) == ["judgement", "duplicate"]


def test_fixed_price_is_held_to_the_closing_quotes_when_there_is_no_differential_deal():
    fixed = deal("12:00", 222, pricing=Pricing.FIXED), deal("12:00", "224.01", pricing=Pricing.FIXED)
    assert fates(GULF, SETTLED, *fixed, bid("10:00", -3), offer("10:00", -1))[:2] == ["used", "fixed-price"]
    assert fates(GULF, SETTLED, *fixed) == ["used", "used"]


def test_late_input_leaves_no_trace_in_the_result():
    early = bid("10:00", 69, buyer="alder"), offer("10:00", 71)
    late = bid("11:00", 60, buyer="alder", received="18:00"), deal("11:00", 5, received="18:00", excluded_for="Odd")
    assert price(PROPANE, *early, *late) == price(PROPANE, *early)


@pytest.mark.parametrize(
    ("methodology", "input", "field"),
    [
        (PROPANE, deal("10:00", 70, period="M9"), "period"),
        (PROPANE, deal("10:00", 70, unit="mt"), "unit"),
        (PROPANE, deal("10:00", 70, None), "volume"),
        (PROPANE, deal("10:00", 70, 0), "volume"),
        (PROPANE, deal("10:00", "NaN"), "price"),
        (PROPANE, deal("0026-03-03 10:00", 70), "time"),
        (PROPANE, deal("10:00", "1e40"), "price"),
        (PROPANE, deal("10:00", 1, pricing=Pricing.DIFFERENTIAL), "pricing"),
        (PROPANE, deal("10:00", 70, delivery="2026-03-09 2026-03-08"), "delivery_end"),
        (PROPANE, deal("10:00", 70, until="11:00"), "until"),
        (PROPANE, bid("10:00", 70, until="09:00"), "until"),
        (PROPANE, deal("10:00", 1, spread_period="ANY"), "spread_period"),
        (PROPANE, deal("10:00", 70, fixed_share=Decimal(101)), "fixed_share"),
        (PROPANE, deal("10:00", 70, floating_premium=Decimal(4)), "fixed_share"),
        (GULF, deal("10:00", 1, against="NYMEX-HO.M1"), "against"),
        (GULF, deal("10:00", 220, against="NYMEX-RB.M2", pricing=Pricing.FIXED), "against"),
        (listed("NZU-VWAP"), deal("10:00", 70), "delivery_start"),
        (listed("TAIWAN-JET"), deal("10:00", 70), "market"),
    ],
)
def test_entry_refuses_terms_by_field(methodology, input, field):
    assert list(check_terms(methodology, input.terms)) == [field]
