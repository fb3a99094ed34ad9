from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessor.audit.models import Entry
from assessor.audit.outbox.models import Message
from deals.log import rulings
from deals.log.models import ExclusionReason
from publishing.assessments import signoff
from publishing.complaints import actions, queries
from publishing.releases.corrections.models import Correction
from tests.complaints.conftest import receive
from tests.desk import TODAY, refused, words


def case_of(complaint):
    return queries.cases([complaint])[0]


def letters():
    return list(Message.objects.filter(address="hazel@example.test").order_by("pk").values_list("body", flat=True))


def test_complainant_is_told_the_due_day_the_outcome_and_the_right_to_a_referral(rejected):
    acknowledgement, outcome = letters()
    assert "2 May 2026" in acknowledgement
    assert all(part in outcome for part in ("rejected", "The deal was confirmed.", "3 Sep 2026", rejected.reference))
    assert (case_of(rejected).state, case_of(rejected).due) == ("rejected", None)


def test_only_somebody_independent_and_senior_investigates(desk, complaint):
    for name in ("supervisor", "editor", "editor2", "outsider", "admin"):
        with refused("not_independent"):
            actions.assign(complaint, investigator=desk.people[name], by=desk.compliance)
    with refused("not_independent"):
        actions.assign(complaint, investigator=desk.supervisor2, by=desk.supervisor)
    actions.assign(complaint, investigator=desk.supervisor2, by=desk.compliance)
    with refused("wrong_state"):
        actions.decide(complaint, outcome="rejected", text="Not yet acknowledged", by=desk.supervisor2)
    actions.acknowledge(complaint, by=desk.supervisor)
    with refused("not_investigator"):
        actions.decide(complaint, outcome="rejected", text="Not mine", by=desk.compliance)


@pytest.mark.parametrize("part", ["logged a deal", "upheld an exclusion", "returned", "released"])
def test_any_part_in_the_price_bars_an_investigator(desk, part):
    def who(step, otherwise):
        return desk.supervisor2 if step == part else otherwise

    desk.log(by=who("logged a deal", desk.editor))
    ruling = rulings.propose_exclusion(desk.log("99"), reason=ExclusionReason.OUT_OF_MARKET, note="Far", by=desk.editor)
    rulings.decide(ruling, upheld=True, by=who("upheld an exclusion", desk.supervisor))
    desk.submit()
    signoff.send_back([desk.day()], reason="Look again", by=who("returned", desk.supervisor))
    desk.submit()
    desk.approve()
    desk.release(by=who("released", desk.supervisor))
    with refused("not_independent"):
        actions.assign(receive(), investigator=desk.supervisor2, by=desk.compliance)


def test_supervisor_investigates_only_once_the_price_is_named(desk, complaint):
    vague = receive(market="", date=None)
    with refused("not_independent"):
        actions.assign(vague, investigator=desk.supervisor2, by=desk.compliance)
    actions.identify(vague, market="practice", date=TODAY, by=desk.compliance)
    actions.assign(vague, investigator=desk.supervisor2, by=desk.compliance)
    assert case_of(vague).state == "investigating"


def test_naming_another_price_clears_nobody(desk, complaint):
    actions.identify(complaint, market="PRACTICE", date=date(2026, 3, 2), by=desk.supervisor2)
    with refused("not_independent"):
        actions.assign(complaint, investigator=desk.supervisor, by=desk.compliance)


def test_investigator_found_to_have_had_a_part_cannot_decide(desk, complaint):
    mistaken = receive(date=date(2026, 3, 2))
    actions.acknowledge(mistaken, by=desk.compliance)
    actions.assign(mistaken, investigator=desk.supervisor, by=desk.compliance)
    actions.identify(mistaken, market="PRACTICE", date=TODAY, by=desk.compliance)
    with refused("not_independent"):
        actions.decide(mistaken, outcome="rejected", text="I was right.", by=desk.supervisor)


def test_extension_is_explained_to_the_complainant_and_is_at_most_sixty_days(desk, complaint):
    actions.acknowledge(complaint, by=desk.compliance)
    for due in (date(2026, 5, 2), date(2026, 7, 2)):
        with refused("invalid"):
            actions.extend(complaint, due=due, text="A source is away.", by=desk.compliance)
    actions.extend(complaint, due=date(2026, 7, 1), text="A source is away.", by=desk.compliance)
    assert case_of(complaint).due == date(2026, 7, 1)
    assert "A source is away.\n\nYou will now hear by 1 Jul 2026" in letters()[-1]


def test_escalation_reopens_it_under_somebody_new(desk, rejected, travel):
    travel.move_to("2026-04-01T12:00Z")
    for name, code in (("supervisor2", "invalid"), ("supervisor", "not_independent")):
        with refused(code):
            actions.escalate(rejected, investigator=desk.people[name], text="Unhappy", by=desk.compliance)
    actions.escalate(rejected, investigator=desk.compliance, text="She sounds litigious", by=desk.supervisor2)
    assert (case_of(rejected).state, case_of(rejected).due) == ("escalated", date(2026, 5, 31))
    assert list(queries.search(desk.compliance, only_open=True)) == [rejected]
    assert "litigious" not in letters()[-1]
    actions.decide(rejected, outcome="upheld", text="On a second look", by=desk.compliance)
    assert (case_of(rejected).state, case_of(rejected).refer_by) == ("upheld", date(2026, 10, 1))


def test_referral_is_asked_for_within_six_months_of_the_outcome(desk, rejected, travel):
    travel.move_to("2026-09-10T12:00Z")
    client, route = desk.api("compliance"), f"/api/v1/complaints/{rejected.pk}"
    assert client.post(f"{route}/refer/", {"third_party": "Arbiter", "date": "2026-09-04"}).json()["code"] == "too_late"
    assert (
        client.post(f"{route}/refer/", {"third_party": "Arbiter", "date": "2026-09-03"}).json()["state"] == "referred"
    )
    assert client.get("/api/v1/complaints/?open=true").json()["count"] == 1
    assert client.post(f"{route}/conclude/", {"text": "The outcome stands."}).json()["state"] == "rejected"
    assert "The outcome stands." in letters()[-1]
    with refused("wrong_state"):
        actions.refer(receive(), third_party="Arbiter", date=date(2026, 9, 10), by=desk.compliance)


def test_investigator_may_order_the_correction_that_it_is_linked_to(desk, complaint, signed_in):
    other = desk.add_market("OTHER")
    desk.log(market="OTHER")
    desk.publish(other)
    desk.correct(other, "70")
    desk.people["supervisor"] = desk.supervisor2  # who now signs the correction
    desk.correct(desk.day(), "79")
    unrelated, correction = Correction.objects.order_by("pk")

    actions.acknowledge(complaint, by=desk.compliance)
    actions.assign(complaint, investigator=desk.supervisor2, by=desk.compliance)
    actions.link(complaint, correction=correction.pk, by=desk.supervisor2)
    for wrong in (unrelated.pk, correction.pk, 0):
        with refused("invalid"):
            actions.link(complaint, correction=wrong, by=desk.supervisor2)
    actions.decide(complaint, outcome="upheld", text="We corrected it.", by=desk.supervisor2)
    assert case_of(complaint).corrections == [correction.pk]
    assert correction.url in signed_in("compliance").get(complaint.url).text
    assert complaint.url in signed_in("compliance").get(correction.url).text
    assert complaint.reference not in signed_in("editor").get(correction.url).text


def test_document_is_kept_and_opening_it_goes_on_the_trail(desk, complaint, signed_in):
    officer, file = signed_in("compliance"), SimpleUploadedFile("ticket.html", b"<p>79.00</p>")
    assert "ticket.html" in words(officer.post(complaint.url, {"step": "note", "file": file}, follow=True))
    route = f"/complaints/documents/{complaint.steps.get().pk}/"
    download = officer.get(route)
    assert (download.getvalue(), download["Content-Type"]) == (b"<p>79.00</p>", "application/octet-stream")
    assert Entry.objects.filter(action="complaint.opened", actor=desk.compliance).count() == 1
    assert signed_in("editor").get(route).status_code == 404
    assert letters() == []
