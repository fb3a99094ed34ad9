from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction

from assessor import clock
from assessor.audit.models import ArchivedFile, Entry, Payload
from deals.log.attachments.actions import attach
from deals.log.models import Input
from deals.postings.models import Batch, Posting
from publishing.assessments.judgement import Departure
from publishing.assessments.kept.models import Kept
from publishing.assessments.kept.store import summaries
from publishing.assessments.models import Approval, Snapshot
from publishing.assessments.notes.actions import add_note
from publishing.compliance.retention import actions, register
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.models import Price
from tests.audit.tampering import database_clock_at, findings, remove, sql
from tests.compliance.packing import checked, make
from tests.desk import TODAY, new_york, refused, words
from tests.postings.making import load, row
from tests.uploads.sending import HEADER, Sent, deal

SIX_YEARS_ON = datetime(2032, 3, 3, 12, tzinfo=UTC)
CUT = date(2027, 3, 3)


def dispose(desk, before=CUT):
    proposal = actions.propose(before=before, reason="Past its period", by=desk.compliance)
    with database_clock_at(clock.now()):
        actions.decide(proposal, approved=True, by=desk.supervisor)
    connection.check_constraints()
    return proposal


def hold(desk, market="", first_day=None, last_day=None):
    return actions.place_hold(
        market=market, first_day=first_day, last_day=last_day, reason="A lawsuit", by=desk.compliance
    )


@pytest.fixture
def old(desk, travel):
    """A price from a sheet, with an attachment and a note, six years after its release."""
    Sent(desk, HEADER + deal("A-1", "11:00", "80.00") + deal("A-2", "11:10", "95", 10)).commit()
    attach(Input.objects.get(reference="A-1"), text="Quentin said so", by=desk.editor)
    add_note(desk.day(), "Quentin was quiet", by=desk.editor)
    [price] = desk.publish()
    travel.move_to(SIX_YEARS_ON)
    return price


def test_nothing_goes_inside_five_years(desk, price, travel):
    travel.move_to(datetime(2031, 3, 3, 12, tzinfo=UTC))
    with refused("invalid"):
        dispose(desk, date(2026, 3, 4))
    with refused("nothing_due"):
        dispose(desk, TODAY)
    with refused("invalid"):
        actions.set_period("inputs", 4, by=desk.compliance)
    lines = {each.kind.name: each.keep_until for each in register.register()}
    assert (lines["inputs"], lines["prices"], lines["approvals"]) == (date(2031, 3, 3), None, None)


def test_evidence_goes_and_the_price_its_approval_and_the_chain_stay(
    desk, old, signed_in, capsys, tmp_path, django_capture_on_commit_callbacks
):
    entries, files = Entry.objects.count(), list(ArchivedFile.objects.all())
    with django_capture_on_commit_callbacks(execute=True):
        proposal = dispose(desk)
    assert {name: proposal.counts[name] for name in ("workings", "inputs", "sheets", "notes")} == {
        "workings": 1,
        "inputs": 2,
        "sheets": 1,
        "notes": 1,
    }
    assert not any(model.objects.exists() for model in (Input, Snapshot, ArchivedFile))
    assert [list(Path(settings.DATA_DIR).rglob(each.sha256)) for each in files] == [[], []]
    assert not any("Quentin" in str(vars(each)) for each in Payload.objects.all())
    assert (Price.objects.get(), Approval.objects.count(), Entry.objects.count()) == (old, 1, entries + 2)

    call_command("verify")
    assert "Not replayed: 1 price, under certificate" in capsys.readouterr().out
    browser = signed_in("compliance")
    assert "disposed of" in words(browser.get(f"/compliance/prices/{old.pk}/"))
    for page in ("/trail/", "/compliance/search/?q=a", "/compliance/retention/", proposal.url):
        assert browser.get(page).status_code == 200
    assert "was disposed of on" in browser.get(desk.day(on=TODAY).url).text
    assert desk.api("subscriber").get("/api/v1/prices/?symbol=PRACTICE").json()["results"][0]["mean"] == "80.00"
    verdict = checked(make(desk), tmp_path)
    assert verdict.faults == []
    assert "the evidence went under certificate" in verdict.remarks[0]


def test_disposed_day_can_no_longer_be_corrected(desk, old):
    dispose(desk)
    with refused("disposed"):
        desk.correct(desk.day(on=TODAY), "81")


def test_disposal_takes_two_people_and_is_of_just_what_was_proposed(desk, old):
    proposal = actions.propose(before=CUT, reason="Past its period", by=desk.compliance)
    with refused("four_eyes"):
        actions.decide(proposal, approved=True, by=desk.compliance)
    with refused("wrong_role"):
        actions.decide(proposal, approved=True, by=desk.admin)
    hold(desk, "PRACTICE")
    with refused("stale"):
        actions.decide(proposal, approved=True, by=desk.supervisor)
    assert Input.objects.count() == 2


def test_legal_hold_keeps_what_it_covers_until_it_is_lifted(desk, old):
    hold(desk, first_day=TODAY + timedelta(days=1))
    covering = hold(desk, "PRACTICE", TODAY, TODAY)
    assert register.plan_for(CUT).counts == {}
    actions.lift_hold(covering, reason="Settled", by=desk.compliance)
    assert dispose(desk).counts["inputs"] == 2


def test_longer_period_for_workings_keeps_the_inputs_and_sheets_that_they_rest_on(desk, old):
    actions.set_period("workings", 7, by=desk.compliance)
    assert not register.plan_for(CUT).counts.keys() & {"workings", "inputs", "sheets", "notes"}


def test_what_a_younger_price_rests_on_stays(desk, travel):
    """The 4th is carried into the 5th, which is inside its period. Nothing reads the 3rd."""
    for figure in ("80", "81", None):
        if figure:
            desk.log(figure)
        desk.publish()
        travel.shift(timedelta(days=1))
    travel.move_to(SIX_YEARS_ON)
    dispose(desk, date(2026, 3, 5))
    assert [each.price for each in Input.objects.all()] == [81]
    assert findings() == []


def test_correction_starts_a_prices_period_again(desk, price, travel):
    travel.move_to(datetime(2028, 1, 3, 12, tzinfo=UTC))
    desk.correct(desk.day(on=TODAY), "82")
    travel.move_to(SIX_YEARS_ON)
    assert not register.plan_for(CUT).counts.keys() & {"workings", "inputs"}


@pytest.mark.parametrize("waiting", ["approved", "correction"])
def test_what_could_still_be_released_keeps_its_evidence(desk, travel, waiting):
    desk.log("80")
    desk.submit()
    desk.approve()
    if waiting == "correction":
        desk.release()
        changes = Changes(departures=(Departure(period="", not_assessed=True),))
        wanted = corrections.Request(day=desk.day(), category="clerical", reason="Keyed wrongly", changes=changes)
        corrections.request(wanted, by=desk.editor)
    travel.move_to(SIX_YEARS_ON)
    assert not register.plan_for(CUT).counts.keys() & {"workings", "inputs"}


def test_postings_go_once_later_ones_have_replaced_them(desk, travel, signed_in):
    desk.switch_on("RACKS-MORNING")
    load(desk, row("Alder", "240.00"), row("Birch", "241.00"))
    travel.move_to(new_york(10, 5))
    desk.publish(desk.day("RACK-CONTRACT"))
    travel.shift(timedelta(days=1))
    standing = load(desk, row("Alder", "242.00", "2026-03-04 18:00"), row("Birch", "243.00", "2026-03-04 18:00"))
    travel.move_to(SIX_YEARS_ON)
    dispose(desk)
    assert (Batch.objects.get(), sorted(each.value for each in Posting.objects.all())) == (standing, [242, 243])
    assert findings() == []
    for name, page in (("editor", f"/freezes/RACK-CONTRACT/{TODAY}/"), ("subscriber", "/posted/racks/TULSA/")):
        assert "was disposed of on" in signed_in(name).get(page).text
    assert "240.50" in words(signed_in("subscriber").get("/posted/RACK-CONTRACT/"))


def test_database_lets_no_input_go_without_a_certificate_and_no_price_with_one(desk, old):
    with pytest.raises(IntegrityError, match="only grow"), transaction.atomic():
        sql("DELETE FROM log_input")
    dispose(desk)
    for table in ("releases_price", "assessments_approval", "audit_entry"):
        with pytest.raises(IntegrityError, match="only grow"), transaction.atomic():
            sql(f"DELETE FROM {table}")


def test_certificate_excuses_only_its_own_rows(desk, old):
    dispose(desk)
    remove(desk.log("70"))
    assert any("has been deleted" in each for each in findings())


def test_disposal_is_proposed_and_approved_on_the_pages(desk, old, signed_in):
    sent = {"step": "dispose", "disposal-before": "2027-03-03", "disposal-reason": "Past its period"}
    page = signed_in("compliance").post("/compliance/retention/", sent).url
    assert "Uploaded sheets 1" in words(signed_in("supervisor").get(page))
    with database_clock_at(SIX_YEARS_ON):
        assert "Certificate" in words(signed_in("supervisor").post(page, {"decision": "approve"}, follow=True))
    assert desk.api("compliance").get("/api/v1/disposals/").json()["results"][0]["state"] == "approved"


def test_nothing_kept_of_a_day_outlives_its_evidence(desk, old):
    day = desk.day(on=TODAY)
    assert summaries([day])[day].inputs == 2
    dispose(desk)
    assert not Kept.objects.exists()
    summary = summaries([day])[day]
    assert (summary.inputs, summary.excluded, summary.lines[0].low) == (0, (), 80)
