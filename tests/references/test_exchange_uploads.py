from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from assessor.tables.files import File
from deals.references.models import ReferencePrice
from deals.references.queries import in_force
from tests.audit.tampering import findings
from tests.desk import TODAY
from tests.references import exchange_files as files
from tests.references.test_imports import commit, load, on_record, preview

APRIL, MAY = date(2026, 4, 1), date(2026, 5, 1)
RB = "NYMEX-RB.M1"


def drop(browser, file):
    return browser.post(reverse("drop-references"), {"file": SimpleUploadedFile(file.name, file.content)}, follow=True)


def send(desk, file):
    load(desk.api("editor"), file.content, file.name)


def early(**more):
    return files.cme_text(TODAY, rows=0, state="PRELIMINARY", **more)


def test_a_dropped_file_fills_the_day_and_shows_the_markets_that_it_unblocked(desk, gulf, signed_in):
    page = drop(signed_in("editor"), files.cme_text(TODAY))

    result = desk.proposal(gulf).working.outcome.results[0]
    assert (result.low, result.high) == (228, 230)
    assert gulf in [each.day for each in page.context["unblocked"]]
    assert all(words in page.text for words in ("Unblocked", "from $/gal to cts/gal", "20 rows of options"))
    assert findings() == []


def test_a_market_that_lacks_another_price_is_not_called_unblocked(desk, gulf):
    desk.switch_on("SETTLEMENTS")
    api = desk.api("editor")
    shown = preview(api, b"BizDt,Sym,MMY,SettlePrice\n2026-03-03,RB,202604,2.31\n2026-03-03,RB,202605,2.29\n")
    commit(api, shown)

    listed = api.get(f"/api/v1/references/uploads/{shown['id']}/markets/").json()

    unblocked = {each["market"] for each in listed["unblocked"]}
    assert unblocked & {"USGC-UNL", "USGC-JET", "USGC-UNL-CRACK"} == {"USGC-UNL"}
    assert {"market": "USGC-UNL-CRACK", "date": str(TODAY), "lacks": ["NYMEX-CL.M1"]} in listed["blocked"]


def test_a_dropped_file_that_raises_a_question_waits_in_its_preview(desk, gulf, signed_in):
    browser = signed_in("editor")

    assert "These settlements are preliminary" in drop(browser, early()).text
    assert "outside its plausible range" in drop(browser, files.cme_csv(TODAY, rows=0, prices={("RB", MAY): 229})).text
    assert "Ready to commit" in drop(browser, File("a.csv", b"date,NYMEX-RB.M1\n2026-03-03,231\n")).text
    assert "a day that has no file" in drop(browser, File("a.dat", b"<html>No Files Available</html>")).text
    assert "has not come yet" in drop(browser, files.cme_text(date(2026, 3, 6), rows=0)).text
    assert not ReferencePrice.objects.exists()


def test_the_final_file_supersedes_the_preliminary_and_stales_only_what_changed(desk, gulf, signed_in):
    send(desk, early(prices={("HO", APRIL): "2.4500"}))
    browser = signed_in("editor")
    assert "preliminary" in browser.get(reverse("references")).text.lower()
    submitted = desk.submit(gulf).current.digest

    drop(browser, files.cme_csv(TODAY, rows=0))

    revised = in_force().get(revision=2)
    assert (revised.series.symbol, revised.mean) == ("NYMEX-HO.M1", Decimal("245.50"))
    assert not any(price.awaits_final for price in in_force())
    assert desk.proposal(gulf).working.digest == submitted
    assert findings() == []


def test_a_final_price_takes_a_reason_to_change_and_never_gives_way_to_a_preliminary_one(desk, gulf):
    send(desk, early())
    send(desk, files.cme_text(TODAY, rows=0))
    api, other = desk.api("editor"), {("RB", APRIL): "2.3000"}

    send(desk, early(prices=other))
    revising = commit(api, preview(api, files.cme_text(TODAY, rows=0, prices=other).content))

    assert list(revising.json()["fields"]) == ["reason"]
    assert on_record()[RB, str(TODAY)] == 231


def test_an_expired_month_of_a_strip_is_carried_from_the_record(desk):
    desk.settle("2.969", "NYMEX-NG.M1", on=date(2026, 2, 25))

    send(desk, files.cme_csv(TODAY, rows=0, prices={("NG", date(2026, 3, 1)): None}))

    assert on_record()["NYMEX-NG-STRIP.M1", str(TODAY)] == Decimal("2.969")


def test_a_desk_adds_a_product_code_and_removes_it(desk, signed_in):
    api, browser = desk.api("editor"), signed_in("editor")
    product = {"exchange": "CME", "code": "b0", "unit": "$/gal", "family": "PROPANE", "expiry": "month-end"}
    content = b"BizDt,Sym,MMY,SettlePrice\n2026-03-03,B0,202603,.7125\n2026-03-03,B0,202604,.7\n"
    assert list(api.post("/api/v1/references/products/", product).json()["fields"]) == ["family"]
    api.post("/api/v1/references/series/", {"symbol": "PROPANE.M1", "name": "P", "unit": "cts/gal", "calendar": "US"})
    assert list(api.post("/api/v1/references/products/", product | {"unit": "$/mt"}).json()["fields"]) == ["unit"]

    assert "PROPANE.M1" in browser.post(reverse("exchange-products"), product | {"days_after": 1}, follow=True).text
    load(api, content)

    assert on_record() == {("PROPANE.M1", str(TODAY)): Decimal("71.25")}
    own = api.get("/api/v1/references/products/").json()["results"][-1]
    assert api.delete(f"/api/v1/references/products/{own['id']}/").status_code == 204
    assert preview(api, content)["counts"]["known"] == 0
