import csv
import io

import pytest

from assessor.audit.models import Entry
from deals.log.attachments.actions import attach
from deals.log.models import Input
from publishing.assessments.notes.actions import add_note
from tests.desk import words


@pytest.fixture
def found(desk, judged):
    attach(Input.objects.get(reference="T-2"), text="A walrus confirmed it", by=desk.editor2)
    add_note(desk.day("USGC-UNL"), "=Walrus was quiet", by=desk.editor)
    desk.log("80", source="Second Broker")
    api = desk.api("compliance")

    def kinds(query):
        return sorted(hit["kind"] for hit in api.get(f"/api/v1/records/?{query}").json()["results"])

    return kinds


def test_search_covers_every_kind_by_words_market_person_source_and_date(desk, found):
    assert {"Attachment", "Note"} <= set(found("q=WALRUS")) <= {"Attachment", "Note", "Trail"}
    assert found("q=walrus&person=editor2&kind=attachments") == ["Attachment"]
    assert found("q=walrus&person=editor&kind=attachments") == []
    assert found("q=ten+over&kind=rulings") == ["Ruling"]
    assert found("kind=exclusions") == ["Exclusion"] * 2
    assert found("kind=inputs&market=usgc-unl") == ["Input"] * 5
    assert found("kind=inputs&source=Second+Broker") == ["Input"]
    assert found("from=2026-03-04") == []
    assert found("q=%25&kind=inputs") == []
    desk.publish()
    desk.correct(desk.day(), "81")
    assert found("q=keyed+wrongly&kind=corrections") == ["Correction"]


def test_searches_exports_and_views_of_evidence_are_on_the_trail(desk, judged, found, signed_in):
    browser, before = signed_in("compliance"), Entry.objects.latest("position").position
    assert "A walrus confirmed it" in words(browser.get("/compliance/search/?q=walrus"))
    exported = b"".join(browser.get("/compliance/search/export/?q=walrus&kind=notes").streaming_content)
    [note] = csv.DictReader(io.StringIO(exported.decode("utf-8-sig")))
    assert (note["market"], note["text"]) == ("USGC-UNL", "'=Walrus was quiet")
    browser.get(f"/compliance/prices/{judged.pk}/")
    logged = Entry.objects.filter(position__gt=before, actor=desk.compliance).order_by("position")
    assert [each.action for each in logged] == ["evidence.searched", "evidence.exported", "evidence.viewed"]
