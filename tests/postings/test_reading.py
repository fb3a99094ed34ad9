from datetime import UTC, datetime
from pathlib import Path

import pytest

from assessor.tables.files import File
from assessor.tables.questions import Unreadable
from deals.postings.layouts import LAYOUTS
from deals.postings.names import code_for
from deals.postings.reading import read_postings
from deals.sheets.mapping import Mapping
from tests.desk import NEW_YORK, NOON
from tests.postings.making import HEADINGS, row, sheet
from tests.tables.workbooks import xlsx

WHO = {"supplier": "Alder", "brand": "u", "basis": "gross"}


def read(*lines, sort="racks", defaults=None, fixes=None, **mapping):
    file = lines[0] if isinstance(lines[0], File) else sheet(*lines)
    return read_postings(LAYOUTS[sort], file, Mapping(**mapping), fixes or {}, defaults or {}, zone=NEW_YORK, now=NOON)


def said(reading):
    """Each posting's key, time and price."""
    assert reading.clean, (reading.questions, reading.problems)
    [cargo] = reading.rows
    who, when, says = ([column.values[at] for at in column.places] for column in (cargo.who, cargo.when, cargo.says))
    return sorted(
        ("/".join(name.code for name in a), b, c.value and str(c.value))
        for a, b, c in zip(who, when, says, strict=True)
    )


EVENING = datetime(2026, 3, 2, 23, tzinfo=UTC)
BOTH = [
    ("TULSAOK/ULSD/ALDER//unbranded/gross", EVENING, "241.05"),
    ("TULSAOK/UNL87/ALDER//unbranded/gross", EVENING, "218.4"),
]


def test_long_and_wide_files_in_cents_or_dollars_say_the_same():
    long = "Rack,ST,Grade,Effective Date,Effective Time,Price", "Tulsa,OK,ULSD,2 Mar 2026,6 pm,241.05"
    assert said(read(*long, "Tulsa,OK,Unl 87,2 Mar 2026,6 pm,218.4", defaults=WHO)) == BOTH
    wide = (
        "City;Effective;ULSD ($/gal);Unl 87 ($/gal);Premium ($/gal);Change",
        "Tulsa, OK;2026-03-02 18:00;2,4105;2,184;n/a;0,01",
    )
    reading = read(*wide, defaults=WHO)
    assert (said(reading), reading.ignored) == (BOTH, ("F (Change)",))


def test_workbook_is_read_like_a_text_file():
    cells = [["City", "Time", "ULSD", "Unl 87"], ["Tulsa OK", "2026-03-02 18:00", 241.05, 218.4]]
    assert said(read(xlsx(Racks=cells), defaults=WHO)) == BOTH


def test_default_fills_blanks_and_never_overrides_a_column():
    lines = "City,Product,G/N,Time,Price", "Tulsa,ULSD,N,2026-03-02 18:00,240", "Tulsa,ULSD,,2026-03-02 18:00,241"
    assert [(key.split("/")[-1], price) for key, _, price in said(read(*lines, defaults=WHO))] == [
        ("gross", "241"),
        ("net", "240"),
    ]


def test_times_are_in_the_mappings_zone_if_it_has_one():
    assert said(read(HEADINGS, row("A", "240", "2026-03-02 17:00"), zone="America/Chicago"))[0][1] == EVENING


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        (row("A", "24O"), "row 3, column H (price): '24O' is not a number."),
        (row("A", "", flags="out-of-average"), "row 3, column H (price): The price is missing."),
        (row("A", "€2.40"), "row 3, column H (price): The price is marked €, but the market is quoted in cts/gal."),
        (row("A", "240", basis="both"), "row 3, column F (basis): 'both' is neither gross nor net."),
        (row("A", "240", "2026-03-02"), "row 3, column G (time): It needs both a date and a time of day"),
        (row("A", "240", "2062-03-02 18:00"), "row 3, column G (time): That is more than 31 days ahead."),
        (row("A", "240", "2025-11-02 01:30"), "row 3, column G (time): 2025-11-02 01:30 came twice"),
        (row("A", "240", flags="out"), "row 3, column I (flags): 'out' is not among the flags"),
        (row("A", "240", city="東京"), "row 3, column B (city)"),
        (row("", "240"), "row 3, column A (supplier): The supplier is missing."),
    ],
)
def test_bad_row_is_named_with_its_column_and_cause_and_spoils_no_other(line, problem):
    reading = read(HEADINGS, row("B", "241"), line, row("C", "242"))
    assert [str(each)[: len(problem)] for each in reading.problems] == [problem]
    assert list(reading.rows[0].rows) == [2, 4]


def test_fix_replaces_a_cell_in_its_own_row_only():
    reading = read(
        HEADINGS, row("A", "240"), row("B", "240"), row("C", "24O"), fixes={(3, "price"): "241", (4, "price"): "242"}
    )
    assert [price for _, _, price in said(reading)] == ["240", "241", "242"]


def test_ambiguous_dates_and_unread_columns_that_matter_are_asked_about():
    assert read(HEADINGS, row("A", "240", "03/02/2026 18:00")).questions
    assert read(f"{HEADINGS},Status", row("A", "240") + ",Cancelled").questions


@pytest.mark.parametrize("heading", ["Price ($/bbl)", "Price (EUR/l)", "Price ($)"])
def test_unit_that_is_not_cents_or_dollars_a_gallon_is_refused(heading):
    assert not read(HEADINGS.replace("price", heading), row("A", "2.40")).clean


def test_celsius_is_not_taken_for_fahrenheit():
    assert read("city,date,High (C),Low (C)", "Fargo,2026-03-02,5,-3", sort="temperatures").questions


def test_two_columns_for_one_product_are_refused():
    with pytest.raises(Unreadable, match="same product"):
        read("City,Time,E-10,E10", "Tulsa,2026-03-02 18:00,240,241", defaults=WHO)


def test_codes_join_spellings_and_keep_grades_apart():
    assert code_for("St. Louis, MO") == code_for("ST LOUIS MO") == "STLOUISMO"
    assert len(set(map(code_for, ["RVP 7.8", "RVP 78", "87", "87+", "<15 ppm", ">15 ppm"]))) == 6


def test_product_column_keeps_its_unit_however_its_heading_and_figures_are_typed():
    lines = "City,Time,ULSD\uff08$/gal\uff09,Unl 87 cts/gal", "Tulsa OK,2026-03-02 18:00,2.4105,2.184E+02"
    assert said(read(*lines, defaults=WHO)) == BOTH
    with pytest.raises(Unreadable, match="unit in the heading"):
        read("City,Time,$ ULSD", "Tulsa,2026-03-02 18:00,2.41", defaults=WHO)


@pytest.mark.parametrize("name", ["rack-postings.csv", "rack-postings-wide.csv"])
def test_example_in_the_manual_is_read(name):
    file = File(name, (Path(__file__).parents[2] / "docs" / "examples" / name).read_bytes())
    assert said(read(file))
