"""Invented surveys in the layouts of other countries, from the upload to a released price."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessor.engine.postings import Sort
from assessor.markets import catalogue
from assessor.markets.actions import set_grant
from assessor.markets.models import Market
from deals.postings import actions
from deals.postings.models import Listing, Posting
from deals.postings.names import LONGEST, name_of
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.corrections.models import Category
from tests.audit.tampering import findings
from tests.compliance.packing import checked, make
from tests.desk import TODAY, form_fields, refused, words
from tests.postings.making import load, row, sheet

CLOSED = datetime(2026, 3, 3, 23, 30, tzinfo=UTC)
LONG_TOWN = "Sant Pere de la Vall dels Tres Rius i de les Set Fonts del Cami Vell de Muntanya"
UUID = "0b5f6c1e-7d2a-4c3b-9e4f-00000000000"

BRAZIL = (
    "Regiao - Sigla;Estado - Sigla;Municipio;Revenda;CNPJ da Revenda;Nome da Rua;Numero Rua;Complemento;Bairro;Cep;"
    "Produto;Data da Coleta;Valor de Venda;Valor de Compra;Unidade de Medida;Bandeira",
    "NE;BA;VILA AZUL;POSTO UM; 11.111.111/0001-11;RUA DA CANCELA;10;;CANCELA;40000-100;"
    "GASOLINA;25/02/2026;6,19;;R$ / litro;BRANCA",
    "NE;BA;VILA AZUL;DOIS; 22.222.222/0001-22;RUA B;S/N;;CENTRO;40000-200;GASOLINA;27/02/2026;6,3;;R$ / litro;SOL",
    "NE;BA;VILA AZUL;POSTO TRES; 33.333.333/0001-33;RUA C;7;;CENTRO;40000-300;GASOLINA;03/03/2026;6,45;;R$ / litro;SOL",
    "NE;BA;VILA AZUL;VELHO; 44.444.444/0001-44;RUA D;9;;CENTRO;40000-400;GASOLINA;20/02/2026;5,00;;R$ / litro;SOL",
)
GERMANY = (
    "date,station_uuid,city,post_code,diesel,e5,e10,dieselchange,e5change,e10change",
    f"2026-03-03 06:01:07+01,{UUID}1,Neustadt,01067,1.659,1.799,1.739,1,1,1",
    f"2026-03-03 07:15:00+01,{UUID}1,Neustadt,01067,1.649,1.799,1.739,1,0,0",
    f"2026-03-03 07:20:00+01,{UUID}2,Neustadt,10115,1.689,1.819,0.000,1,1,2",
)
WESTERN_AUSTRALIA = (
    "PUBLISH_DATE,TRADING_NAME,BRAND_DESCRIPTION,PRODUCT_DESCRIPTION,PRODUCT_PRICE,ADDRESS,LOCATION,POSTCODE,"
    "AREA_DESCRIPTION,REGION_DESCRIPTION",
    "28/02/2026,Wattle Creek Roadhouse and General Store,Sun,ULP,183.90,1 Main Rd,WATTLE,6208,Riverside,South",
    "02/03/2026,Wattle Creek Roadhouse and General Store North,Sun,ULP,179.50,9 Main Rd,WATTLE,6208,Riverside,South",
)
NEW_SOUTH_WALES = (
    "ServiceStationName,Address,Suburb,Postcode,Brand,FuelCode,PriceUpdatedDate,Price",
    'Sun Gumtree,"1 High St, Gumtree",Gumtree,2000,Sun,E10,2026-03-02 09:15:00,171.9',
    'Moon Gumtree,"5 High St, Gumtree",Gumtree,2000,Moon,E10,2026-03-02 10:00:00,175.5',
)
SPAIN = (
    "IDEESS;Municipio;Código postal;Dirección;Margen;Longitud;Latitud;Toma de datos;Precio gasolina 95 E5;"
    "Precio gasóleo A;% bioalcohol;Rótulo",
    f"101;{LONG_TOWN};08001;CALLE CANCELA, 1;D;2,17;41,38;27/02/2026 09:30;1,559;1,459;0,0;SOL",
    f"102;{LONG_TOWN};08002;CALLE MAYOR, 2;I;2,18;41,39;28/02/2026 10:00;1,6;;0,0;LUNA",
)
FRANCE = (
    "pdv_id;cp;pop;adresse;ville;prix_maj;prix_id;prix_valeur;prix_nom",
    "1000001;01000;R;1 rue Haute;Villeneuve;2026-03-02T08:00:00;1;1.72;Gazole",
    "1000002;01000;A;2 rue Basse;Villeneuve;2026-03-02T09:00:00;1;1.699;Gazole",
)
ITALY = (
    "Estrazione del 2026-03-03",
    "idImpianto;descCarburante;prezzo;isSelf;dtComu",
    "501;Benzina;1.799;1;28/02/2026 07:30:00",
    "501;Benzina;2.01;0;28/02/2026 07:30:00",
    "502;Benzina;1.821;1;27/02/2026 19:00:10",
)


def survey(desk, code, unit, zone="UTC", alerts=None, **statistic):
    method = {"name": "postings", "statistic": {"kind": "retail", "counts_hours": 168, **statistic}}
    keys = {"submit_any_time": False, "hours": {"closes": "18:00:00"}, "rounding": {"mean": {"step": "0.001"}}}
    desk.add_market(code, unit=unit, zone=zone, method=method, alerts=alerts or {}, **keys)


def released(desk, travel, code):
    travel.move_to(CLOSED)
    prices = desk.publish(desk.day(code, TODAY))
    return {each.period: tuple(map(float, (each.low, each.high, each.mean))) for each in prices}


def send(desk, lines, **more):
    file = SimpleUploadedFile("survey.csv", "\n".join(lines).encode())
    return desk.api("editor").post("/api/v1/postings/", {"sort": "retail", "file": file, **more}, format="multipart")


@pytest.mark.parametrize(
    ("lines", "unit", "zone", "area", "expected"),
    [
        # (6.19 + 6.30 + 6.45) / 3 = 6.31333; the fourth is older than a week
        (BRAZIL, "BRL/l", "America/Sao_Paulo", "", {"VILAAZULBA-GASOLINA": (6.19, 6.45, 6.313)}),
        (
            GERMANY,
            "EUR/l",
            "Europe/Berlin",
            "",
            {
                "NEUSTADT-DIESEL": (1.649, 1.689, 1.669),
                "NEUSTADT-E5": (1.799, 1.819, 1.809),
                "NEUSTADT-E10": (1.739, 1.739, 1.739),
            },
        ),
        (WESTERN_AUSTRALIA, "cts/l", "UTC", "", {"RIVERSIDE-ULP": (179.5, 183.9, 181.7)}),
        (NEW_SOUTH_WALES, "cts/l", "UTC", "", {"GUMTREE-E10": (171.9, 175.5, 173.7)}),
        (FRANCE, "EUR/l", "Europe/Paris", "", {"VILLENEUVE-GAZOLE": (1.699, 1.72, 1.71)}),  # 1.7095
        (
            ITALY,
            "EUR/l",
            "Europe/Rome",
            "Italia",
            {"ITALIA-BENZINASELF": (1.799, 1.821, 1.81), "ITALIA-BENZINASERVED": (2.01, 2.01, 2.01)},
        ),
    ],
    ids=["Brazil", "Germany", "Western Australia", "New South Wales", "France", "Italy"],
)
def test_survey_goes_from_the_browser_to_a_released_price(desk, signed_in, travel, lines, unit, zone, area, expected):
    survey(desk, "PUMPS", unit, zone)
    editor, pool = signed_in("editor"), f"retail_{unit.replace('/', '_')}"
    assert f"/postings/{pool}/load/" in editor.get("/postings/").text
    page = editor.post(f"/postings/{pool}/load/", {"pasted": "\n".join(lines), "area": area}).url
    preview = editor.get(page)
    assert unit in words(preview)
    assert "Unusual" not in words(preview)
    editor.post(page, form_fields(preview, 'name="digest"') | {"step": "commit"})
    assert Posting.objects.exists(), words(preview)
    assert f"Price, {unit}" in words(editor.get(f"/postings/{pool}/"))
    assert released(desk, travel, "PUMPS") == expected
    assert unit in words(signed_in("subscriber").get("/posted/PUMPS/"))
    assert findings() == []


def test_long_place_name_is_kept_whole_and_shortened_only_in_the_symbol(desk, travel, signed_in):
    survey(desk, "PUMPS", "EUR/l")
    assert send(desk, SPAIN).status_code == 201
    assert (len(LONG_TOWN), {each.place for each in Listing.objects.all()}) == (80, {LONG_TOWN})
    assert LONG_TOWN in words(signed_in("editor").get("/postings/retail_EUR_l/?q=muntanya"))
    prices = released(desk, travel, "PUMPS")
    assert {(period[:14], period[25:]): figures for period, figures in prices.items()} == {
        ("SANTPEREDELAVA", "GASOLINA95E5"): (1.559, 1.6, 1.58),  # 1.5795
        ("SANTPEREDELAVA", "GASOLEOA"): (1.459, 1.459, 1.459),
    }


def test_names_that_fitted_keep_their_codes_and_long_ones_stay_apart():
    assert name_of("Abcdefghijkl Mnopqrstuv, WX", LONGEST["place"]).code == "ABCDEFGHIJKLMNOPQRSTUVWX"
    assert name_of("Łódź", LONGEST["place"]).code == "LODZ"
    codes = {name_of(f"{UUID}{number}", LONGEST["site"]).code for number in range(20_000)}
    assert (len(codes), set(map(len, codes))) == (20_000, {20})


def test_market_reads_only_postings_in_its_own_unit_and_pool(desk, travel):
    desk.switch_on("RETAIL")
    survey(desk, "BRAZIL", "BRL/l")
    survey(desk, "GERMANY", "EUR/l")
    survey(desk, "FRANCE", "EUR/l", pool="FR")
    us = "area,station,product,time,price", "Tulsa,1,Regular,2026-03-03 06:00,299.9"
    assert [send(desk, lines).status_code for lines in (us, BRAZIL)] == [201, 201]
    euros = "area,station,product,time,price (EUR/l)", "Ulm,1,E5,2026-03-03 06:00,1.80"
    assert "could be for any of GERMANY, FRANCE" in send(desk, euros).json()["detail"]
    assert send(desk, euros, market="GERMANY").status_code == 201
    assert send(desk, FRANCE, market="FRANCE").status_code == 201
    assert send(desk, BRAZIL, market="FRANCE").status_code == 409
    assert send(desk, FRANCE, market="NOWHERE").status_code == 400
    standing = desk.api("editor").get("/api/v1/postings/?sort=retail&market=GERMANY").json()["results"]
    assert [each["value"] for each in standing] == ["1.80"]
    assert {code: list(released(desk, travel, code)) for code in ("RETAIL", "BRAZIL", "GERMANY", "FRANCE")} == {
        "RETAIL": ["TULSA-REGULAR"],
        "BRAZIL": ["VILAAZULBA-GASOLINA"],
        "GERMANY": ["ULM-E5"],
        "FRANCE": ["VILLENEUVE-GAZOLE"],
    }


def test_grant_on_one_pool_loads_and_shows_no_other(desk, signed_in):
    desk.switch_on("RETAIL")
    survey(desk, "BRAZIL", "BRL/l")
    set_grant(desk.editor2, Market.objects.get(code="BRAZIL").report, None, by=desk.admin)
    with refused("not_assessor"):
        actions.load(Sort.RETAIL, sheet(*BRAZIL), by=desk.editor2)
    assert signed_in("editor2").get("/postings/retail_BRL_l/").status_code == 404


@pytest.mark.parametrize(
    ("unit", "right", "wrong"),
    [("BRL/l", "6.19", "619"), ("EUR/l", "1.79", "179"), ("cts/l", "183.9", "1.839"), ("JPY/l", "175", "1.75")],
)
def test_price_a_hundred_times_off_is_questioned_with_no_history(desk, unit, right, wrong):
    survey(desk, "PUMPS", unit)
    headings = "area,station,product,date,price"
    assert f"Unusual in {unit}: {wrong}" in send(desk, [headings, f"A,1,E5,2026-03-02,{wrong}"]).json()["detail"]
    assert send(desk, [headings, f"A,1,E5,2026-03-02,{right}"]).status_code == 201


def test_markets_own_plausible_range_takes_the_place_of_the_usual_one(desk):
    survey(desk, "PUMPS", "SAR/l", alerts={"plausible_low": "0.1", "plausible_high": "3"})
    headings = "area,station,product,date,price"
    assert "Unusual in SAR/l: 4.5" in send(desk, [headings, "A,1,E5,2026-03-02,4.5"]).json()["detail"]
    assert send(desk, [headings, "A,1,E5,2026-03-02,0.25"]).status_code == 201


def test_currency_of_unknown_size_is_confirmed_once_and_then_judged_by_the_last_file(desk):
    survey(desk, "PUMPS", "ARS/l")
    headings = "area,station,product,date,price"
    assert send(desk, [headings, "A,1,E5,2026-03-01,1500"]).status_code != 201
    assert send(desk, [headings, "A,1,E5,2026-03-01,1500"], confirmed=True).status_code == 201
    assert send(desk, [headings, "A,1,E5,2026-03-02,15.2"]).status_code != 201
    assert send(desk, [headings, "A,1,E5,2026-03-02,1520"]).status_code == 201


def test_station_number_that_a_spreadsheet_dressed_up_is_not_quietly_a_second_station(desk):
    survey(desk, "PUMPS", "EUR/l")
    headings = "area;station;product;date;price"
    assert send(desk, [headings, "A;1004;E5;2026-03-01;1.8"]).status_code == 201
    for written in ("1004.0", "1,004"):
        assert f"{written}, beside 1004" in send(desk, [headings, f"A;{written};E5;2026-03-02;1.8"]).json()["detail"]


def test_look_back_and_coverage_are_the_markets_own(desk, travel):
    survey(desk, "PUMPS", "BRL/l", counts_hours=24 * 45, coverage_hours=[168, 24 * 45])
    lines = "area,station,product,date,price", "A,1,E5,2026-01-25,6.00", "A,2,E5,2026-03-01,6.50", "A,3,E5,2026-01-01,4"
    assert send(desk, lines).status_code == 201
    travel.move_to(CLOSED)
    [price] = desk.publish(desk.day("PUMPS", TODAY))
    measures = {name: float(value) for name, value in price.measures.items()}
    assert (price.mean, measures) == (
        Decimal("6.25"),
        {"count": 2, "stations": 2, "coverage_168": 50, "coverage_1080": 100},
    )


def test_racks_in_another_unit_have_their_own_city_page(racks, travel, signed_in):
    method = {"name": "postings", "statistic": {"kind": "racks"}}
    racks.add_market("RACK-CA", unit="CAD/l", submit_any_time=False, hours={"closes": "18:00:00"}, method=method)
    load(racks, row("Alder", "240"))
    load(racks, row("Alder", "1.10", city="Regina"), row("Birch", "1.15", city="Regina"), defaults={"pool": "RACK-CA"})
    assert released(racks, travel, "RACK-CA")["REGINA-ULSD"] == (1.10, 1.15, 1.125)
    subscriber = signed_in("subscriber")
    assert "Regina" in words(subscriber.get("/posted/"))
    page = words(subscriber.get("/posted/racks/REGINA/"))
    assert ("CAD/l" in page, "Average 1.125" in page) == (True, True)


def test_unit_of_a_postings_market_is_a_currency_and_a_quantity():
    rules = catalogue.market("RETAIL").on(TODAY)
    with pytest.raises(ValueError, match="such as BRL/l"):
        rules.model_validate(rules.model_dump() | {"unit": "reais"})


def test_copy_of_the_retail_market_takes_a_unit_and_a_look_back_in_the_editor(desk, signed_in):
    editor, path = signed_in("editor"), "/markets/new/?report=PRACTICE&template=&copy=RETAIL"
    typed = {"rules.code": "BRAZIL", "rules.name": "Brazil", "rules.unit": "BRL/l", "reason": "New", "step": "propose"}
    own = {"counts_hours": "168", "coverage_hours": "72, 168", "pool": "BR"}
    fields = form_fields(editor.get(path), "Propose it")
    typed |= {name: own[end] for name in fields if (end := name.rpartition(".")[2]) in own}
    assert editor.post(path, fields | typed).status_code == 302
    rules = Market.objects.get(code="BRAZIL").methodologies.get().rules
    assert (rules.statistic.counts_hours, rules.statistic.coverage_hours) == (168, (72, 168))
    assert rules.statistic.pools(rules.unit) == ("retail_BRL_l_BR",)


def test_released_survey_is_corrected_and_recomputed_from_its_evidence_pack(desk, travel, tmp_path):
    survey(desk, "PUMPS", "BRL/l", "America/Sao_Paulo")
    send(desk, BRAZIL)
    released(desk, travel, "PUMPS")
    posting = Posting.objects.get(value="6.45")
    batch = actions.amend(
        posting.listing, posting.effective, value=Decimal("6.41"), tags=[], reason="Typo", by=desk.editor
    )
    actions.decide([batch], accepted=True, by=desk.supervisor)
    wanted = corrections.Request(
        day=desk.day("PUMPS", TODAY), category=Category.CLERICAL, reason="Typo", changes=Changes(batches=(batch.pk,))
    )
    correction = corrections.request(wanted, by=desk.editor)
    corrections.approve(correction, digest=correction.digest, by=desk.supervisor)
    [price] = corrections.release(correction, by=desk.supervisor).prices.all()
    assert price.mean == Decimal("6.3")  # 18.90 / 3
    assert (checked(make(desk, symbols=[price.symbol]), tmp_path).faults, findings()) == ([], [])
