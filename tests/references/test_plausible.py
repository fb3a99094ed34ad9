import csv
import io
import zipfile
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assessor.markets import catalogue
from assessor.tables.files import File
from deals.references import plausible, substitutes
from deals.references.models import Series, Substitute
from deals.references.queries import in_force
from tests.desk import TODAY
from tests.references.test_exchange_layouts import dry_run
from tests.references.test_imports import FOLDER, commit, preview, public

RB = "NYMEX-RB.M1"
SHIPPED = {each.symbol: each for each in catalogue.series()}
IN_DOLLARS = b"date,NYMEX-RB.M1\n" + b"".join(b"2026-02-%02d,2.31\n" % day for day in range(2, 28))


def test_every_future_and_rate_has_a_range_that_no_value_fits_a_hundred_times_over():
    for symbol, series in SHIPPED.items():
        if symbol.startswith(("NYMEX-", "ICE-", "FX-", "BANXICO-")):
            assert 0 < series.plausible_low < series.plausible_high < series.plausible_low * 100, symbol


@pytest.mark.parametrize(
    ("symbol", "value", "holds"),
    [
        ("NYMEX-CL.M1", "-37.63", True),
        ("NYMEX-CL.M1", "0.66", False),
        ("NYMEX-CL.M1", "-3763", False),
        (RB, "-231", False),
    ],
)
def test_only_a_series_that_can_be_negative_is_judged_by_size(symbol, value, holds):
    assert plausible.holds(SHIPPED[symbol], Decimal(value)) is holds


@public
def test_real_history_is_plausible():
    def rows(name):
        return csv.DictReader(Path(FOLDER, "eia", name).read_text().splitlines())

    seen = [("NYMEX-CL.M1", row["Price"], 1) for row in rows("wti-daily.csv")]
    for row in rows("nymex_settlements_2019_2022.csv"):
        for column, code, factor in (("wti", "CL", 1), ("rbob", "RB", 100), ("ho", "HO", 100)):
            seen += [(f"NYMEX-{code}.M{month}", row[f"{column}_{month}"], factor) for month in (1, 2)]
    with zipfile.ZipFile(Path(FOLDER, "ecb/eurofxref-hist.zip")) as bank:
        for row in csv.DictReader(io.StringIO(bank.read(bank.namelist()[0]).decode())):
            seen += [(f"FX-EUR{currency}", row[currency], 1) for currency in ("USD", "GBP", "CNY", "NZD")]

    values = [(symbol, Decimal(text) * factor) for symbol, text, factor in seen if text not in ("", "N/A")]
    assert len(values) > 30_000
    assert [each for each in values if not plausible.holds(SHIPPED[each[0]], each[1])] == []


def test_the_page_questions_a_value_in_dollars_with_no_history(desk, gulf, signed_in):
    browser, typed = signed_in("editor"), {"date": TODAY, f"{RB}-value": "2.31"}

    assert "15 to 1400 cts/gal. Is that dollars" in browser.post(reverse("references"), typed).text
    assert not in_force().exists()
    browser.post(reverse("references"), typed | {f"{RB}-confirmed": "on"})
    assert in_force().get().implausible


def test_a_substitute_is_questioned_and_keeps_its_mark(desk, gulf, signed_in):
    browser, address = signed_in("editor"), reverse("propose-substitute", args=[RB])
    typed = {"date": TODAY, "value": "23100", "reason": "Outage"}

    assert "outside its plausible range" in browser.post(address, typed).text
    browser.post(address, typed | {"confirmed": "on"})
    substitutes.decide(Substitute.objects.get(), approved=True, by=desk.supervisor)
    assert in_force().get().implausible


def test_the_api_takes_an_implausible_value_and_marks_it(desk):
    api, sent = desk.api("editor"), {"symbol": RB, "date": str(TODAY), "value": "2.31"}

    assert api.post("/api/v1/references/substitutes/", sent | {"reason": "Outage"}).json()["implausible"]
    assert api.post("/api/v1/references/", sent).json()["implausible"]
    assert commit(api, preview(api, IN_DOLLARS)).status_code == 200
    assert in_force().filter(implausible=True).count() == 27


def test_a_file_in_the_wrong_unit_is_one_question_on_the_page(desk, signed_in):
    browser = signed_in("editor")
    address = browser.post(reverse("upload-references"), {"file": SimpleUploadedFile("a.csv", IN_DOLLARS)}).url
    page = browser.get(address)
    step = {"step": "commit", "digest": page.context["preview"].digest}

    assert page.text.count("26 values, such as 2.31 on 2 Feb 2026, are outside") == 1
    browser.post(address, step)
    assert not in_force().exists()
    browser.post(address, step | {"confirmed": "on"})
    assert in_force().count() == 26


def test_a_dry_run_warns_once_and_names_the_symbol(tmp_path):
    prices, told = dry_run(tmp_path, File("a.csv", IN_DOLLARS))

    assert len(prices) == 26
    assert told.count(f"{RB}: 26 values") == told.count("plausible") == 1


def test_an_editor_sets_and_clears_a_range(desk, signed_in):
    api, address = desk.api("editor"), f"/api/v1/references/series/{RB}/range/"

    page = signed_in("editor").post(reverse("series-range", args=[RB]), {"plausible_low": "300"}, follow=True)

    assert "300 or more cts/gal" in page.text
    assert desk.settle("231").implausible
    assert list(api.put(address, {"plausible_low": "9", "plausible_high": "8"}).json()["fields"]) == ["plausible_high"]
    assert api.put(address, {}).json()["plausible_low"] is None
    assert not desk.settle("232", reason="Mistyped").implausible


def test_a_series_that_had_its_row_before_gets_the_shipped_range(db):
    series = Series.objects.create(symbol=RB, name="RBOB", unit="cts/gal", calendar="NYMEX", tolerance=Decimal(10))

    import_module("deals.references.migrations.0002_ranges_and_exchange_files").ship_ranges(apps, None)

    series.refresh_from_db()
    assert (series.plausible_low, series.plausible_high) == (15, 1400)
