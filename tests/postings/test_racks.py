"""Rack benchmarks and what is derived from them. Each figure is worked by hand from the rule."""

from datetime import date

import pytest

from assessor.engine.almanac import Almanac
from assessor.engine.hours import publishes_on, window
from assessor.engine.postings import Sort
from assessor.markets import catalogue
from tests.desk import TODAY
from tests.postings.making import Frozen, eastern, known, post, rack


def contract(*things, **options):
    return Frozen("RACK-CONTRACT", *things, **options)


def due(code, *days):
    rules = catalogue.market(code).on(TODAY)
    return [day for day in days if publishes_on(rules, date.fromisoformat(day), Almanac())]


def test_benchmarks_are_the_low_high_average_and_means_of_the_lowest():
    figures = contract(rack("A", "240.10"), rack("B", "241.25"), rack("C", "243.00"), rack("D", "250.00"))["TULSA-ULSD"]
    assert [figures[name] for name in ("low", "high", "mean", "count")] == [
        "240.10",
        "250.00",
        "243.59",
        "4",
    ]  # 243.5875
    assert [figures[name] for name in ("second_low", "low_2", "low_3")] == ["241.25", "240.68", "241.45"]  # 240.675


def test_second_low_equals_the_low_when_two_suppliers_tie():
    assert contract(rack("A", "240"), rack("B", "240"), rack("C", "250"))["TULSA-ULSD"]["second_low"] == "240.00"


@pytest.mark.parametrize(("suppliers", "given"), [("A", set()), ("AB", {"low_2", "second_low"})])
def test_minimums_count_suppliers_and_not_postings(suppliers, given):
    postings = [rack(name, "240", brand=brand) for name in suppliers for brand in ("branded", "unbranded")]
    assert {"low_2", "low_3", "second_low"} & contract(*postings)["TULSA-ULSD"].keys() == given


def test_one_suppliers_branded_and_unbranded_prices_can_be_the_lowest_two():
    figures = contract(rack("A", "240"), rack("A", "241", brand="branded"), rack("B", "250"))["TULSA-ULSD"]
    assert figures["low_2"] == "240.50"


def test_branded_and_unbranded_have_their_own_figures_and_minimums():
    figures = contract(rack("A", "240"), rack("B", "243"), rack("C", "250", brand="branded"))["TULSA-ULSD"]
    assert (figures["unbranded_average"], figures["unbranded_low_2"], figures["branded_low"]) == (
        "241.50",
        "241.50",
        "250.00",
    )
    assert not {"unbranded_low_3", "branded_low_2"} & figures.keys()


def test_one_suppliers_three_terminals_can_be_the_terminal_low_3():
    frozen = contract(*(rack("A", "240", site=site) for site in "XYZ"), rack("B", "246"), rack("C", "249"))
    assert (frozen["TULSA-ULSD-TERMINAL"]["low_3"], frozen["TULSA-ULSD"]["low_3"]) == ("240.00", "245.00")


def primary(terminal):
    return post(Sort.TERMINAL, place="TULSA", party="A", details={"terminal": terminal})


def test_standard_display_takes_the_primary_terminal():
    frozen = contract(rack("A", "240", site="X"), rack("A", "244", site="Y"), rack("B", "250"), primary("Y"))
    assert (frozen["TULSA-ULSD"]["mean"], frozen["TULSA-ULSD-TERMINAL"]["mean"], frozen.concerns) == (
        "247.00",
        "244.67",
        [],
    )


def test_without_a_primary_the_first_terminal_on_record_counts_and_is_flagged():
    frozen = contract(rack("A", "244", site="Y"), rack("A", "240", site="X"))
    assert (frozen["TULSA-ULSD"]["mean"], frozen.concerns) == ("244.00", ["no primary terminal"])


def test_no_terminal_stands_in_for_a_primary_that_is_out_of_product():
    out = rack("A", None, site="Y", tags="out-of-product")
    assert contract(rack("A", "240", site="X"), out, rack("B", "250"), primary("Y"))["TULSA-ULSD"]["mean"] == "250.00"


def test_gross_and_net_never_mix():
    frozen = contract(rack("A", "240"), rack("A", "238", basis="net"))
    assert (frozen["TULSA-ULSD"]["mean"], frozen["TULSA-ULSD-NET"]["mean"]) == ("240.00", "238.00")


@pytest.mark.parametrize("tag", ["out-of-product", "out-of-average"])
def test_tagged_posting_is_shown_and_not_counted(tag):
    frozen = contract(rack("A", "100", tags=tag), rack("B", "250"))
    assert (frozen["TULSA-ULSD"]["low"], frozen.concerns) == ("250.00", [tag.replace("-", " ")])
    assert contract(rack("A", "100", tags=tag))["TULSA-ULSD"]["mean"] is None


def test_void_uncovers_the_posting_before_and_withdrawal_ends_the_listing():
    earlier = rack("A", "240", "2026-03-02 12:00")
    assert contract(earlier, rack("A", "999", tags="void"))["TULSA-ULSD"]["mean"] == "240.00"
    assert contract(earlier, rack("A", None, tags="withdrawn")).priced == []


@pytest.mark.parametrize(("since", "concerns"), [("2026-03-01 10:00", ["unchanged"]), ("2026-03-01 10:01", [])])
def test_price_unchanged_for_48_hours_is_flagged_though_sent_again_and_still_counts(since, concerns):
    frozen = contract(rack("A", "239", "2026-02-27 18:00"), rack("A", "240", since), rack("A", "240.00"))
    assert (frozen.concerns, frozen["TULSA-ULSD"]["mean"]) == (concerns, "240.00")


@pytest.mark.parametrize(
    "postings",
    [
        [rack("A", "2.40")],
        [rack("A", "240"), rack("B", "240"), rack("C", "276.01")],
        [rack("A", "200", "2026-03-02 06:00"), rack("A", "230.01")],
    ],
    ids=["dollars for cents", "from the median", "from its last price"],
)
def test_posting_out_of_bounds_is_flagged(postings):
    assert contract(*postings).concerns == ["out of bounds"]


@pytest.mark.parametrize(
    ("code", "mean"), [("RACK-CONTRACT", "241.00"), ("RACK-CLOSING", "243.00"), ("RACK-CALENDAR-DAY", "245.00")]
)
def test_each_freeze_takes_what_is_in_effect_at_its_time(code, mean):
    times = ["03 09:00", "03 10:00", "03 10:01", "03 16:59", "03 18:00", "03 23:59", "04 00:00"]
    moves = [rack("A", 240 + step, f"2026-03-{time}") for step, time in enumerate(times)]
    assert Frozen(code, *moves)["TULSA-ULSD"]["mean"] == mean


def test_every_posting_is_used_outranked_or_excluded():
    account = contract(
        rack("A", "239", "2026-03-02 06:00"), rack("A", "240"), rack("B", "1", tags="out-of-average")
    ).outcome.account
    assert (account.used, account.outranked, account.excluded) == (1, 1, 1)


def test_racks_are_frozen_on_saturdays_and_holidays_and_close_at_two_on_a_holiday():
    assert due("RACK-CONTRACT", "2026-03-07", "2026-03-08", "2026-11-26") == ["2026-03-07", "2026-11-26"]
    rules = catalogue.market("RACK-CLOSING").on(TODAY)
    for moment in ("2026-11-26 14:00", "2026-11-28 16:59"):
        assert window(rules, eastern(moment).date(), Almanac()).closes == eastern(moment)


CARBON = post(Sort.CARBON, place="TULSA", product="ULSD", details={"car": "CA-CAR-DIESEL"})


def test_normalising_removes_the_assessed_cost_or_the_suppliers_own_from_those_who_include_it():
    postings = rack("A", "300"), rack("B", "331", tags="car-included"), rack("C", "333", details={"car": "31"})
    frozen = contract(*postings, CARBON, known("CA-CAR-DIESEL", "2026-03-02", "30"))
    assert [frozen["TULSA-ULSD-EXCAR"][name] for name in ("low", "high", "mean")] == ["300.00", "302.00", "301.00"]
    assert frozen["TULSA-ULSD-WITHCAR"]["mean"] == "331.33"  # 330, 331 and 333


def test_missing_carbon_cost_is_not_zero_and_holds_up_no_other_price():
    assert contract(rack("A", "300"), CARBON).priced == ["TULSA-ULSD", "TULSA-ULSD-TERMINAL"]


def closes(period, month, **by_day):
    return [known(f"RACK-CLOSING.{period}", f"2026-{month}-{day[1:]}", mean) for day, mean in by_day.items()]


WEEK = closes("TULSA-ULSD", "03", d06="240", d07="999", d09="241", d10="242", d11="244", d12="248")


def test_weekly_price_is_thursdays_close_and_the_average_runs_from_friday_without_saturday():
    frozen = Frozen("RACK-WEEKLY", *WEEK, *closes("TULSA-ULSD-NET", "03", d12="1"), day="2026-03-12")
    assert {period: frozen[period]["mean"] for period in frozen.priced} == {
        "TULSA-ULSD": "248",
        "TULSA-ULSD-5DAY": "243.00",
    }


def test_thanksgiving_week_is_frozen_on_wednesday_with_four_days():
    assert due("RACK-WEEKLY", "2026-11-18", "2026-11-19", "2026-11-25", "2026-11-26") == ["2026-11-19", "2026-11-25"]
    week = closes("TULSA-ULSD", "11", d20="240", d23="241", d24="242", d25="247")
    average = Frozen("RACK-WEEKLY", *week, day="2026-11-25")["TULSA-ULSD-5DAY"]
    assert (average["mean"], average["days"]) == ("242.50", "4")


def test_new_product_averages_only_the_days_that_it_has():
    frozen = Frozen("RACK-WEEKLY", *WEEK, *closes("TULSA-B5", "03", d11="250", d12="253"), day="2026-03-12")
    assert (frozen["TULSA-B5-5DAY"]["mean"], frozen.concerns) == ("251.50", ["few days"])


def test_week_that_lacks_a_whole_freeze_has_no_average():
    frozen = Frozen("RACK-WEEKLY", *WEEK[1:], day="2026-03-12")
    assert (frozen.priced, frozen.results[""].missing) == (["TULSA-ULSD"], (("RACK-CLOSING", date(2026, 3, 6)),))


def bottom_line(*prices):
    bought = [
        post(Sort.PURCHASE, price, "2026-03-03 08:00", place="TULSA", product="ULSD", party=price) for price in prices
    ]
    return Frozen(
        "BOTTOM-LINE-CONTRACT", *bought, known("RACK-CONTRACT.TULSA-ULSD-NET-TERMINAL", "2026-03-03", "245", "240.10")
    )


def test_bottom_line_is_the_lowest_purchase_rounded_against_the_net_terminal_low():
    figures = bottom_line("237.37", "239.00")["TULSA-ULSD"]
    assert (figures["mean"], figures["delta"]) == ("237.25", "-2.85")


def test_bottom_line_appears_only_below_the_low_and_on_spot_days():
    assert bottom_line("240.10").priced == bottom_line("241").priced == []
    assert due("BOTTOM-LINE-CONTRACT", "2026-03-06", "2026-03-07", "2026-11-26") == ["2026-03-06"]


@pytest.mark.parametrize(("high", "low", "correction"), [("40", "20", "5.18"), ("90", "70", "-3.45")])
def test_temperature_correction_is_factor_times_price_times_degrees_below_sixty(high, low, correction):
    weather = post(Sort.TEMPERATURE, when="2026-03-08 23:59:59", place="FARGO", details={"high": high, "low": low})
    saturday = known("RACK-CONTRACT.FARGO-UNL", "2026-03-07", "250")
    frozen = Frozen(
        "RACK-TEMPERATURE", weather, post(Sort.FACTOR, "0.00069", product="UNL"), saturday, day="2026-03-09"
    )
    assert frozen["FARGO-UNL"]["mean"] == correction  # 0.1725 a degree


def test_spot_replacement_is_the_last_spot_close_plus_the_costs_of_the_route():
    costs = {"spot": "USGC-ULSD.PROMPT", "line_loss": "0.2", "terminaling": "0.55", "trucking": "1"}
    route = post(Sort.ROUTE, "4.125", place="ATLANTA", product="ULSD", details=costs)
    spots = known("USGC-ULSD.PROMPT", "2026-03-06", "230"), known("USGC-ULSD.PROMPT", "2026-03-09", "999")
    assert Frozen("RACK-REPLACEMENT", route, *spots, day="2026-03-09")["ATLANTA-ULSD"]["mean"] == "235.88"
    assert Frozen("RACK-REPLACEMENT", route, day="2026-03-09").priced == []
