from datetime import timedelta
from decimal import Decimal

from assessor.engine.inputs import Channel
from deals.log import actions
from deals.log.models import Input
from deals.sheets import background
from deals.sheets.models import SavedMapping
from deals.sources.actions import register_source, vet_source
from deals.sources.models import Company, SourceRole, Vetting
from publishing.compliance.verification.run import verify_desk
from tests.desk import NOON, TODAY, form_fields, words
from tests.uploads.sending import HEADER, Sent, deal

TWO = HEADER + deal("A1", "10:00", "80.25") + deal("A2", "10:30", "80.75")


def prices():
    return sorted(str(each.price) for each in Input.objects.current())


def test_the_same_sheet_twice_adds_nothing_and_the_original_is_kept(desk):
    first = Sent(desk, TWO)
    assert prices() == []
    assert first.commit()["intake"]["added"] == 2
    again = Sent(desk, TWO).commit()["intake"]

    assert (again["added"], again["known"], prices()) == (0, 2, ["80.25", "80.75"])
    assert b"".join(first.client.get(f"{first.path}original/").streaming_content) == TWO.encode()


def test_bad_rows_are_all_listed_and_nothing_goes_in_until_each_is_fixed_or_set_aside(desk):
    sent = Sent(
        desk, TWO + deal("A3", "10:40", "8o.5") + deal("A4", "10:50", "81", buyer="Nobody") + deal("A5", "25:00", "81")
    )
    problems = [(row["row"], row["problems"][0]["column"]) for row in sent.rows("problem")]
    assert problems == [(4, "C (Price)"), (5, "E (Buyer)"), (6, "B (Time)")]
    assert (sent.commit(409)["code"], prices()) == ("not_ready", [])

    sent.post("mend", fixes=[{"row": 4, "field": "price", "text": "80.5"}], set_aside=[5, 6], reason="Asked again")
    assert sent.commit()["set_aside"] == {"5": "Asked again", "6": "Asked again"}
    assert prices() == ["80.25", "80.5", "80.75"]


def test_a_commit_is_refused_if_the_log_has_changed_since_the_preview(desk):
    sent = Sent(desk, TWO)
    digest = sent.preview["digest"]
    desk.log("80.25", reference="A1", time=NOON - timedelta(hours=2))
    assert sent.commit(409, digest=digest)["code"] == "stale"


def test_past_days_count_only_once_another_person_admits_the_back_fill(desk):
    sent, day = (
        Sent(desk, HEADER + deal("A1", "10:00", "79", day="2026-03-02"), by="supervisor"),
        desk.day(on=TODAY - timedelta(days=1)),
    )
    sent.commit()
    assert not desk.proposal(day).working.has_price
    assert sent.post("backfill", admitted=True, note="Mine").json()["code"] == "four_eyes"

    desk.api("supervisor2").post(f"{sent.path}backfill/", {"admitted": True, "note": "Checked"})
    assert desk.proposal(day).working.results[0].mean == 79


def test_a_sheet_is_hidden_from_those_without_a_grant_for_its_markets(desk):
    sent = Sent(desk, TWO)
    sent.commit()
    assert [desk.api(name).get(sent.path).status_code for name in ("editor2", "compliance", "outsider")] == [
        200,
        200,
        404,
    ]


def test_a_changed_row_in_a_re_sent_sheet_proposes_an_amendment(desk):
    Sent(desk, TWO).commit()
    sent = Sent(desk, TWO.replace("80.75", "80.57"), name="again.csv")
    assert [row["remark"] for row in sent.rows("new")] == ["amends: price was 80.75"]
    assert "reason" in sent.commit(400)["fields"]
    assert prices() == ["80.25", "80.75"]

    sent.commit(reason="The broker's typo")
    assert prices() == ["80.25", "80.57"]
    assert Input.objects.get(revision=2).reason == "The broker's typo (row 3 of again.csv)"
    assert Sent(desk, TWO).preview["counts"]["known"] == 2  # the old sheet does not undo it
    assert verify_desk(print).faults == 0


def test_a_changed_row_with_no_reference_is_not_counted_as_a_second_deal(desk):
    sheet = HEADER + deal("", "10:00", "80.25") + deal("", "10:30", "80.75")
    Sent(desk, sheet).commit()
    changed = sheet.replace("80.75", "80.57") + deal("", "11:15", "81", seller="Cedar Refining")
    Sent(desk, changed).commit(reason="Typo")

    assert prices() == ["80.25", "80.57", "81"]
    assert Sent(desk, changed).preview["counts"]["known"] == 3


def test_a_sheet_does_not_clear_a_held_deal(desk):
    Sent(desk, TWO).commit()
    actions.hold(Input.objects.get(reference="A2"), reason="Odd", by=desk.editor)
    Sent(desk, TWO.replace("80.75", "80.5")).commit(reason="Typo")
    assert Input.objects.current().get(reference="A2").flags == ["held"]


def test_a_sources_mapping_is_used_for_its_next_sheet_and_for_no_other_source(desk):
    def sheet(day):
        return f"When,Level,Size\n{day}/03/2026 10:00,80.5,1000\n"

    mapping = 'format = 1\ndate_order = "day-first"\n[columns]\ntime = "When"\nprice = "Level"\nvolume = "Size"\n'
    Sent(desk, sheet("03"), mapping=mapping).commit()

    again = Sent(desk, sheet("02"))
    assert again.rows("new")[0]["values"]["day"] == "2026-03-02"
    assert "mapping saved" in again.preview["notes"][0]
    assert Sent(desk, sheet("02"), source="Second Broker").preview["questions"]
    desk.api("editor").delete(f"/api/v1/mappings/{SavedMapping.objects.get().pk}/")
    assert Sent(desk, sheet("02")).preview["questions"]


def test_other_names_of_companies_and_products_are_remembered_once_confirmed(desk, signed_in):
    sheet = "Product,Time,Px,Qty,Buyer,Seller\nPrac crude,2026-03-03 10:00,80.5,1000,ALDR,Newco\n"
    editor, path = signed_in("editor"), f"/sheets/deals/{Sent(desk, sheet, market='').id}/"
    (product,) = (name for name in form_fields(editor.get(path), "Remember these") if name.startswith("product"))
    editor.post(path, {"step": "register", product: "practice"})
    alder, newco = (name for name in form_fields(editor.get(path), "Remember these") if name.startswith("company"))
    editor.post(path, {"step": "register", alder: "Alder Energy", f"{newco}-new": "on"})

    sent = Sent(desk, sheet, market="")
    assert '"Prac crude" was read as PRACTICE, as remembered.' in sent.preview["notes"]
    sent.commit()
    row = Input.objects.get()
    assert (row.market.code, row.buyer.name, row.seller.name) == ("PRACTICE", "Alder Energy", "Newco")
    assert Sent(desk, sheet, market="", source="Second Broker").preview["counts"]["problem"] == 1


def test_a_back_office_sheet_is_matched_against_the_log(desk, signed_in):
    office = register_source(
        "Alder Office", role=SourceRole.BACK_OFFICE, company=Company.objects.get(name="Alder Energy"), by=desk.editor
    )
    vet_source(office, Vetting.APPROVED, reason="Known", by=desk.supervisor)

    def logged(minutes, price, **more):
        return desk.log(price, time=NOON - timedelta(hours=4) + timedelta(minutes=minutes), **more).key

    agreed, _ = logged(0, "80"), logged(2, "80", source="Second Broker", channel=Channel.CHAT)
    differing, missing = logged(60, "81"), logged(120, "82", seller="Cedar Refining")
    logged(130, "83", buyer="Cedar Refining")  # not Alder's, so not expected in its sheet
    sheet = HEADER + deal("B1", "08:05", "80") + deal("B2", "09:01", "81.5") + deal("B3", "11:30", "79")
    sent = Sent(desk, sheet, source="Alder Office")

    found = sent.client.get(f"{sent.path}reconciliation/").json()["results"]
    assert [tuple(each.values()) for each in found] == [
        ("differing", 3, differing, ["price"]),
        ("missing", None, missing, []),
        ("new", 4, None, []),
        ("agreed", 2, agreed + 1, []),
    ]
    assert "confirmed" in sent.commit(400)["fields"]
    sent.post("mend", set_aside=[3], reason="The log is right")
    sent.commit()
    result = desk.proposal().working.outcome.results[0]
    assert result.weighted_average == Decimal(80 + 81 + 82 + 83 + 79) / 5
    assert "1 new · 1 agreed" in words(signed_in("editor").get(f"/sheets/deals/{sent.id}/"))


def test_a_big_file_is_previewed_and_committed_by_the_worker(desk, settings, signed_in):
    settings.BIG_UPLOAD_BYTES = 100
    sent = Sent(desk, HEADER + "".join(deal(f"A{n}", "10:00", f"80.{n}") for n in range(20)) + deal("X", "10:00", "?!"))
    page = f"/sheets/deals/{sent.id}/"
    assert (sent.answer.status_code, sent.preview["stage"]) == (202, "Waiting for the worker")
    assert "<progress" in signed_in("editor").get(page).text

    background.sweep()
    assert "Rows with problems1" in words(signed_in("editor").get(page))
    assert sent.post("mend", set_aside=[22], reason="No price").status_code == 202
    background.sweep()
    sent.commit(202)
    assert Input.objects.count() == 0
    background.sweep()
    background.sweep()

    assert (Input.objects.count(), sent.client.get(sent.path).json()["state"]) == (20, "committed")
    assert verify_desk(print).faults == 0


def test_the_worker_says_why_it_refused_a_commit(desk, settings):
    settings.BIG_UPLOAD_BYTES = 100
    sent = Sent(desk, TWO)
    background.sweep()
    sent.commit(202)
    desk.log("80.25", reference="A1", time=NOON - timedelta(hours=2))
    background.sweep()

    assert "changed since this preview" in sent.client.get(sent.path).json()["problem"]
    assert Input.objects.count() == 1
