import csv
import io
from datetime import timedelta

from django.urls import reverse
from django.utils.html import strip_tags

from assessor.audit.models import Entry, Payload
from deals.log import actions
from publishing.assessments.drafting import draft_unaided
from tests.audit.tampering import remove


def rows_of(response):
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode("utf-8-sig"), newline="")))


def test_the_trail_is_searched_by_market_person_action_date_and_words(desk, travel):
    travel.shift(timedelta(days=1))
    first = desk.log("80.00", reference="T-1")
    travel.shift(timedelta(days=1))
    desk.log("81.00", reference="T-2", buyer="Cedar Refining", by=desk.editor2)
    actions.void(first, reason="100% doublé", by=desk.editor2)
    desk.settle("225.00")
    draft_unaided([desk.day()])
    api = desk.api("compliance")

    def found(**wanted):
        return [each["summary"].split(" in ")[0] for each in api.get("/api/v1/trail/", wanted).json()["results"]]

    assert found(action="input") == ["Voided deal T-1", "Logged deal T-2", "Logged deal T-1"]
    assert found(action="input.logged", person="editor2") == ["Logged deal T-2"]
    assert found(**{"from": "2026-03-04", "to": "2026-03-04"}) == ["Logged deal T-1"]
    assert found(action="reference") == ["Keyed"]
    assert found(action="reference", market="practice") == []
    assert found(q="cedar logged") == ["Logged deal T-2"]
    assert found(q="doublé") == found(q="%") == ["Voided deal T-1"]
    assert found(person="(system)", market="PRACTICE") == ["Drafted PRACTICE for 5 Mar 2026"]
    assert found(person="editor2", action="grant") == ["Let Editor2 assess Practice"]


def test_a_search_that_cannot_be_meant_is_refused_with_its_cause(desk, signed_in):
    api, browser = desk.api("compliance"), signed_in("compliance")

    for wanted, field in [
        ({"market": "NOWHERE"}, "market"),
        ({"person": "nobody"}, "person"),
        ({"from": "2026-03-03", "to": "2026-03-02"}, "to"),
        ({"from": "03/04/2026"}, "from"),
    ]:
        assert list(api.get("/api/v1/trail/", wanted).json()["fields"]) == [field]
        assert list(browser.get(reverse("trail-export"), wanted).context["filters"].errors) == [field]
    assert api.get("/api/v1/trail/", {"markt": "PRACTICE"}).status_code == 400


def test_the_page_tells_entries_in_words(desk, signed_in):
    row = desk.log("80.00")
    actions.amend(row, desk.reported("80.25"), reason="<b>Misheard</b>", by=desk.editor)
    [price] = desk.publish()

    html = signed_in("compliance").get(reverse("trail")).text

    text = " ".join(strip_tags(html).split())
    assert "Price: 80.00 → 80.25" in text
    assert "Time: 3 Mar 2026 12:00 UTC" in text
    assert "&lt;b&gt;Misheard" in html
    assert price.approval.digest not in html


def test_the_export_keeps_text_as_text_and_is_itself_on_the_trail(desk, signed_in):
    reasons = ["=1+1", '@sum, "twice"\nover', "-2 café"]
    for reason in reasons:
        actions.void(desk.log(), reason=reason, by=desk.editor)

    rows = rows_of(signed_in("compliance").get(reverse("trail-export"), {"action": "input.voided"}))

    assert [row["why"] for row in rows] == [f"'{reason}" for reason in reasons]
    assert (rows[0]["person"], rows[0]["time"], rows[0]["after"]) == (
        "Editor",
        "2026-03-03T12:00:00+00:00",
        "flags: void",
    )
    last = Entry.objects.latest("position")
    assert (last.action, last.actor, last.payload.after["entries"]) == ("trail.exported", desk.compliance, 3)
    by_api = desk.api("compliance").get("/api/v1/trail/export/?action=input.voided", HTTP_ACCEPT="text/csv")
    assert rows_of(by_api) == rows


def test_an_entry_without_its_words_is_still_listed(desk, signed_in):
    remove(Payload.objects.earliest("entry"))

    assert "no longer on record" in signed_in("compliance").get(reverse("trail")).text
    assert desk.api("compliance").get("/api/v1/trail/").json()["results"][-1]["summary"] is None


def test_only_oversight_reads_the_trail(desk, signed_in):
    for name in ("supervisor", "admin", "subscriber"):
        browser, api = signed_in(name), desk.api(name)
        for route in ("compliance", "trail", "trail-export"):
            assert browser.get(reverse(route)).status_code == api.get(reverse(f"api:{route}")).status_code == 403
