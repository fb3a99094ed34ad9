"""Messages under retention, in verification and packs, and out of subscribers' reach."""

import io
import logging
import re
from datetime import timedelta
from pathlib import Path

import pytest
from django.conf import settings
from django.test import Client
from pypdf import PdfReader

from assessor.audit.models import ArchivedFile, Payload
from assessor.runtime.logs import JsonLines
from deals.log.models import Input
from deals.messages.archive import actions as watching
from deals.messages.archive import views
from deals.messages.archive.models import HitReview, KeywordHit
from deals.messages.models import Arrival, Citation, Closure, Enclosure, InboxMessage, Waiting
from deals.sheets.models import Upload
from deals.sources.models import Source
from publishing.compliance.retention import actions, register
from tests.audit.tampering import alter, findings
from tests.compliance.packing import checked, make, records, signed_anew
from tests.compliance.test_retention import CUT, SIX_YEARS_ON, dispose, hold
from tests.desk import TODAY, words
from tests.messages.archived import close, store
from tests.uploads.sending import HEADER, Sent, deal

QUENTIN = {
    **dict.fromkeys(("sender", "sender_key"), "quentin@example.test"),
    **dict.fromkeys(("sender_name", "conversation", "subject"), "Quentin"),
}


@pytest.fixture
def cited(desk):
    """The message behind a released price. It has an enclosure, and a keyword that has been reviewed."""
    watching.add_keyword("says", by=desk.compliance)
    broker = Source.objects.get(name="Demo Broker")
    message = store(
        desk, "Quentin says 80 done", enclosing=b"Quentin's scan", looks_like_a_price=True, source=broker, **QUENTIN
    )
    close(desk, message, desk.log("80"), note="Quentin rang too")
    watching.review(message.hit, "harmless", note="Quentin always does", by=desk.supervisor)
    desk.publish()
    return message


def test_a_message_goes_with_all_that_hangs_from_it(desk, cited, travel, django_capture_on_commit_callbacks):
    files = list(ArchivedFile.objects.all())
    travel.move_to(SIX_YEARS_ON)
    with django_capture_on_commit_callbacks(execute=True):
        assert dispose(desk).counts["messages"] == 1
    gone = (InboxMessage, Arrival, Enclosure, Closure, Citation, KeywordHit, HitReview, ArchivedFile, Input)
    assert [model for model in gone if model.objects.exists()] == []
    assert [list(Path(settings.DATA_DIR).rglob(each.sha256)) for each in files] == [[], []]
    assert not any("Quentin" in str(vars(each)) for each in Payload.objects.all())
    assert findings() == []


def test_a_message_stays_while_it_is_cited_open_unreviewed_or_held(desk, cited, travel):
    store(desk, "81 bid", looks_like_a_price=True)
    store(desk, "good morning", "he says hello")
    travel.move_to(SIX_YEARS_ON)
    held = hold(desk, "PRACTICE", TODAY, TODAY)
    assert "messages" not in register.plan_for(CUT).counts
    actions.lift_hold(held, reason="Settled", by=desk.compliance)
    actions.set_period("inputs", 7, by=desk.compliance)
    dispose(desk)
    assert {each.text for each in InboxMessage.objects.all()} == {cited.text, "81 bid", "he says hello"}
    assert (Arrival.objects.count(), findings()) == (3, [])


def test_inputs_go_before_messages_that_are_kept_longer_and_a_sheet_waits_for_its_message(desk, cited, travel):
    Sent(desk, HEADER + deal("A-1", "11:00", "80.00")).commit()
    close(desk, store(desk, "sheet attached"), upload=Upload.objects.get())
    actions.set_period("messages", 7, by=desk.compliance)
    travel.move_to(SIX_YEARS_ON)
    dispose(desk)
    assert [model.objects.count() for model in (Input, Citation, InboxMessage, Upload)] == [0, 0, 2, 1]
    actions.set_period("messages", 5, by=desk.compliance)
    dispose(desk)
    assert [model.objects.count() for model in (InboxMessage, Upload, ArchivedFile)] == [0, 0, 0]
    assert findings() == []


def test_verify_names_an_altered_message_and_one_hidden_from_the_inbox(desk, cited):
    hidden = store(desk, "Quentin 81 bid", looks_like_a_price=True)
    Waiting.objects.all().delete()
    alter(cited, text="Quentin says 90 done")
    assert findings() == [
        f"Message {cited.pk} has been altered: it does not match its seal.",
        f"Message {hidden.pk} is open, but is missing from the inbox.",
    ]


def dossier(files):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(files["dossier.pdf"])).pages)


def test_a_pack_has_the_cited_messages_and_no_others(desk, cited, tmp_path):
    store(desk, "lunch?")
    files = make(desk)
    assert [each["text"] for each in records(files, "inbox.inboxmessage")] == [cited.text]
    assert {b"Quentin says 80 done", b"Quentin's scan"} <= set(files.values())
    assert cited.text in dossier(files)
    assert checked(files, tmp_path).faults == []
    forged = signed_anew(files, "inbox.inboxmessage", lambda rows: rows[0].update(text="90 done"))
    assert "does not match its seal" in checked(forged, tmp_path).faults[0]


def test_a_masked_pack_has_no_sender_name_or_text(desk, cited, tmp_path):
    files = make(desk, masked=True)
    assert len(records(files, "inbox.inboxmessage")) == 1
    everything = (b" ".join(files.values()).decode("latin-1") + dossier(files)).lower()
    assert [each for each in ("quentin", "demo broker", "80 done", cited.identity) if each in everything] == []
    assert checked(files, tmp_path).faults == []


def test_compliance_finds_a_message_among_the_records(desk, cited):
    def found(query):
        return desk.api("compliance").get(f"/api/v1/records/?kind=messages&{query}").json()["count"]

    assert found(f"q=quentin+80&market=PRACTICE&person=editor&from={TODAY}") == 1
    assert [found(each) for each in ("q=81", "q=%3F", "person=editor2", "to=2026-01-01")] == [0] * 4


def test_nothing_of_a_message_reaches_a_subscriber(desk, cited, signed_in):
    browser, api = signed_in("subscriber"), desk.api("subscriber")
    for page in ("/inbox/archive/", "/inbox/review/", "/inbox/keywords/", cited.hit.url, cited.url):
        assert browser.get(page).status_code in (403, 404)
    for route in ("messages/search/", "keyword-hits/", "keywords/", "records/"):
        assert api.get(f"/api/v1/{route}").status_code == 403
    seen = [api.get(f"/api/v1/{route}").text for route in ("prices/?symbol=PRACTICE", "changes/?after=0")]
    for text in (*seen, words(browser.get("/prices/PRACTICE/"))):
        assert "80.00" in text
        assert "quentin" not in text.lower()


def test_a_failed_search_logs_neither_its_words_nor_a_message(desk, cited, monkeypatch, caplog):
    def fail(*args, **kwargs):
        raise ValueError(cited.text)

    monkeypatch.setattr(views, "search", fail)
    browser = Client(raise_request_exception=False)
    browser.force_login(desk.editor)
    with caplog.at_level(logging.DEBUG):
        assert browser.get("/inbox/archive/?q=quentin").status_code == 500
    logged = " ".join(JsonLines().format(each) for each in caplog.records)
    assert "/inbox/archive/ answered 500" in logged
    assert "quentin" not in logged.lower()


def test_a_prices_evidence_shows_when_each_message_arrived_and_was_logged(desk, travel, signed_in):
    message = store(desk, "Quentin says 80 done", looks_like_a_price=True)
    travel.shift(timedelta(minutes=7))
    close(desk, message, desk.log("80"))
    [price] = desk.publish()
    page = words(signed_in("supervisor").get(f"/compliance/prices/{price.pk}/"))
    assert re.search(r"Quentin says 80 done [^:]+ 12:00 [^:]+ 12:07", page)
    [cited] = desk.api("compliance").get(f"/api/v1/provenance/{price.pk}/").json()["messages"]
    assert (cited["text"], cited["arrived"][11:16], cited["logged"][11:16]) == (message.text, "12:00", "12:07")
