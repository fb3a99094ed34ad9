import csv
import io
import os
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assessor.refusals import Forbidden
from deals.references.models import ReferencePrice
from deals.references.queries import in_force
from tests.audit.tampering import findings
from tests.references.test_rates import rates

FOLDER = os.environ.get("SPOTDESK_PUBLIC_DATA", "")
EIA_MAPPING = Path(__file__).parents[2] / "docs/examples/eia-nymex-settlements.toml"
public = pytest.mark.skipif(not FOLDER, reason="SPOTDESK_PUBLIC_DATA is not set")


def preview(api, content, name="prices.csv", **more):
    sent = {"purpose": "references", "file": SimpleUploadedFile(name, content), **more}
    return api.post("/api/v1/uploads/", sent, format="multipart").json()


def commit(api, shown, **assent):
    return api.post(f"/api/v1/uploads/{shown['id']}/commit/", {"digest": shown["digest"], **assent})


def load(api, content, name="prices.csv", **more):
    answer = commit(api, preview(api, content, name, **more), confirmed=True)
    assert answer.status_code == 200, answer.text


def on_record():
    return {(symbol, str(day)): low for symbol, day, low in in_force().values_list("series__symbol", "date", "low")}


def test_a_file_goes_in_from_the_browser_sealed_and_in_its_uploaders_name(desk, gulf, signed_in):
    browser = signed_in("supervisor")
    file = SimpleUploadedFile("close.csv", b"Symbol,Date,Settle\nNYMEX-RB.M1,2026-03-03,225.10\n")
    address = browser.post(reverse("upload-references"), {"file": file}).url
    digest = browser.get(address).context["preview"].digest

    done = browser.post(address, {"step": "commit", "digest": digest}, follow=True)

    assert "Added 1 price." in done.text
    assert "close.csv" in browser.get(reverse("series", args=["NYMEX-RB.M1"])).text
    assert desk.submit(gulf).current.results.first().low == Decimal("222.10")
    with pytest.raises(Forbidden, match="had a hand"):
        desk.approve(gulf)
    assert findings() == []


def test_a_file_asks_before_it_revises_or_makes_a_big_move(desk):
    desk.settle("200", on=date(2026, 2, 26))
    desk.settle("201", on=date(2026, 2, 27))
    api, content = desk.api("editor"), b"date,NYMEX-RB.M1\n2026-02-26,200\n2026-02-27,202\n2026-03-02,20.3\n"
    shown = preview(api, content)

    assert list(commit(api, shown).json()["fields"]) == ["reason"]
    assert list(commit(api, shown, reason="Final").json()["fields"]) == ["confirmed"]
    assert commit(api, shown, reason="Final", confirmed=True).status_code == 200

    stored = in_force().order_by("date").values_list("low", "revision", "reason", "big_move")
    assert list(stored) == [(200, 1, "", False), (202, 2, "Final", False), (Decimal("20.3"), 1, "", True)]
    again = preview(api, content)["counts"]
    assert (again["new"], again["known"]) == (0, 3)


def test_a_preview_is_stale_once_a_colleague_keys_in_the_same_day(desk):
    api = desk.api("editor")
    shown = preview(api, b"date,NYMEX-RB.M1\n2026-03-03,225\n")
    desk.settle("226", by=desk.editor2)

    assert commit(api, shown, reason="Any").json()["code"] == "stale"


def test_a_bad_row_is_named_and_keeps_the_whole_file_out(desk):
    api = desk.api("editor")
    lines = [
        "NYMEX-RB.M1,2026-03-02,225",
        "PRACTICE,2026-03-02,80",
        "FX-EURUSD,2026-03-02,-1",
        "NYMEX-HO.M1,2027-01-04,2",
    ]
    shown = preview(api, "\n".join(["symbol,date,price", *lines]).encode())

    rows = api.get(f"/api/v1/uploads/{shown['id']}/rows/").json()["results"]

    assert [(row["row"], row["problems"][0]["field"]) for row in rows] == [(3, "symbol"), (4, "price"), (5, "date")]
    assert commit(api, shown).status_code == 409
    assert not ReferencePrice.objects.exists()


@public
def test_the_central_banks_daily_files_load_as_they_are(desk, travel):
    travel.move_to(datetime(2026, 6, 1, tzinfo=UTC))
    api = desk.api("editor")

    for name in ("eurofxref.csv", "eurofxref-daily.xml"):
        load(api, Path(FOLDER, "ecb", name).read_bytes(), name)

    stored = on_record()
    assert stored["FX-EURUSD", "2026-04-13"] == Decimal("1.1684")
    assert stored["FX-EURJPY", "2025-05-09"] == Decimal("163.36")
    assert len(stored) == 29 + 30
    assert rates(api, "2026-04-13")["JPY"] == f"{186.75 / 1.1684:.5f}"


@public
def test_the_central_banks_history_loads_in_its_own_layout(desk, travel):
    """Every hundredth day of it: the whole file takes longer than this suite may."""
    travel.move_to(datetime(2027, 1, 1, tzinfo=UTC))
    with (
        zipfile.ZipFile(Path(FOLDER, "ecb/eurofxref-hist.zip")) as whole,
        zipfile.ZipFile(cut := io.BytesIO(), "w") as part,
    ):
        [name] = whole.namelist()
        lines = whole.read(name).decode().splitlines()[::100]
        part.writestr(name, "\n".join(lines))

    load(desk.api("editor"), cut.getvalue(), "eurofxref-hist.zip")

    assert on_record() == {
        (f"FX-EUR{currency}", row["Date"]): Decimal(rate)
        for row in csv.DictReader(lines)
        for currency, rate in row.items()
        if currency not in ("Date", "") and rate != "N/A"
    }


@public
def test_eia_settlements_load_through_their_mapping_in_the_desks_units(desk):
    content = Path(FOLDER, "eia/nymex_settlements_2019_2022.csv").read_bytes()

    load(desk.api("editor"), content, mapping_file=SimpleUploadedFile("eia.toml", EIA_MAPPING.read_bytes()))

    contracts = {"wti": ("CL", 1), "rbob": ("RB", 100), "ho": ("HO", 100)}
    assert on_record() == {
        (f"NYMEX-{code}.M{month}", row["date"]): Decimal(row[f"{column}_{month}"]) * factor
        for row in csv.DictReader(content.decode().splitlines())
        for column, (code, factor) in contracts.items()
        for month in (1, 2)
        if row[f"{column}_{month}"]
    }
    assert in_force().get(low=Decimal("-37.63")).big_move


def test_a_quote_table_in_dollars_is_stored_as_its_settlement_in_cents(desk, gulf):
    top = b"Table 3.2 Dollars per gallon\nSymbol,Time,High,Low,Last,Daily Settlement\n"
    table = top + b"NYMEX-RB.M1,2026-03-03,2.3,2.1,2.26,2.251\n"
    load(desk.api("editor"), table)
    assert on_record()["NYMEX-RB.M1", "2026-03-03"] == Decimal("225.1")
