from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessor.engine.almanac import Almanac, MovedRoll
from assessor.engine.errors import MethodologyError
from assessor.engine.formulas.parser import FormulaError, parse_formula
from assessor.engine.graph import check_graph, in_order
from tests.engine.making import MONDAY, TUESDAY, known, listed, market, price

PRICES = (
    known("A-1.M1", TUESDAY, "10", "14", delivery_start=date(2026, 3, 16), delivery_end=date(2026, 3, 31)),
    known("A-1.M1", MONDAY, "9"),
    known("A-1.M1", "2026-02-27", "8"),
    known("FX-EURUSD", TUESDAY, "1.25"),
    known("FX-EURCNY", TUESDAY, "8.75"),
)


def formula(text, **keys):
    return market(method={"name": "formula", "value": text}, **keys)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2 * 3 - 4 - 1", "2"),
        ("12 / 3 / 2", "2"),
        ("-2 ^ 2", "-4"),
        ("2 ^ 3 ^ 2", "512"),
        ("16 ^ 1.25", "32"),
        ("2 ^ -1", "0.5"),
        ("[A-1.M1] - [A-1.M1].low", "2"),
        ("max(1, abs(-7), min(9, 3)) + mean(1, 2)", "8.5"),
        ("round(1.125, 0.25)", "1.25"),
        ("if([A-1.M1].high >= 14, 1, [ABSENT])", "1"),
        ("previous([A-1.M1]) + previous([A-1.M1], 2)", "17"),
        ("on([A-1.M1].high, '2026-02-27')", "8"),
        ("day() + month() + days_in_month()", "37"),
        ("days_within([A-1.M1], 25, 40)", "4"),
        ("convert(100, 'cts/gal', '$/bbl')", "42"),
        ("convert(70, 'CNY/mt', '$/kg')", "0.01"),
        ("[FX-USDEUR]", "0.8"),
        ("[FX-USDCNY]", "7"),
        ("0.00005 / 3 * 3", "0.0001"),
    ],
)
def test_formula_has_its_arithmetic_value(text, expected):
    assert price(formula(text), *PRICES).mean == Decimal(expected)


def test_weight_and_volume_convert_by_the_markets_density():
    assert price(formula("convert(90, '$/mt', '$/bbl')", barrels_per_tonne=9)).mean == 10
    with pytest.raises(ValueError, match="barrels_per_tonne"):
        formula("convert(90, '$/mt', '$/bbl')")


@pytest.mark.parametrize(
    "text", ["1 / 0", "(-8) ^ 0.5", "9 ^ 9 ^ 9", "10 ^ 20", "round(1, 0)", "0 ^ -1", "[A-1.M1].last"]
)
def test_formula_without_a_value_gives_no_price(text):
    assert price(formula(text), *PRICES).basis == "none"


@pytest.mark.parametrize(
    "text", ["", "1 +", "1 2", "__import__('os')", "exec(1)", "[a]", "[A].colour", "min(1)", "(" * 99 + "1", "1,000"]
)
def test_unreadable_formula_is_refused(text):
    with pytest.raises(FormulaError):
        parse_formula(text)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.sampled_from([*"+-*/^(),<.0 2", "[A-1.M1]", "min(", "round(", "if(", "previous(", "99"]), max_size=9)
)
def test_any_text_is_either_refused_or_assessed(pieces):
    try:
        methodology = formula("".join(pieces))
    except ValueError:
        return
    assert price(methodology, *PRICES).basis in ("formula", "none")


def test_workings_too_deep_to_work_out_are_refused():
    workings = [{"name": f"w{n + 1}", "formula": f"w{n}" + " + 1" * 100} for n in range(9)]
    with pytest.raises(ValueError, match="steps follow one from another"):
        market(method={"name": "formula", "value": "w9", "workings": workings}, constants=[{"name": "w0"}])


def test_every_missing_price_is_named_at_once():
    assert price(formula("[X] + 2 * previous([Y])")).missing == (("X", TUESDAY), ("Y", MONDAY))


def test_latest_price_stands_in_and_says_so():
    result = price(formula("latest([HIRE])"), known("HIRE", MONDAY, "5"))
    assert result.mean == 5
    assert "2 Mar 2026" in result.statement


def test_constant_is_the_one_in_force_and_an_outdated_one_says_so():
    years = [{"name": "share", "value": 1, "year": 2024}, {"name": "share", "value": 2, "year": 2025}]
    dated = formula("share", constants=years)
    assert (price(dated, day="2024-12-31").mean, price(dated, day="2024-12-31").warnings) == (1, ())
    assert (price(dated).mean, "2025" in price(dated).warnings[0]) == (2, True)
    assert price(dated, day="2023-06-01").basis == "none"


def test_unset_constant_gives_no_price_and_says_who_must_set_it():
    unset = formula("tariff * 2", constants=[{"name": "tariff"}])
    assert "The desk must set the constant tariff" in price(unset).problem
    assert unset.unset_constants(TUESDAY) == ("tariff",)


def test_exchange_rate_is_rolled_over_only_on_its_banks_holiday():
    rate = known("FX-EURUSD", "2026-04-02", "1.25")
    easter_monday = price(formula("[FX-EURUSD]"), rate, day="2026-04-06")
    assert easter_monday.mean == Decimal("1.25")
    assert "bank holiday" in easter_monday.statement
    assert price(formula("[FX-EURUSD]"), rate, day="2026-04-07").missing == (("FX-EURUSD", date(2026, 4, 7)),)


def test_substitute_settlement_shows_through_a_derived_price():
    assert price(formula("[X]"), known("X", TUESDAY, "1", substitute=True)).substitute


def test_unknown_symbol_is_refused():
    with pytest.raises(MethodologyError, match="NOWHERE: there is no such symbol"):
        check_graph(formula("[NOWHERE] + [FUT] * [FX-GBPJPY]"), ["FUT"], [])


def test_same_day_cycle_is_refused_and_an_earlier_date_is_not():
    others = [formula("[C]", code="B"), formula("[TEST]", code="C")]
    with pytest.raises(MethodologyError, match="TEST -> B -> C -> TEST"):
        check_graph(formula("[B]"), [], others)
    check_graph(formula("previous([B]) + previous([TEST])"), [], others)


def test_period_that_another_market_reads_cannot_be_taken_away():
    with pytest.raises(MethodologyError, match=r"B reads TEST\.M1"):
        check_graph(market(), ["TEST.M1"], [formula("[TEST.M1]", code="B")])


def test_markets_come_after_those_they_read():
    codes = ["BZ-KOREA-MARKER-MONTH", "BZ-KOREA-MARKER", "BZ-KOREA"]
    assert [each.code for each in in_order(map(listed, codes))] == codes[::-1]


def test_siblings_that_read_each_other_are_no_cycle():
    siblings = [listed("USGC-HSVGO-BARGE"), listed("USGC-LSVGO-BARGE")]
    assert in_order(siblings) == in_order(siblings[::-1])
    assert siblings[0].requires() == {"NYMEX-CL.M1", "NYMEX-CL.M2"}
    assert "USGC-LSVGO-BARGE.PROMPT" in siblings[0].reads()


@pytest.mark.parametrize(("moved", "warned"), [("TET", ["TET"]), ("TET AGG", ["NONTET", "OTHER"]), ("", [])])
def test_aggregate_warns_of_a_part_that_a_moved_roll_has_put_on_another_month(moved, warned):
    day, parts = date(2026, 3, 30), []
    for name in ("TET", "NONTET", "OTHER"):
        first, last = (
            (date(2026, 4, 1), date(2026, 4, 30)) if name in moved.split() else (date(2026, 3, 1), date(2026, 3, 31))
        )
        figures = {"delivery_start": first, "delivery_end": last}
        parts.append(known(f"MB-PROPANE-{name}.ANY", day, "70", **figures))
    almanac = Almanac(rolls=[MovedRoll(f"MB-PROPANE-{name}", date(2026, 4, 1), day) for name in moved.split()])
    result = price(listed("MB-PROPANE-AGG"), *parts, day=day, almanac=almanac)
    assert result.mean == 70
    assert [each.split()[0] for each in result.warnings] == [f"MB-PROPANE-{name}.ANY" for name in warned]
