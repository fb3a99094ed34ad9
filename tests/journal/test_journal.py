from datetime import date, timedelta

import pytest
from django.db import IntegrityError, transaction

from publishing.compliance.assurance.report import describe
from publishing.journal import actions, queries
from publishing.journal.kinds import Kind
from publishing.journal.models import JournalEntry
from tests.audit.tampering import alter, findings
from tests.desk import TODAY, form_fields, refused, words

API = "/api/v1/journal/"
PANEL = f"/desk/PRACTICE/{TODAY}/panel/"


def listed(desk, name, query=""):
    return [each["kind"] for each in desk.api(name).get(API + query).json()["results"]]


def test_minutes_have_attendees_and_actions_that_their_owner_closes(desk, signed_in, travel):
    meeting = {"title": "Weekly meeting", "attendees": ["editor", "supervisor"], "text": "Jet is thin."}
    page = signed_in("editor").post("/journal/new/minutes/", meeting).url
    task = {"step": "action", "title": "Call two refiners", "person": "editor2", "due": "2026-03-04"}
    signed_in("editor").post(page, task)
    shown = words(signed_in("compliance").get(page))
    assert "Attendees Editor, Supervisor" in shown
    assert "Call two refiners Editor2 4 Mar 2026 open" in shown

    travel.shift(timedelta(days=2))
    action = JournalEntry.objects.get(kind="action")
    assert action.state == "overdue"
    close = f"{API}{action.pk}/close/"
    assert desk.api("editor").post(close, {"note": "Not mine"}).json()["code"] == "not_owner"
    signed_in("editor2").post(action.url, {"step": "close", "note": "Both will report"})
    assert "Both will report Editor2 4 Mar 2026 done" in words(signed_in("editor").get(page))
    assert desk.api("supervisor").post(close, {"note": "Again"}).json()["code"] == "already_closed"
    assert listed(desk, "editor", "?current=true") == ["minutes"]
    assert desk.api("editor").get(f"{API}{action.minutes_id}/").json()["attendees"] == ["editor", "supervisor"]


def test_the_panel_shows_the_guide_in_force_and_no_version_is_overwritten(desk, signed_in):
    editor, address = signed_in("editor"), "/journal/new/guide/?market=PRACTICE"
    before = editor.get(PANEL)
    assert "This market has no guide" in words(before)
    first = editor.post(address, {"market": "PRACTICE", "text": "Ring the brokers at ten.", "replaces": 0}).url
    assert editor.get(PANEL, {"seen": before.context["signature"]}).status_code == 200

    opened = form_fields(editor.get(address), "replaces")
    revision = {"kind": "guide", "market": "PRACTICE", "text": "Ring them at <b>nine</b>.", "replaces": 1}
    assert desk.api("editor2").post(API, revision).json()["version"] == 2
    assert "is at version 2" in words(editor.post(address, opened | {"text": "Mine"}))

    shown = words(editor.get(PANEL))
    assert "Ring them at <b>nine</b>." in shown
    assert "at ten" not in shown
    assert "This is an old version" in words(editor.get(first))
    assert listed(desk, "editor", "?current=true&market=practice") == ["guide"]


def test_an_entry_is_read_and_found_only_within_roles_and_grants(desk, signed_in):
    market = desk.day().market
    feedback = actions.write("feedback", party="Rowan Shipping", market=market, text="Close later", by=desk.editor)
    actions.write("advertiser", party="Rowan Bank", by=desk.compliance)
    actions.write("background-check", person=desk.editor2, date=TODAY, by=desk.compliance)

    assert listed(desk, "editor") == ["advertiser", "feedback"]
    assert listed(desk, "editor2") == ["background-check", "advertiser", "feedback"]
    assert "feedback" not in listed(desk, "outsider")
    assert signed_in("outsider").get(feedback.url).status_code == 404
    assert "Feedback from Rowan Shipping" in words(signed_in("editor").get("/journal/?kind=feedback&from=2026-03-03"))
    assert "No entries" in words(signed_in("editor").get("/journal/?to=2026-03-02"))

    def found(name):
        text = desk.api(name).post("/api/v1/search/", {"q": "rowan"}).text
        return [each for each in ("Shipping", "Bank") if each in text]

    assert list(map(found, ("editor", "outsider", "subscriber", "admin"))) == [["Shipping", "Bank"], ["Bank"], [], []]
    with refused("not_granted"):
        actions.write("guide", market=market, text="Mine", by=desk.outsider)
    with refused("own_record"):
        actions.write("background-check", person=desk.supervisor, date=TODAY, by=desk.supervisor)
    with refused("wrong_role"):
        actions.write("advertiser", party="Yew", by=desk.editor)


def test_a_wrong_entry_is_refused_by_its_field(desk):
    report = desk.day().market.report
    minutes = actions.write(
        "minutes", title="Weekly", attendees=[desk.editor], text="So", report=report, by=desk.editor
    )
    advertiser = actions.write("advertiser", party="Rowan Bank", by=desk.compliance)
    task, api = {"kind": "action", "minutes": minutes.pk, "title": "Call", "person": "editor"}, desk.api("supervisor")
    for field, body in (
        ("attendees", {"kind": "minutes", "title": "Weekly", "text": "So"}),
        ("attendees", {"kind": "minutes", "title": "Weekly", "text": "So", "attendees": ["subscriber"]}),
        ("report", {"kind": "poll", "party": "A trader"}),
        ("date", {"kind": "feedback", "party": "A trader", "text": "So", "date": "2026-03-05"}),
        ("text", {"kind": "background-check", "person": "editor", "date": TODAY, "text": "Its findings"}),
        ("party", {"kind": "advertiser", "party": "rowan  bank"}),
        ("person", task | {"person": "outsider"}),
        ("due", task | {"due": "2026-03-02"}),
        ("minutes", task | {"minutes": advertiser.pk}),
    ):
        assert list(api.post(API, body).json()["fields"]) == [field], body


def test_a_period_is_counted_by_kind_without_what_is_struck_out(desk):
    polled = {"report": desk.day().market.report, "party": "A trader", "by": desk.editor}
    *_, mistake = (actions.write("poll", date=date(2026, 2, day), **polled) for day in (9, 10, 20, 21, 15))
    gone = actions.write("advertiser", party="Rowan Bank", date=date(2026, 2, 12), by=desk.supervisor)
    actions.close(gone, note="The contract ran out", by=desk.supervisor)
    with refused("not_closable"):
        actions.close(mistake, note="Done", by=desk.supervisor)
    with refused("not_author"):
        actions.close(mistake, note="Twice", in_error=True, by=desk.supervisor)
    actions.close(mistake, note="Twice", in_error=True, by=desk.editor)

    nothing = dict.fromkeys(("minutes", "action", "guide", "feedback", "background-check"), 0)
    assert queries.counts(date(2026, 2, 10), date(2026, 2, 20)) == nothing | {"poll": 2, "advertiser": 1}


def test_an_entry_cannot_be_changed_unnoticed(desk):
    entry = actions.write("feedback", party="A trader", text="Too high", by=desk.editor)
    with pytest.raises(IntegrityError, match="only grow"), transaction.atomic():
        JournalEntry.objects.update(text="Fine")
    assert not findings()
    alter(entry, text="Fine")
    assert findings() == [f"Journal entry record {entry.pk} has been altered: it does not match its seal."]


def test_the_assurance_report_counts_each_kind_and_lists_overdue_actions(desk, travel):
    minutes = actions.write("minutes", title="Weekly", attendees=[desk.editor], text="So", by=desk.editor)
    task = {"minutes": minutes, "title": "Call Alder Energy", "person": desk.editor, "by": desk.editor}
    on_time, late, never, _ = (actions.write("action", due=date(2026, 3, day), **task) for day in (5, 4, 4, 20))
    travel.move_to("2026-03-05T23:00Z")
    for each in (on_time, late):
        actions.close(each, note="Called", by=desk.editor)
    travel.move_to("2026-03-10T12:00Z")

    report = describe(desk.compliance, first=date(2026, 3, 1), last=date(2026, 3, 31))
    found = {it.name: it for section in report.sections for it in section.counts if it.name.startswith("journal-")}
    expected = dict.fromkeys(Kind.values, 0) | {"minutes": 1, "action": 4}
    assert {name.removeprefix("journal-"): it.count for name, it in found.items()} == expected
    assert [it.url for it in found["journal-action"].exceptions] == [late.url, never.url]
    assert "Alder" not in str(found)
