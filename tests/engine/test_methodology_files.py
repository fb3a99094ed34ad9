from datetime import date
from decimal import Decimal

import pytest

from assessor.engine.methodology_files import MethodologyError, parse, render
from tests.engine.making import market

HEAD = 'format = 1\ncode = "X"\nname = "X"\nunit = "$/bbl"\nvolume_unit = "bbl"\nzone = "UTC"\ncalendar = "US"\n'
RANGE = HEAD + 'method.name = "range"\n'


def test_file_keeps_its_date_and_its_numbers_exact():
    file = parse(RANGE + "effective = 2026-04-01\nrounding.step = 0.10")
    assert (file.effective, str(file.methodology.rounding.step)) == (date(2026, 4, 1), "0.10")
    assert parse(render(file.methodology, file.effective)) == file


def test_very_fine_step_is_written_out():
    fine = market(rounding={"step": Decimal("1E-8")})
    assert parse(render(fine)).methodology.model_dump(mode="json")["rounding"]["step"] == "0.00000001"


def test_float_is_refused():
    with pytest.raises(ValueError, match="given exactly"):
        market(rounding={"step": 0.1})


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("code = ", "not valid TOML"),
        (RANGE.replace("format = 1", "format = 2"), "format: "),
        (HEAD, "method: is missing"),
        (HEAD + 'method.name = "guess"', "method.name: must be one of"),
        (RANGE + "method.version = 2", "method.version: "),
        (RANGE + "method.margin = 2", "method.margin: is not a known key"),
        (RANGE + "screening.minimum_volume = -1", "screening.minimum_volume: should be greater than 0"),
        (RANGE + "rounding.step = nan", "rounding.step: "),
        (RANGE + "hours.closes = 1700", "hours.closes: must be written like"),
        (RANGE + "hours = {opens = 17:00:00, closes = 09:00:00}", "hours: closes must be after opens"),
        (RANGE + 'screening.off = ["void"]', "screening.off: "),
        (RANGE + 'periods = [{kind = "days", first = 1}]', "periods[1].last: is missing"),
        (RANGE + 'periods = [{kind = "month"}, {kind = "month"}]', "periods: each of several"),
        (RANGE + 'effective = "soon"', "effective: "),
        (RANGE.replace("UTC", "../Mars"), "zone: '../Mars' is not a time zone"),
        (RANGE.replace('"US"', '"MOON"'), "calendar: 'MOON'"),
        (HEAD + 'method = {name = "formula", value = "1 +"}', "method.value: expected a number"),
        (HEAD + 'method = {name = "formula", value = "vat"}', "no constant or working is named vat"),
        (HEAD + 'method = {name = "formula", value = "a", workings = [{name = "a", formula = "a"}]}', "before it is"),
        (HEAD + 'method.name = "curve"', "periods: a curve"),
    ],
)
def test_problem_names_the_key_and_the_cause(text, problem):
    with pytest.raises(MethodologyError) as raised:
        parse(text)
    assert problem in raised.value.problems[0]
