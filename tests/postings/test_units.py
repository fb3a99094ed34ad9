"""A unit stated anywhere is converted once, or is a question. Each case is read in bulk and a row at a time."""

import json
from decimal import Decimal

import pytest

from assessor.tables.numbers import Amount
from assessor.tables.questions import Topic
from deals.postings import reading
from deals.postings.layouts import LAYOUTS
from deals.postings.models import Batch, Listing
from deals.postings.rows import RowBuilder
from deals.sheets.mapping import Series
from tests.desk import NEW_YORK, NOON, form_fields, words
from tests.postings.making import EVE, eastern
from tests.postings.test_bulk import RowByRow
from tests.postings.test_reading import WHO, read, said

LONG, WIDE = "City,Product,Time", "City,Time"
TULSA, ENID = f"Tulsa,ULSD,{EVE}", f"Enid,ULSD,{EVE}"


@pytest.fixture(params=["in bulk", "row by row"])
def either_way(request, monkeypatch):
    if request.param == "row by row":
        monkeypatch.setattr(reading, "GroupedSheet", RowByRow)


def prices(*lines, **mapping):
    return [float(price) for _, _, price in said(read(*lines, defaults=WHO, **mapping))]


@pytest.mark.parametrize(
    "lines",
    [
        (f"{LONG},Price ($/gal)", f"{TULSA},2.4105"),
        (f"{LONG},price_usd_per_gallon", f"{TULSA},2.4105"),
        (f"{LONG},Price in dollars per gallon", f"{TULSA},2.4105"),
        ("Rack prices (Dollars per Gallon)", f"{LONG},Price", f"{TULSA},2.4105"),
        (f"{LONG},Price", ",,,$/gal", f"{TULSA},2.4105"),
        (f"{LONG},Price,Unit", f"{TULSA},2.4105,USD/gal"),
        (f"{LONG},Price,Currency,UOM", f"{TULSA},2.4105,USD,gal"),
        (f"{LONG},Price", f"{TULSA},$2.4105/gal"),
        (f"{LONG},Price", f"{TULSA},241.05 cpg"),
        (f"{LONG},Price", f"{TULSA},2.4105", "All prices are in dollars per gallon"),
        ("Prices in $/gal", f"{LONG},Price ($/gal),Unit", f"{TULSA},$2.4105/gal,$/gal"),
        (f"{WIDE},ULSD ($/gal)", f"Tulsa,{EVE},2.4105"),
        (f"{WIDE},ULSD dollars per gallon", f"Tulsa,{EVE},2.4105"),
        (f"{WIDE},ULSD_USD_gal", f"Tulsa,{EVE},2.4105"),
        ("Prices in $/gal", f"{WIDE},ULSD", f"Tulsa,{EVE},2.4105"),
        (f"{WIDE},ULSD", ",,$/gal", f"Tulsa,{EVE},2.4105"),
        (f"{WIDE},ULSD,Unit", f"Tulsa,{EVE},2.4105,$/gal"),
        (f"{WIDE},ULSD", f"Tulsa,{EVE},2.4105 $/gal"),
    ],
)
def test_unit_is_converted_exactly_once_wherever_it_is_stated(either_way, lines):
    [(key, _, price)] = said(read(*lines, defaults=WHO))
    assert (key.split("/")[1], price) == ("ULSD", "241.05")


def test_each_section_keeps_the_unit_of_its_title(either_way):
    lines = f"{LONG},Price", "Prices in $/gal", f"{ENID},2.5", "Prices in cents per gallon", f"{TULSA},2.5"
    assert prices(*lines) == [250, 2.5]


def test_mapping_a_column_leaves_its_unit_in_force(either_way):
    assert prices(f"{LONG},Our figure $/gal", f"{TULSA},2.41", columns={"price": "Our figure $/gal"}) == [241]
    assert prices(f"{WIDE},D2 ($/gal)", f"Tulsa,{EVE},2.41", series=[Series(column=3, symbol="ULSD")]) == [241]


@pytest.mark.parametrize("converts", [{"factor": 100}, {"unit": "$/gal", "to_unit": "cts/gal"}])
def test_mapping_that_converts_is_not_converted_again(either_way, converts):
    series = [Series(column=3, symbol="ULSD", **converts)]
    assert prices(f"{WIDE},D2 ($/gal),Unit", f"Tulsa,{EVE},2.41,$/gal", series=series) == [241]


@pytest.mark.parametrize(
    "lines",
    [
        (f"{LONG},Price ($)", f"{TULSA},2.41"),
        (f"{LONG},Price", f"{TULSA},$2.41"),
        (f"{LONG},Price,Currency", f"{TULSA},2.41,USD"),
        (f"{LONG},Price,Remark", f"{TULSA},2.41,quoted in $/gal"),
        (f"{WIDE},Unl ($/gal),ULSD", f"Tulsa,{EVE},2.41,2.41"),
    ],
)
def test_unit_in_doubt_is_one_question_whose_answer_converts(either_way, lines):
    assert [each.topic for each in read(*lines, defaults=WHO).questions] == [Topic.UNIT]
    assert set(prices(*lines, units={"cts/gal": "$/gal"})) == {241}


def test_price_by_another_quantity_is_converted_once_a_person_agrees(either_way):
    lines = f"{LONG},Price ($/bbl)", f"{TULSA},101.241"
    [question] = read(*lines, defaults=WHO).questions
    assert prices(*lines, units={question.field: question.choices[0].value}) == [241.05]  # 42 gallons


def test_gas_by_the_cubic_metre_is_offered_to_be_left_out_of_a_survey_by_the_litre(either_way):
    lines = (
        "area,station,product,date,price,unit",
        "A,1,GNV,2026-03-02,4.59,R$ / m³",
        "A,1,S10,2026-03-02,6.1,R$ / litro",
    )
    [question] = (asked := read(*lines, sort="retail_BRL_l")).questions
    rules = asked.mapping.answered(question, question.choices[0].value).leave_out
    found = read(*lines, sort="retail_BRL_l", leave_out=rules)
    assert ([price for _, _, price in said(found)], [each.row for each in found.left_out]) == (["6.1"], [2])


def test_fault_of_every_row_is_one_question(either_way):
    found = read(f"{LONG},Price (EUR/l)", *(f"City {number},ULSD,{EVE},1.5" for number in range(50)), defaults=WHO)
    assert (len(found.questions), found.bad) == (1, [])


def test_builder_can_be_given_each_fields_unit_with_no_sheet():
    builder = RowBuilder(LAYOUTS["racks"], NEW_YORK, NEW_YORK, {"price": "$/gal"}, NOON)
    assert builder.saying({"price": Amount(Decimal("2.41"), "")}).value == 241


def test_row_that_contradicts_its_heading_or_is_in_another_currency_is_refused(either_way):
    found = read(f"{LONG},Price ($/gal),Unit", f"{TULSA},241,cts/gal", f"{ENID},0.6,EUR/l", defaults=WHO)
    assert ([each.row for each in found.bad], found.rows) == ([2, 3], [])


def test_euro_cents_and_prices_by_the_thousand_litres_become_euros_a_litre(either_way):
    lines = "area,station,product,date,price,unit", "A,1,E5,2026-03-02,179.9,ct/l", "A,2,E5,2026-03-02,1810,EUR/1000 l"
    assert [price for _, _, price in said(read(*lines, sort="retail_EUR_l"))] == ["1.799", "1.81"]


def test_blank_or_dot_is_no_price_and_is_reported(either_way):
    found = read(f"{LONG},Price", f"{TULSA},241", f"{ENID},.", f"Ada,ULSD,{EVE},", defaults=WHO)
    assert [(each.row, each.why) for each in found.skipped][1:] == [(3, "no price"), (4, "no price")]
    assert (len(said(found)), "Rows with no price, which post nothing: 2." in " ".join(found.notes)) == (1, True)
    found = read(f"{WIDE},ULSD,Unl", f"Tulsa,{EVE},241,.", f"Enid,{EVE},242,218", defaults=WHO)
    assert (len(said(found)), "Cells with no price, which post nothing: Unl 1." in found.notes) == (3, True)


def test_postcodes_flags_and_coordinates_are_not_products():
    lines = "area,station,date,Zone5,Open,lat,E5", "A,1,2026-03-02,6208,1,52.5,1.8", "A,2,2026-03-02,6000,0,52.6,1.9"
    assert [each.symbol for each in read(*lines, sort="retail_EUR_l").mapping.series] == ["E5"]


def test_mapped_celsius_and_litres_are_converted():
    lines = "city,date,High (C),Low (C)", "Fargo,2026-03-02,5,-3"
    [cargo] = read(*lines, sort="temperatures", columns={"high": 3, "low": 4}).rows
    assert json.loads(cargo.says.values[0].details) == {"high": "41", "low": "26.6"}
    lines = "retailer,state,station,product,week ending,Sold (litres)", "A,OK,1,Regular,2026-02-28,37854.11784"
    assert said(read(*lines, sort="volumes", columns={"gallons": 6}))[0][2] == "10000"


def amend_page(signed_in):
    editor, alder = signed_in("editor"), Listing.objects.get(party="Alder")
    return editor, f"{alder.url}amend/?effective={eastern(EVE).isoformat()}"


@pytest.mark.parametrize(
    ("typed", "question"),
    [("2.41", "2.41 is far from the market, near 241"), ("+5", "If you meant a move, type 245.00")],
)
def test_doubtful_amendment_is_asked_about_and_taken_when_sent_again(contract, signed_in, typed, question):
    editor, page = amend_page(signed_in)
    asked = editor.post(page, {"value": typed, "reason": "By phone"})
    assert question in words(asked)
    again = form_fields(asked, 'name="asked"')
    assert "far from the market" in words(editor.post(page, again | {"value": "24100"}))
    assert not Batch.objects.filter(intake=None).exists()
    assert editor.post(page, again).status_code == 302


def test_api_takes_a_doubtful_amendment_and_the_supervisor_sees_the_doubt(racks, contract, signed_in):
    route = f"/api/v1/postings/listings/{Listing.objects.get(party='Alder').pk}/amend/"
    change = {"effective": eastern(EVE), "value": "2.41", "tags": [], "reason": "By phone"}
    assert racks.api("editor").post(route, change).status_code == 201
    assert "2.41 is far from the market, near 241" in words(signed_in("supervisor").get("/postings/"))


def test_amendment_near_the_market_is_taken_at_once(contract, signed_in):
    editor, page = amend_page(signed_in)
    assert editor.post(page, {"value": "243.10", "reason": "By phone"}).status_code == 302
