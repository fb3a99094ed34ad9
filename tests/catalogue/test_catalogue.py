import json
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command

from assessor.engine.almanac import CALENDARS
from assessor.engine.describe import describe
from assessor.engine.errors import MethodologyError
from assessor.engine.graph import check_graph, in_order
from assessor.engine.methodology import Methodology
from assessor.engine.methodology_files import parse, render
from assessor.markets import catalogue
from tests.engine.making import MONDAY, TUESDAY, at, deal, known, listed, price, run

MARKETS = [market for report in catalogue.reports() for market in report.markets]
every_market = pytest.mark.parametrize("market", MARKETS, ids=lambda market: market.code)


def test_codes_are_unique_across_reports_and_series():
    codes = [market.code for market in MARKETS] + [series.symbol for series in catalogue.series()]
    assert len(set(codes)) == len(codes)
    assert all(each.calendar in CALENDARS for each in (*catalogue.reports(), *catalogue.series()))


def test_unknown_market_is_a_key_error():
    with pytest.raises(KeyError):
        catalogue.market("NOWHERE")


@every_market
def test_market_survives_storage_and_export_and_can_be_described(market):
    assert market.section
    for _, methodology in market.versions:
        stored = json.dumps(methodology.model_dump(mode="json"), sort_keys=True)
        for copy in (Methodology.model_validate(json.loads(stored)), parse(render(methodology)).methodology):
            assert json.dumps(copy.model_dump(mode="json"), sort_keys=True) == stored
        assert all(label and text for section in describe(methodology) for label, text in section.rows)


def test_catalogue_names_only_its_own_symbols_and_has_no_cycle():
    methodologies = [market.on(TUESDAY) for market in MARKETS]
    for methodology in methodologies:
        check_graph(methodology, [series.symbol for series in catalogue.series()], methodologies)
    assert len(in_order(methodologies)) == len(MARKETS)


@every_market
def test_market_gets_a_price_on_an_ordinary_day(market):
    methodology = market.on(TUESDAY)
    if methodology.is_freeze:  # tests/postings has their ordinary days
        return
    things = [known(symbol, day, 100) for symbol in methodology.reads() for day in (MONDAY, TUESDAY)]
    if methodology.log_market:
        struck = at(methodology.hours.closes.isoformat(), methodology.zone)
        delivery = "2026-03-03 2026-03-03" if methodology.by_delivery_day else None
        things.append(deal(struck, 1, methodology.screening.minimum_volume or 1, delivery=delivery))
    result = run(methodology, *things).results[0]
    assert result.basis in ("deals", "formula"), result.problem


@pytest.mark.parametrize(
    ("code", "day", "prices", "expected"),
    [
        ("BZ-CHINA-PARITY", TUESDAY, {"BZ-CHINA": "5000", "FX-USDCNY": "6.9125"}, "615.01"),
        ("AG-NAPHTHA-LR1", TUESDAY, {"JAPAN-NAPHTHA": "347.25 349.25", "FREIGHT-AG-JAPAN-LR1": "27.225"}, "321.05"),
        ("SING-NAPHTHA", TUESDAY, {"JAPAN-NAPHTHA-OSN.C1": "349 349.5", "FREIGHT-SING-JAPAN-MR": "19.118"}, "36.63"),
        (
            "TAIWAN-JET",
            TUESDAY,
            {"SING-JET": "124.56", "SING-JET-PREMIUM": "0.85", "TAIWAN-JET-PREMIUM": "1"},
            "124.71",
        ),
        ("CA-CAR-REGULAR-SUMMER", TUESDAY, {"CCA-CURRENT.PROMPT": "100"}, "80.59"),
        ("CA-LCFS-GASOLINE", "2024-06-04", {"CA-LCFS": "100"}, "16.507"),
        ("US-RVO", "2024-06-04", {f"RIN-D{n}.CURRENT": "100" for n in (3, 4, 5, 6)}, "12.5"),
        (
            "MB-PROPANE-AGG",
            TUESDAY,
            {"MB-PROPANE-TET.ANY": "70 71", "MB-PROPANE-NONTET.ANY": "70 71", "MB-PROPANE-OTHER.ANY": "70 72"},
            "70.6665",
        ),
    ],
)
def test_formula_gives_the_figure_worked_from_its_definition(code, day, prices, expected):
    supplied = [known(symbol, day, *ends.split()) for symbol, ends in prices.items()]
    assert price(listed(code), *supplied, day=day).mean == Decimal(expected)


REPORT = """
format = 1
report = { code = "R", name = "R", calendar = "US", zone = "UTC", deadline = 18:00:00 }
defaults = { unit = "$/mt", volume_unit = "mt", method.name = "range", hours.opens = 09:00:00 }
templates.late.hours.closes = 17:00:00

[[markets]]
code = "{port.code}-{grade.code}"
name = "Fuel"
screening.minimum_volume = "{port.least}"
each.port = [{ code = "A", least = 5, use = ["late"] }, { code = "B", least = 7, set.calendar = "UK" }]
each.grade = [{ code = "X" }, { code = "Y" }]
changes = [{ effective = 2024-11-01, screening.maximum_volume = 9 }]
"""


def test_family_is_every_combination_over_the_defaults_and_templates():
    markets = {market.code: market.on(TUESDAY) for market in catalogue.read_report(REPORT).markets}
    assert list(markets) == ["A-X", "A-Y", "B-X", "B-Y"]
    assert (markets["A-Y"].hours.opens.hour, markets["A-Y"].hours.closes.hour) == (9, 17)
    assert (markets["B-X"].screening.minimum_volume, markets["B-X"].calendar) == (7, "UK")


def test_change_is_a_new_version_from_its_date():
    market = catalogue.read_report(REPORT).markets[0]
    assert [effective for effective, _ in market.versions] == [None, date(2024, 11, 1)]
    assert [market.on(day).screening.maximum_volume for day in (date(2024, 10, 31), date(2024, 11, 1))] == [None, 9]


def test_unfilled_placeholder_is_refused():
    with pytest.raises(MethodologyError, match=r"nothing fills \{port.most\}"):
        catalogue.read_report(REPORT.replace("{port.least}", "{port.most}"))


def test_command_lists_the_catalogue_without_a_database():
    def listing(*options):
        call_command("markets", *options, stdout=(output := StringIO()))
        return output.getvalue()

    row = next(row for row in json.loads(listing("--format", "json")) if row["code"] == "MB-PROPANE-TET")
    assert (row["report"], row["method"], row["unit"]) == ("US-NGL", "range", "cts/gal")
    assert row["periods"] == ["ANY", "PROMPT", "OUT"]
    assert len(listing().splitlines()) == len(MARKETS) + 1
