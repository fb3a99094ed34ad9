import json
import re
from datetime import date
from graphlib import TopologicalSorter
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command

from assessor.engine.almanac import CALENDARS
from assessor.engine.describe import describe
from assessor.engine.errors import MethodologyError
from assessor.engine.graph import check_graph, in_order
from assessor.engine.methodology import Methodology
from assessor.engine.methodology_files import parse, render
from assessor.engine.schema.fields import market_of
from assessor.engine.schema.formulas import Need
from assessor.markets import catalogue
from tests.engine.making import TUESDAY

MARKETS = [market for report in catalogue.reports() for market in report.markets]
RULES = {market.code: market.on(TUESDAY) for market in MARKETS}
SERIES = {series.symbol: series.unit for series in catalogue.series()}


def test_codes_are_unique_across_reports_and_series():
    codes = [market.code for market in MARKETS] + [series.symbol for series in catalogue.series()]
    assert len(set(codes)) == len(codes)
    assert all(each.calendar in CALENDARS for each in (*catalogue.reports(), *catalogue.series()))


def test_unknown_market_is_a_key_error():
    with pytest.raises(KeyError):
        catalogue.market("NOWHERE")


def test_every_market_is_found_by_its_code_and_can_be_described():
    for market in MARKETS:
        assert market.section
        assert catalogue.market(market.code) is market
        for _, methodology in market.versions:
            assert methodology.specification
            assert all(label and text for section in describe(methodology) for label, text in section.rows)


def test_one_market_of_each_shape_survives_storage_and_export():
    def shape(keys):
        return tuple((key, shape(value)) for key, value in keys.items()) if isinstance(keys, dict) else None

    every = (methodology for market in MARKETS for _, methodology in market.versions)
    for methodology in {shape(each.model_dump(exclude_defaults=True)): each for each in every}.values():
        stored = json.dumps(methodology.model_dump(mode="json"), sort_keys=True)
        for copy in (Methodology.model_validate(json.loads(stored)), parse(render(methodology)).methodology):
            assert json.dumps(copy.model_dump(mode="json"), sort_keys=True) == stored


def test_catalogue_names_only_its_own_symbols_and_has_no_cycle():
    for market in RULES.values():
        named = {*map(market_of, market.reads()), *market.log_markets}
        check_graph(market, SERIES, [RULES[code] for code in named if code in RULES])
    assert len(in_order(RULES.values())) == len(MARKETS)


def test_differential_is_in_the_unit_of_its_references_and_average_in_that_of_its_prices():
    units = {symbol: rules.unit for rules in RULES.values() for symbol in rules.symbols} | SERIES
    for rules in RULES.values():
        read = rules.reads() if rules.method_name == "average" else rules.reference_months
        assert {units[symbol] for symbol in read} <= {rules.unit}, rules.code


def test_average_has_the_periods_of_the_market_that_it_averages_period_by_period():
    for rules in RULES.values():
        if rules.method_name == "average" and rules.method.of.endswith(".*"):
            assert rules.periods == RULES[market_of(rules.method.of)].periods, rules.code


def test_no_two_reports_wait_for_each_other():
    reads = {
        report.code: {
            catalogue.market(code).report
            for market in report.markets
            for use in RULES[market.code].uses()
            if use.need is not Need.EARLIER and (code := market_of(use.symbol)) in RULES
        }
        - {report.code}
        for report in catalogue.reports()
    }
    TopologicalSorter(reads).prepare()


def test_page_on_the_catalogue_counts_each_report_and_names_each_unset_constant():
    page = (Path(__file__).parents[2] / "docs/catalogue.md").read_text()
    rows = re.findall(r"^\| `([A-Z-]+)` \| (\d+) \| (\d+) \| (\d+) \|", page, re.MULTILINE)
    counted = {}
    for report in catalogue.reports():
        rules = [RULES[market.code] for market in report.markets]
        unset = sum(bool(each.unset_constants(TUESDAY)) for each in rules)
        counted[report.code] = (len(rules), sum(len(each.symbols) for each in rules), unset)
    assert {code: tuple(map(int, counts)) for code, *counts in rows} == counted
    assert f"{len(MARKETS):,} markets with {sum(len(each.symbols) for each in RULES.values()):,} symbols" in page
    assert [name for each in RULES.values() for name in each.unset_constants(TUESDAY) if f"`{name}`" not in page] == []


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
        catalogue.read_report(REPORT.replace("{port.least}", "{port.most}")).markets[0].on(TUESDAY)


LISTS = """
format = 1
report = { code = "R", name = "R", calendar = "US", zone = "UTC", deadline = 18:00:00 }
lists.port = { A = { grades = "*" }, B = { grades = ["Y"] } }
lists.grade = { X = { cost = 2 }, Y = { cost = "unset" } }

[[markets]]
code = "{port.code}-{grade.code}"
name = "Fuel"
unit = "$/mt"
method = { name = "formula", value = "cost" }
constants = [{ name = "cost", value = "{grade.cost}", source = "A tariff" }]
each = { port = "*", grade = "{port.grades}" }
"""


def test_axis_may_take_from_a_list_what_an_earlier_one_names_and_leave_a_constant_unset():
    unset = {
        market.code: market.on(TUESDAY).unset_constants(TUESDAY) for market in catalogue.read_report(LISTS).markets
    }
    assert unset == {"A-X": (), "A-Y": ("cost",), "B-Y": ("cost",)}
    with pytest.raises(MethodologyError, match="the list grade has no Z"):
        catalogue.read_report(LISTS.replace('["Y"]', '["Z"]'))


def test_command_lists_the_catalogue_without_a_database():
    def listing(*options):
        call_command("markets", *options, stdout=(output := StringIO()))
        return output.getvalue()

    row = next(row for row in json.loads(listing("--format", "json")) if row["code"] == "MB-PROPANE-TET")
    assert (row["report"], row["method"], row["unit"]) == ("US-NGL", "range", "cts/gal")
    assert row["periods"] == ["ANY", "PROMPT", "OUT"]
    assert len(listing().splitlines()) == len(MARKETS) + 1
