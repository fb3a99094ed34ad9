from decimal import Decimal

import pytest

from assessor.tables.numbers import DecimalMark, NumberCell, decide_mark, read_number, read_percent, read_volume
from assessor.tables.questions import Topic, Undecided


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("-2.25", "-2.25"),
        ("+.5", "0.5"),
        ("71.125", "71.125"),
        ("(1.25)", "-1.25"),
        ("\u22121.25", "-1.25"),
        ("\uff0d\uff13\uff0e\uff15", "-3.5"),
        ("1.25-", "-1.25"),
        ("$0.50", "0.50"),
        ("-$0.50", "-0.50"),
        ("($1,250.50)", "-1250.50"),
        ("1.250,50 €", "1250.50"),
        ("1\u00a0250,5", "1250.5"),
        ("1'250.5", "1250.5"),
        ("1,250,000", "1250000"),
        ("12,50,000", "1250000"),
        ("0,125", "0.125"),
        ("2.5E+04", "25000"),
        ("-0.00", "0.00"),
    ],
)
def test_a_number_keeps_its_value_and_places_however_it_is_written(text, number):
    assert str(read_number(text)) == number


@pytest.mark.parametrize(
    "text",
    [
        *("", "-", ".", "NaN", "inf", "1e400", "1e-400", "1_000", "10k", "5%", "1\x00", "١٢", "1.2.3", "12,34,5"),
        *("--1", "(-1)", "(1", "1 2", "$1€", "2-3", "1/2", "0x10", "1" * 16, "1,25.0"),
    ],
)
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(ValueError, match=r"not a number|too large|decimal places"):
        read_number(text)


def test_a_lone_comma_before_three_digits_needs_a_mark():
    with pytest.raises(ValueError, match=r"Write 1250 or 1\.25"):
        read_number("1,250")
    assert read_number("1,250", DecimalMark.POINT) == 1250
    assert read_number("1,250", DecimalMark.COMMA) == Decimal("1.25")


def test_a_workbook_number_is_not_subject_to_the_mark():
    assert read_number(NumberCell("1.125"), DecimalMark.COMMA) == Decimal("1.125")


@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("25,000", 25000, ""),
        ("25k", 25000, ""),
        ("25 kb", 25000, "bbl"),
        ("12,5 KT", 12500, "mt"),
        ("2.5k bbls", 2500, "bbl"),
        ("1,050,000 gal", 1050000, "gal"),
        ("10 m3", 10, "m3"),
        ("1e3", 1000, ""),
    ],
)
def test_a_volume_comes_with_its_unit(text, number, unit):
    assert read_volume(text) == (number, unit)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("25.000", "two ways"),
        ("1,250k", "two ways"),
        ("25,00", "decimal point"),
        ("25 mb", "thousands to some"),
        ("25 lots", "not a known unit"),
        ("$25", "money"),
        ("0", "more than zero"),
        ("(25)", "more than zero"),
    ],
)
def test_a_doubtful_volume_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_volume(text)


def test_a_fraction_is_not_taken_for_a_percentage():
    assert read_percent("50 %") == read_percent("50") == 50
    with pytest.raises(ValueError, match="50%"):
        read_percent(NumberCell("0.5"))


def test_one_telling_value_decides_a_columns_mark():
    assert decide_mark(["1,250", "2,5"], "A") is DecimalMark.COMMA
    assert decide_mark(["1,250", "2.5"], "A") is DecimalMark.POINT


@pytest.mark.parametrize("values", [["1,250", "3"], ["2.5", "2,5"], ["2.5", "1.250.000"]])
def test_a_column_that_cannot_tell_its_mark_asks(values):
    with pytest.raises(Undecided) as doubt:
        decide_mark(values, "A")
    assert doubt.value.question.topic is Topic.DECIMAL_MARK
