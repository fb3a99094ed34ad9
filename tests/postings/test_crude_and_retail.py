"""Crude postings, pump prices and volumes. Each figure is worked by hand from the rule."""

from decimal import Decimal

import pytest

from assessor.engine.freezes.gravity import EXAMPLE, Scale
from assessor.engine.postings import Sort
from tests.postings.making import Frozen, known, post
from tests.postings.test_racks import due


def crude(price, day, **more):
    return post(Sort.CRUDE, price, day, party="ALDER", product="WTI", **more)


@pytest.mark.parametrize(
    ("gravity", "deduction"),
    [("40", "0"), ("44.9", "0"), ("39.9", "0.02"), ("37", "0.06"), ("33.5", "0.325"), ("45.2", "0.045")],
)
def test_gravity_scale_deducts_tier_by_tier(gravity, deduction):
    assert Scale.parse(EXAMPLE).deduction(Decimal(gravity)) == Decimal(deduction)


@pytest.mark.parametrize("text", ["2 cents a degree", "below 40: 0.02 per 0", "below 45: 1 per 1; above 40: 1 per 1"])
def test_unclear_gravity_scale_is_refused(text):
    with pytest.raises(ValueError, match="gravity scale"):
        Scale.parse(text)


def test_crude_posting_stands_until_the_next_and_may_be_negative():
    frozen = Frozen("CRUDE-POSTED", crude("-37.63", "2026-01-05", details={"gravity": "40"}), crude("9", "2026-03-04"))
    assert (frozen["ALDER-WTI"]["mean"], frozen["ALDER-WTI"]["gravity"]) == ("-37.63", "40")


def test_monthly_average_weighs_every_calendar_day_and_is_due_on_the_third_business_day():
    assert due("CRUDE-MONTHLY", "2026-01-05", "2026-01-06", "2026-03-03", "2026-03-04") == ["2026-01-06", "2026-03-04"]
    moves = crude("60", "2026-01-30"), crude("63", "2026-02-06"), crude("70", "2026-02-27"), crude("99", "2026-03-01")
    assert (
        Frozen("CRUDE-MONTHLY", *moves, day="2026-03-04")["ALDER-WTI"]["mean"] == "62.9643"
    )  # 5, 21 and 2 days: 1763/28


def test_crude_posted_for_part_of_the_month_has_no_average():
    assert Frozen("CRUDE-MONTHLY", crude("63", "2026-02-02"), day="2026-03-04").priced == []


def pump(station, price, when="2026-03-03 06:00", place="TULSA", product="REGULAR"):
    return post(Sort.RETAIL, price, when, place=place, product=product, site=station)


def test_each_station_counts_once_and_coverage_is_over_24_48_and_72_hours():
    seen = [pump("1", "290.9", "2026-03-03 05:00"), pump("1", "299.9"), pump("2", "305.9", "2026-03-02 07:30")]
    seen += [
        pump("3", "309.9", "2026-03-02 07:29"),
        pump("4", "311.9", "2026-02-28 07:30"),
        pump("5", "250", "2026-02-20"),
    ]
    assert Frozen("RETAIL", *seen)["TULSA-REGULAR"] == {
        "low": "299.90",
        "high": "311.90",
        "mean": "306.90",
        "count": "4",
        "stations": "5",
        "coverage_24": "40.0",
        "coverage_48": "60.0",
        "coverage_72": "80.0",
    }


def test_cost_is_rack_freight_and_tax_and_margin_needs_a_recent_pump_price():
    terms = {"tax": "43.4", "rack": "TULSA", "rack_product": "UNL"}
    stations = [post(Sort.STATION, "3.5", place="TULSA", product="REGULAR", site=site, details=terms) for site in "12"]
    pumps = pump("1", "299.9"), pump("2", "299.9", "2026-02-27")
    frozen = Frozen("COST-PLUS", *stations, *pumps, known("RACK-CONTRACT.TULSA-UNL", "2026-03-03", "221.27"))
    assert (frozen["TULSA-REGULAR-1"]["mean"], frozen["TULSA-REGULAR-1"]["margin"]) == ("268.17", "31.73")
    assert "margin" not in frozen["TULSA-REGULAR-2"]


def test_trend_sets_the_basket_of_racks_beside_all_four_counties_stations():
    racks = [
        known(f"RACK-CONTRACT.{city}CA-CARBRFG-WITHCAR", "2026-03-03", mean)
        for city, mean in (("LOSANGELES", "330"), ("COLTON", "333"))
    ]
    pumps = [pump("1", "450", place=f"{county}CA") for county in ("LOSANGELES", "ORANGE", "RIVERSIDE", "SANBERNARDINO")]
    frozen = Frozen("SOCAL-TREND", *racks, *pumps, pump("2", "475", place="ORANGECA"), pump("3", "100"))
    assert [frozen[f"GASOLINE-{part}"]["mean"] for part in ("RACK", "RETAIL", "RACK-TO-RETAIL")] == [
        "331.50",
        "455.00",
        "123.50",
    ]
    assert Frozen("SOCAL-TREND", *racks, *pumps[1:]).priced == ["GASOLINE-RACK"]


def week(ending, *gallons, state="TX", retailers="ABCDEFGH"):
    """A site for each figure, each of another retailer. None is a site that did not report."""
    return [
        post(Sort.VOLUME, each, f"{ending} 23:59:59", place=state, product="GAS", party=retailers[site], site=str(site))
        for site, each in enumerate(gallons)
        if each is not None
    ]


def volumes(*weeks, stations=None, day="2026-03-09"):
    """The report of Monday 9 March is for the week ending 28 February."""
    census = [post(Sort.STATE, stations, "2014-01-01", place="TX", details={"region": "SOUTHWEST"})] if stations else []
    return Frozen("RETAIL-VOLUMES", *census, *(each for one in weeks for each in one), day=day)


def test_changes_are_same_store_by_average_by_median_and_by_site():
    now = week("2026-02-28", 110, 200, 270, 400, 600, 820)
    figures = volumes(now, week("2026-02-21", 100, 200, 300, 400, 500), week("2025-03-01", 100, 100, 200, 300, 300))[
        "TX-GAS"
    ]
    assert figures["mean"] == "400"  # with the new store
    assert [figures[f"week_{name}"] for name in ("change", "median_change", "site_change")] == [
        "5.33",
        "-10.00",
        "4.00",
    ]
    assert figures["year_change"] == "58.00"
    assert "month_change" not in figures


@pytest.mark.parametrize("before", ["2026-02-21", "2025-03-01"])
@pytest.mark.parametrize(("gallons", "mean"), [(250, "125"), (251, "100"), (25, "88"), (24, "100")])
def test_rise_over_150_or_fall_over_75_percent_is_left_out(before, gallons, mean):
    frozen = volumes(week(before, *[100] * 6), week("2026-02-28", *[100] * 5, gallons))
    assert (frozen["TX-GAS"]["mean"], "anomaly" in frozen.concerns) == (mean, mean == "100")


def test_week_belongs_to_the_month_and_year_in_which_it_ends():
    weeks = week("2014-12-27", *[90] * 5), week("2015-01-03", *[100] * 5), week("2015-01-10", *[120] * 5)
    frozen = volumes(*weeks, day="2015-01-20")  # the Monday was a holiday
    assert [frozen[f"TX-GAS{span}"]["mean"] for span in ("", "-MONTH", "-YEAR")] == ["120", "110", "110"]


def test_full_week_that_ends_on_another_day_goes_with_its_saturday():
    assert volumes(week("2026-02-28", *[100] * 4), week("2026-02-26", *[None] * 4, 150))["TX-GAS"]["mean"] == "110"


@pytest.mark.parametrize(
    ("gallons", "retailers", "stations", "is_published"),
    [
        ([100] * 6, "ABCDDD", 6, False),
        ([100, 100, 100, 100, 0], "ABCDE", 5, False),
        ([400, 150, 150, 150, 150], "ABCDE", 26, True),
        ([401, 150, 150, 150, 150], "ABCDE", 26, False),
        ([401, 150, 150, 150, 150], "ABCDE", 25, True),
        ([401, 150, 150, 150, 150], "ABCDE", None, False),
    ],
)
def test_state_needs_five_sources_and_20_percent_coverage_or_no_source_above_40(
    gallons, retailers, stations, is_published
):
    assert (
        "TX-GAS" in volumes(week("2026-02-28", *gallons, retailers=retailers), stations=stations).priced
    ) == is_published


def test_comparison_over_too_few_sources_is_withheld_though_the_week_is_not():
    assert "week_change" not in volumes(week("2026-02-28", *[100] * 5), week("2026-02-21", *[90] * 4))["TX-GAS"]


def test_withheld_state_counts_nationally_and_no_total_or_count_is_given():
    frozen = volumes(week("2026-02-28", *[100] * 5), week("2026-02-28", 160, state="OK"), stations=10)
    assert frozen.priced == ["ALL-STATES-GAS", "REGION-SOUTHWEST-GAS", "TX-GAS"]
    assert frozen["ALL-STATES-GAS"] == dict.fromkeys(("low", "high", "mean"), "110")
