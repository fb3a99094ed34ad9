"""Postings on pages and in the API, for those who may see them."""

from django.core.files.uploadedfile import SimpleUploadedFile

from assessor.engine.freezes.gravity import EXAMPLE
from assessor.engine.postings import Sort
from deals.postings.models import Listing, Posting
from deals.sheets import background
from publishing.releases.models import Price
from tests.desk import new_york, words
from tests.postings.making import EVE, HEADINGS, eastern, load, row

FREEZE = "/freezes/RACK-CONTRACT/2026-03-03/"
ROW = {"supplier": "Alder", "city": "Tulsa", "product": "ULSD", "brand": "u", "basis": "gross", "time": EVE}


def test_bulk_api_takes_rows_or_a_file_and_repeats_add_nothing(racks):
    editor = racks.api("editor")
    answer = editor.post("/api/v1/postings/", {"rows": [ROW | {"price": 2.4105, "unit": "$/gal", "terminal": "North"}]})
    assert (answer.status_code, answer.json()["added"]) == (201, 1)
    file = SimpleUploadedFile("racks.csv", f"{HEADINGS}\n{row('Alder', '241.05')}".encode())
    answer = editor.post("/api/v1/postings/", {"file": file}, format="multipart").json()
    assert (answer["added"], answer["known"], answer["batch"]) == (0, 1, None)


def test_bulk_api_loads_nothing_of_a_file_with_bad_rows_and_leaves_it_to_be_mended(racks, signed_in):
    rows = [ROW | {"price": "240"}, ROW | {"price": "241"}, ROW | {"price": "x"}]
    answer = racks.api("editor").post("/api/v1/postings/", {"rows": rows})
    assert (answer.status_code, Posting.objects.count()) == (409, 0)
    assert answer.json()["problems"] == [
        "row 3, column G (price): Row 2 says something else for the same names and time.",
        "row 4, column G (price): 'x' is not a number.",
    ]
    editor, page = signed_in("editor"), f"/sheets/postings/{answer.json()['upload']}/"
    editor.post(page, {"step": "mend", "fix-3-price": "240", "fix-4-price": "240"})
    assert "Commit 1 posting" in words(editor.get(page))
    assert "Supplier" in words(editor.get(f"/sheets/{answer.json()['upload']}/mapping/"))


def test_only_editors_of_a_report_that_reads_them_load_postings(racks):
    for name, sort in (("subscriber", "racks"), ("compliance", "racks"), ("outsider", "racks"), ("editor", "volumes")):
        assert racks.api(name).post("/api/v1/postings/", {"sort": sort, "rows": [ROW]}).status_code == 403


def test_posting_is_embargoed_until_it_takes_effect(racks, contract, signed_in, travel):
    load(racks, row("Alder", "257.77", "2026-03-03 18:00"), row("Hazel", "257.77", "2026-03-03 18:00", city="Enid"))
    alder, subscriber, api = Listing.objects.get(party="Alder"), signed_in("subscriber"), racks.api("subscriber")
    pages = ["/postings/racks/", alder.url, "/posted/racks/TULSA/?freeze=now"]
    routes = ["postings/?at=2026-03-04T00:00Z", f"postings/listings/{alder.pk}/", "racks/TULSA/"]

    def seen():
        return [words(subscriber.get(each)) for each in pages] + [
            api.get(f"/api/v1/{each}").content.decode() for each in routes
        ]

    assert not any("257.77" in each or "Hazel" in each for each in seen())
    assert "Enid" not in words(subscriber.get("/posted/"))
    assert "257.77" in words(signed_in("editor").get("/postings/racks/"))
    travel.move_to(new_york(18))
    subscriber = signed_in("subscriber")
    assert all("257.77" in each for each in seen())


def test_subscriber_sees_no_unreleased_freeze_and_no_undecided_amendment(racks, contract, signed_in):
    change = {"effective": eastern(EVE), "value": "239.99", "tags": [], "reason": "A secret"}
    assert (
        racks.api("editor")
        .post(f"/api/v1/postings/listings/{Listing.objects.get(party='Alder').pk}/amend/", change)
        .status_code
        == 201
    )
    racks.submit(contract)
    subscriber, frozen = signed_in("subscriber"), "?freeze=RACK-CONTRACT&date=2026-03-03"
    assert "Not released" in words(subscriber.get(f"/posted/racks/TULSA/{frozen}"))
    assert "239.99" not in words(subscriber.get("/posted/racks/TULSA/?freeze=now"))
    assert "Average 242.00" in words(signed_in("editor").get(f"/posted/racks/TULSA/{frozen}"))
    assert racks.api("subscriber").get("/api/v1/racks/TULSA/?market=RACK-CONTRACT&date=2026-03-03").status_code == 404
    for name in ("subscriber", "outsider"):
        assert signed_in(name).get(FREEZE).status_code == 404


def test_bottom_line_supplier_reaches_no_subscriber(racks, travel, signed_in):
    load(racks, row("Alder", "240", basis="net"))
    load(
        racks,
        "Hazel,Tulsa,ULSD,2026-03-03 06:30,237.37",
        headings="supplier,city,product,time,price",
        sort=Sort.PURCHASE,
    )
    travel.move_to(new_york(10, 5))
    racks.publish(racks.day("RACK-CONTRACT"))
    [price] = racks.publish(racks.day("BOTTOM-LINE-CONTRACT"))
    subscriber = signed_in("subscriber")
    for page in ("/posted/BOTTOM-LINE-CONTRACT/", f"/prices/revisions/{price.pk}/", f"/prices/{price.symbol}/"):
        text = words(subscriber.get(page))
        assert ("237.25" in text, "237.37" in text, "hazel" in text.lower()) == (True, False, False)
    for page in ("/postings/purchases/", Listing.objects.get(party="Hazel").url):
        assert subscriber.get(page).status_code == 404
    assert racks.api("subscriber").get("/api/v1/postings/?sort=purchases").status_code == 404


def test_api_walks_a_freeze_by_its_exceptions(racks, contract):
    editor, supervisor = racks.api("editor"), racks.api("supervisor")
    late = load(racks, row("Elm", "", flags="out-of-product"))
    [waiting] = supervisor.get("/api/v1/postings/batches/?waiting=true").json()["results"]
    assert supervisor.get(f"/api/v1/postings/batches/{late.pk}/rows/").json()["count"] == 1
    assert (
        supervisor.post(f"/api/v1/postings/batches/{waiting['id']}/decide/", {"accepted": True, "note": "Ours"}).json()[
            "state"
        ]
        == "admitted"
    )
    draft = editor.post("/api/v1/assessments/", {"market": "RACK-CONTRACT", "date": "2026-03-03"}).json()
    editor.post(f"/api/v1/assessments/{draft['id']}/submit/", {})
    shown = supervisor.get(f"/api/v1/assessments/{draft['id']}/exceptions/").json()
    assert [(each["concern"], each["posting"]["listing"]["party"]) for each in shown["results"]] == [
        ("out of product", "Elm")
    ]
    supervisor.post(f"/api/v1/assessments/{draft['id']}/approve/", {"digest": shown["digest"]})
    supervisor.post("/api/v1/releases/", {"assessments": [draft["id"]]})
    city = racks.api("subscriber").get("/api/v1/racks/TULSA/?market=RACK-CONTRACT").json()
    assert ([each["counts"] for each in city["postings"]], city["benchmarks"][0]["mean"]) == (
        [True] * 3 + [False],
        "242.00",
    )
    assert racks.api("compliance").get(f"/api/v1/provenance/{Price.objects.first().pk}/").json()["faults"] == []


def test_the_desks_other_pages_cope_with_a_freeze(racks, contract, signed_in):
    version, supervisor = racks.submit(contract).version, signed_in("supervisor")
    assert "Needs a human Rack contract benchmarks" in words(supervisor.get("/sign-off/"))
    assert supervisor.get(contract.url).url == FREEZE
    racks.approve(contract)
    price = racks.release(contract).prices.first()
    pages = {
        "/desk/?report=RACKS-MORNING": "Rack contract benchmarks",
        "/desk/?report=RACKS-MORNING&from=2026-03-03&to=2026-03-03": "its own page",
        "/freezes/": "released",
        f"{FREEZE}?show=prices&q=tulsa": "242.00",
        "/prices/": "Rack contract benchmarks",
        "/posted/RACK-CONTRACT/": "240.50",
        f"/versions/{version.pk}/": "3 used",
        f"/compliance/prices/{price.pk}/": "Cedar, Tulsa",
        "/postings/": "racks.csv",
    }
    for page, wanted in pages.items():
        assert wanted in words(supervisor.get(page)), page
    assert supervisor.get("/prices/RACK-CONTRACT.NOWHERE-ULSD/").status_code == 404


def test_correction_form_withdraws_a_symbol_of_a_freeze(racks, contract, signed_in):
    racks.publish(contract)
    form = {"category": "clerical", "reason": "Wrong", "step": "preview", "withdrawn": "rack-contract.tulsa-ulsd"}
    editor, page = signed_in("editor"), "/desk/RACK-CONTRACT/2026-03-03/correct/"
    assert "1 assessment affected" in words(editor.post(page, form))
    assert "has no price in this freeze" in words(editor.post(page, form | {"withdrawn": "TULSA"}))


def test_crude_is_priced_at_any_gravity_by_its_own_scale(desk):
    desk.switch_on("CRUDE-POSTINGS")
    rows = f"Alder,WTI,2026-03-02,70.00,40,{EXAMPLE}", "Birch,WTI,2026-03-02,70.00,40,"
    load(desk, *rows, headings="company,crude,date,Price ($/bbl),API,scale", sort=Sort.CRUDE)
    found = desk.api("subscriber").get("/api/v1/postings/?sort=crudes&gravity=37").json()["results"]
    assert [each["at_gravity"] for each in found] == ["69.94", None]


def test_big_file_is_previewed_and_committed_by_the_worker(racks, signed_in, settings):
    settings.BIG_UPLOAD_BYTES = 1
    editor, lines = signed_in("editor"), [HEADINGS, row("Alder", "240"), row("Birch", "241.25")]
    page = editor.post("/postings/racks/load/", {"pasted": "\n".join(lines)}).url
    editor.get(page)
    background.sweep()
    preview = editor.get(page)
    assert "Birch Tulsa North ULSD unbranded gross 2026-03-02 18:00 EST 241.25" in words(preview)
    editor.post(page, {"step": "commit", "digest": preview.context["preview"].digest})
    background.sweep()
    assert Posting.objects.count() == 2
