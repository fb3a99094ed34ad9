"""A unit stated anywhere is converted exactly once, or is a question."""

from decimal import Decimal

import pytest

from assessor.tables.price_units import find_unit
from assessor.tables.questions import Topic
from deals.references.sheet_rows import read_prices
from deals.sheets import mapping_files
from deals.sheets.price_units import converter
from tests.sheets.reading import as_file, mapping, read, reported

RB = "NYMEX-RB.M1,2026-05-12"
AS_RB = 'series = [{column = 2, symbol = "NYMEX-RB.M1"}]'
DEAL = "2026-05-12 10:00"


def means(content, settings=""):
    reading = read_prices(as_file(content), mapping(settings))
    assert (reading.questions, reading.problems) == ((), [])
    return [price.mean for row in reading.rows for price in row.prices]


@pytest.mark.parametrize(
    "heading",
    [
        "Price ($/gal)",
        "Price [USD/GAL]",
        "Settle, in dollars per gallon",
        "Settle (U.S. Dollars per Gallon)",
        "price_usd_per_gal",
        "price_usd_gal",
        "PriceUSDPerGallon",
        "$/gal price",
        "Price US$ / US gal",
        "Price per gallon ($)",
        "Price $ a gallon",
        "Close\n$/Gal.",
    ],
)
def test_dollars_a_gallon_in_any_spelling_become_cents_mapped_or_not(heading):
    text = f'symbol,date,"{heading}"\n{RB},2.4175\n'
    assert means(text) == means(text, "columns.price = 3") == [Decimal("241.75")]


@pytest.mark.parametrize("unit", ["cts/gal", "cpg", "¢/gal", "US cents per gallon", "USc/USG", "USd/gal", "c/gal"])
def test_a_price_in_its_own_unit_stands(unit):
    assert means(f"symbol,date,Price ({unit})\n{RB},241.75\n") == [Decimal("241.75")]


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (f"Futures in dollars per gallon\nsymbol,date,price\n{RB},2.4175\n", ""),
        (f"Units:,$/gal\n\nsymbol,date,price\n{RB},2.4175\n", ""),
        (f"symbol,date,price\n{RB},2.4175\n\nAll prices are in $/gal\n", ""),
        (f"symbol,date,price\n,,$/gal\n{RB},2.4175\n", ""),
        (f"symbol,date,price,units\n{RB},2.4175,$/GAL\n", ""),
        (f"symbol,date,price,ccy,uom\n{RB},2.4175,USD,Gallon\n", ""),
        (f"symbol,date,price,ccy,uom\n{RB},241.75,USD,cts/gal\n", ""),
        (f"symbol,date,price\n{RB},$2.4175/gal\n", ""),
        (f"symbol,date,price\n{RB},2.4175 USD/gal\n", ""),
        (f"symbol,date,price\n{RB},241.75 cpg\n", ""),
        (f"symbol,date,price ($/bbl)\n{RB},101.535\n", ""),  # 42 gallons
        (f"Prices in $/gal\nsymbol,date,price ($/gal),unit\n{RB},$2.4175,$/gal\n", ""),
        (f"Prices in $/gal\nsymbol,date,price (cts/gal)\n{RB},241.75\n", ""),
        (f"Gasoline settled at 2.41 $/gal\nsymbol,date,price\n{RB},241.75\n", ""),
        (f"symbol,date,price\n{RB},2.4175\n", 'constants.unit = "$/gal"'),
        ("date,NYMEX-RB.M1 ($/gal)\n2026-05-12,2.4175\n", ""),
        ("Date,Regular (Dollars per Gallon)\n2026-05-12,2.4175\n", AS_RB),
        ("Date,Regular\nyyyy-mm-dd,$/gal\n2026-05-12,2.4175\n", AS_RB),
        ("Key,X1\nDate,Regular (Dollars per Gallon)\n2026-05-12,2.4175\n", AS_RB.replace("2,", '"X1",')),
        ("Date,Regular ($/gal)\n2026-05-12,2.4175\n", AS_RB.replace("}", ", factor = 100}")),
        ("Date,Regular ($/gal)\n2026-05-12,2.4175\n", AS_RB.replace("}", ', unit = "$/gal", to_unit = "cts/gal"}')),
        ("Date,Regular\n2026-05-12,2.4175\n", AS_RB.replace("}", ', unit = "$/gal"}')),
    ],
)
def test_a_unit_stated_anywhere_is_converted_once(text, settings):
    assert means(text, settings) == [Decimal("241.75")]


@pytest.mark.parametrize(
    "text",
    [
        "Crude in $/bbl; products in $/gal\ndate,NYMEX-CL.M1,NYMEX-RB.M1\n2026-05-12,70,2.4\n",
        ",$/bbl,$/gal\ndate,NYMEX-CL.M1,NYMEX-RB.M1\n2026-05-12,70,2.4\n",
        f"symbol,date,price\nCrude ($/bbl)\nNYMEX-CL.M1,2026-05-12,70\nProducts ($/gal)\n{RB},2.4\n",
    ],
)
def test_each_series_takes_the_unit_that_is_its_own(text):
    assert means(text) == [70, 240]


def test_the_unit_of_one_end_of_a_range_is_that_of_the_other():
    assert means("symbol,date,low ($/gal),high\nUSGC-UNL.PROMPT,2026-05-12,2.40,2.42\n") == [241]


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (f"symbol,date,price\n{RB},$2.4175\n", ""),
        (f"symbol,date,price (USD)\n{RB},2.4175\n", ""),
        (f"Prices in dollars\nsymbol,date,price\n{RB},2.4175\n", ""),
        (f"Crude in $/bbl\nsymbol,date,price\n{RB},2.4175\n", ""),
        (f"symbol,date,price,description\n{RB},2.4175,Regular (Dollars per Gallon)\n", ""),
        (f"symbol,date,price,units\n{RB},2.4175,$/GAL\n", 'ignore = ["units"]'),
    ],
)
def test_a_unit_left_open_is_one_question_whose_answer_settles_it(text, settings):
    (question,) = read_prices(as_file(text), mapping(settings)).questions
    in_dollars, *_, as_they_stand = mapping_files.advice(question)
    assert question.topic is Topic.UNIT
    assert means(text, f"{settings}\n{in_dollars}") == [Decimal("241.75")]
    assert means(text, f"{settings}\n{as_they_stand}") == [Decimal("2.4175")]


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        (f"symbol,date,price (EUR/l)\n{RB},0.55\n", "", "marked EUR/l"),
        (f"symbol,date,price ($/mt)\n{RB},850\n", "", "marked $/mt"),
        (f"symbol,date,price ($/gal),unit\n{RB},2.4,cts/gal\n", "", "marked both"),
        ("Date,Regular (cts/gal)\n2026-05-12,241\n", AS_RB.replace("}", ", factor = 100}"), "multiplies by 100"),
        ("symbol,date,price (euros per dollar)\nFX-EURUSD,2026-05-12,0.85\n", "", "Invert"),
    ],
)
def test_a_unit_that_cannot_be_followed_is_a_problem(text, settings, cause):
    (problem,) = read_prices(as_file(text), mapping(settings)).problems
    assert cause in problem.cause


@pytest.mark.parametrize("heading", ["EUR/USD", "USD", "Dollars per euro"])
def test_an_exchange_rate_is_not_converted(heading):
    assert means(f"Date,{heading}\n2026-05-12,1.17\n", AS_RB.replace("NYMEX-RB.M1", "FX-EURUSD")) == [Decimal("1.17")]


@pytest.mark.parametrize(
    ("written", "unit", "price", "expected"),
    [
        ("EUR/1000 l", "EUR/l", "1650", "1.65"),
        ("R$ / litro", "BRL/m3", "5.5", "5500"),
        ("cents per lb", "$/lb", "25.5", "0.255"),
        ("$/therm", "$/MMBtu", "0.3", "3"),
        ("cpl", "CAD cts/l", "140.9", "140.9"),
    ],
)
def test_other_units_convert_exactly(written, unit, price, expected):
    assert converter(find_unit(written), unit)(Decimal(price)) == Decimal(expected)


@pytest.mark.parametrize("text", ["Times are CT", "Euro gasoil", "c/o Alder", "P/L", "FX-EURUSD", "Cent Oil", "Fee $5"])
def test_ordinary_words_are_no_unit(text):
    assert find_unit(text) is None


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (f"time,price ($/gal),volume\n{DEAL},-0.0325,25000\n", ""),
        (f"time,Diff in dollars per gallon,Lots in kb\n{DEAL},-0.0325,25\n", "columns = {price = 2, volume = 3}"),
        (f"time,price,volume\n,$/gal,kb\n{DEAL},-0.0325,25\n", ""),
        (f"Prices in $/gal; volumes in thousand barrels\ntime,price,volume\n{DEAL},-0.0325,25\n", ""),
        (f"time,price,unit,volume\n{DEAL},-0.0325,$/gal,25000\n", ""),
        (f"time,price,price unit,volume\n{DEAL},-0.0325,$/gal,25000\n", ""),
        (f"time,price,volume\n{DEAL},-$0.0325/gal,25000\n", ""),
        (f"time,price,volume\n{DEAL},-$0.0325,25000\n", 'units."cts/gal" = "$/gal"'),
    ],
)
def test_a_deal_is_converted_to_its_markets_unit(text, settings):
    (deal,) = reported(text, settings)
    assert (deal.terms.price, deal.terms.volume) == (Decimal("-3.25"), 25000)


def test_a_conversion_is_pointed_out():
    (note,) = read(f"time,price ($/gal),volume\n{DEAL},-0.0325,25000\n").notes
    assert note == "Prices in $/gal of column B (price ($/gal)) were converted to cts/gal."
