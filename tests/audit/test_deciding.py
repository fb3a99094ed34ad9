"""Every second-person decision, held to the one rule.

A case makes a proposal as `desk.supervisor` unless it says otherwise, and returns how to decide it.
"""

from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.apps import apps
from django.db import IntegrityError, models, transaction

from assessor import clock
from assessor.audit.deciding import Decided, decision_models
from assessor.audit.models import Record
from assessor.markets import methodologies
from assessor.markets.calendars import actions as calendars
from assessor.people.models import AccessProposal, Role
from assessor.rights import deciding as rights
from assessor.rota.actions import people as declarations
from assessor.rota.actions import practising
from deals.log import queries as logged
from deals.log import rulings
from deals.log.escalations import actions as escalations
from deals.log.models import ExclusionReason
from deals.messages.archive import actions as archive
from deals.postings import actions as postings
from deals.postings.models import Listing
from deals.references import substitutes
from deals.sheets.models import Intake
from deals.sources.clearances import actions as clearances
from publishing.assessments.judgement import Departure
from publishing.compliance.retention import actions as retention
from publishing.notices import actions as notices
from publishing.releases.commentary import actions as commentaries
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.opening import actions as opening
from publishing.releases.opening.models import Batch
from publishing.reviews import cessation, consultations
from tests.audit.tampering import database_clock_at
from tests.desk import NOON, TODAY, refused
from tests.messages.archived import store
from tests.postings import making
from tests.uploads.sending import HEADER, Sent, deal

CASES = {}


def case(label):
    return lambda make: CASES.setdefault(label, make)


def plainly(decide, proposal, yes="approved", why="note"):
    return lambda approved, note, by: decide(proposal, **{yes: approved, why: note}, by=by)


def as_compliance(*people):
    for person in people:
        person.role = Role.COMPLIANCE
        person.save()


@case("markets.MethodologyDecision")
def methodology(desk):
    version = desk.propose_change(effective=TODAY + timedelta(days=1), specification="Other", by=desk.supervisor)
    return plainly(methodologies.decide, [version])


@case("markets.RollDecision")
def roll(desk):
    market = desk.add_market("ROLLING", periods=[{"kind": "month", "roll": {"rule": "day-of-month", "day": 5}}]).market
    days = {"usual": date(2026, 4, 5), "moved_to": date(2026, 4, 3)}
    return plainly(calendars.decide_move, calendars.propose_move([market], **days, reason="Easter", by=desk.supervisor))


@case("log.Decision")
def ruling(desk):
    proposed = rulings.propose_exclusion(desk.log(), reason=ExclusionReason.SUSPICIOUS, note="Odd", by=desk.supervisor)
    return plainly(rulings.decide, proposed, "upheld")


@case("log.BackfillDecision")
def backfill(desk):
    Sent(desk, HEADER + deal("A1", "10:00", "79", day="2026-03-02"), by="supervisor").commit()
    return plainly(rulings.decide_backfill, Intake.objects.get(), "admitted")


@case("postings.Decision")
def amendment(desk):
    desk.switch_on("RACKS-MORNING")
    making.load(desk, making.row("Elm", "240.00"))
    posted = Listing.objects.get(), making.eastern(making.EVE)
    batch = postings.amend(*posted, value=Decimal(241), tags=(), reason="Misread", by=desk.supervisor)
    return plainly(postings.decide, [batch], "accepted")


@case("references.SubstituteDecision")
def substitute(desk):
    desk.add_market("READER", method={"name": "formula", "value": "[NYMEX-RB.M1]"})
    proposed = substitutes.propose("NYMEX-RB.M1", TODAY, Decimal("2.5"), reason="None came", by=desk.supervisor)
    return plainly(substitutes.decide, proposed)


@case("notices.NoticeDecision")
def notice(desk):
    return plainly(notices.decide, notices.propose("general", "Closed", "We close.", reports=[], by=desk.supervisor))


@case("commentary.CommentaryDecision")
def commentary(desk):
    return plainly(commentaries.decide, commentaries.write(desk.day().market.report, TODAY, "Calm", by=desk.supervisor))


@case("clearances.ClearanceDecision")
def clearance(desk):
    asked = clearances.ask("Birch shut a unit.", ground="public-news", reason="Announced", by=desk.supervisor)
    return plainly(clearances.decide, asked)


@case("opening.BatchDecision")
def history(desk):
    Sent(desk, "symbol,date,low\nPRACTICE,2026-02-27,70\n", purpose="history", by="supervisor").commit(reason="Old")
    return plainly(opening.decide, Batch.objects.get())


@case("reviews.Outcome")
def consultation(desk):
    with clock.stopped_at(NOON - timedelta(days=40)):
        proposed = cessation.propose(desk.day().market, last_day=date(2026, 9, 1), reason="Idle", by=desk.supervisor)
        begun = consultations.begin(proposed, text="Tell us", by=desk.supervisor2)
    return plainly(consultations.decide, begun, "adopted", "reasons")


@case("corrections.Outcome")
def correction(desk):
    desk.log()
    desk.publish()
    changes = Changes(departures=(Departure(period="", low=Decimal(81), high=Decimal(81)),))
    wanted = corrections.Request(day=desk.day(), category="clerical", reason="Keyed wrongly", changes=changes)
    requested = corrections.request(wanted, by=desk.supervisor)

    def decide(approved, note, by):
        if not approved:
            return corrections.refuse(requested, reason=note, by=by)
        corrections.approve(requested, digest=requested.digest, by=by)
        return corrections.release(requested, by=by)

    return decide


@case("compliance.DisposalDecision")
def disposal(desk):
    with clock.stopped_at(datetime(2020, 3, 3, 12, tzinfo=UTC)):
        desk.log()
    as_compliance(desk.supervisor)
    decide = plainly(retention.decide, retention.propose(before=date(2021, 1, 1), reason="Due", by=desk.supervisor))
    return database_clock_at(clock.now())(decide)


@case("people.AccessDecision")
def change_of_access(desk):
    desk.supervisor.role = Role.ADMINISTRATOR
    desk.supervisor.save()
    as_compliance(desk.supervisor2)
    api = desk.api("supervisor")
    api.patch("/api/v1/access-policy/", {"second_person": True})
    api.patch(f"/api/v1/people/{desk.editor.pk}/", {"role": "supervisor"})
    return plainly(rights.decide, AccessProposal.objects.get())


@case("archive.HitReview")
def keyword_hit(desk):
    archive.add_keyword("favour", by=desk.compliance)
    hit = store(desk, "Do me a favour", editor=desk.supervisor).hit
    return lambda approved, note, by: archive.review(hit, "harmless", note=note, by=by)


@case("escalations.Finding")
def escalation(desk):
    raised = escalations.escalate(desk.log(), reason="Odd", by=desk.supervisor)
    as_compliance(desk.supervisor, desk.supervisor2)
    return lambda approved, note, by: escalations.record_finding(raised, note, by=by)


@case("rota.Finding")
def declaration(desk):
    made = declarations.declare(kind="job-offer", date=TODAY, party="Rowan", text="A job", by=desk.supervisor)
    as_compliance(desk.supervisor, desk.supervisor2)
    return lambda approved, note, by: declarations.review_declaration(made, text=note, by=by)


@case("rota.PracticeReview")
def practice(desk):
    apprenticeship = {"person": "supervisor", "mentor": "editor", "first": TODAY}
    desk.api("compliance").post("/api/v1/fitness/apprenticeships/", apprenticeship)
    made = practising.practise(market=desk.day().market, date=TODAY, low=Decimal(1), reasoning="So", by=desk.supervisor)
    desk.log()
    desk.submit()
    desk.approve(by=desk.supervisor2)
    desk.release(by=desk.supervisor2)
    return lambda approved, note, by: practising.review(made, satisfactory=True, note=note, by=by)


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@pytest.mark.parametrize("model", decision_models(), ids=lambda model: model._meta.label)
def test_it_is_decided_once_and_its_proposer_can_only_withdraw_it(desk, model):
    assert model._meta.label in CASES, "A new kind of decision needs a case in this file."
    decide, proposer, other = CASES[model._meta.label](desk), desk.supervisor, desk.supervisor2
    answers = (True, False) if model.yes_column else (True,)

    with refused("own_record" if model._meta.app_label == "rota" else "four_eyes"):
        decide(True, "Mine", proposer)
    for by, approved in [(other, each) for each in answers] + [(proposer, False)] * (False in answers):
        if not approved:
            with refused("invalid"):
                decide(False, " ", by)
        with undone():
            decide(approved, "Looked at", by)
            made = model.objects.latest("pk")
            assert (made.by, made.approved, made.is_withdrawal) == (by, approved, by == proposer)
            for again, answer in ((person, each) for person in (proposer, other) for each in answers):
                with refused("stale" if model.noun == "commentary" else "already_decided") as caught:
                    decide(answer, "Again", again)
                assert caught.value.message == f"Somebody has already decided this {model.noun}."

    if any("second_person" in each.name for each in model._meta.constraints):
        made.pk, made.by = None, proposer
        setattr(made, model.yes_column, True)
        with pytest.raises(IntegrityError, match="somebody other than"), transaction.atomic():
            model.objects.bulk_create([made])


NOT_DECISIONS = {
    *("assessments.Submission", "assessments.Return", "assessments.Approval"),  # sign-off has a wider rule
    *("sheets.Intake", "references.ReferencePrice", "postings.Batch", "reviews.Consultation"),  # made from another row
    *("rota.SpellEnd", "inbox.Closure", "journal.Closing", "compliance.Lifting"),  # one person ends something
    *("deadlines.Explanation", "reviews.Reply"),  # words, with no yes or no
}


def test_every_answer_to_another_record_is_under_the_rule():
    """One person's one record about another record looks like a decision, and so does a yes under any of its names."""

    def looks_like_one(model):
        fields = {field.name: field for field in model._meta.concrete_fields}
        is_answer = issubclass(model, Record) and any(field.one_to_one for field in fields.values())
        yeses = fields.keys() & {"approved", "upheld", "admitted", "accepted", "adopted", "granted"}
        says_yes = any(isinstance(fields[name], models.BooleanField) for name in yeses)
        return model.__name__.endswith("Decision") or says_yes or (is_answer and "by" in fields)

    outside = {each._meta.label for each in apps.get_models() if looks_like_one(each) and not issubclass(each, Decided)}
    assert outside == NOT_DECISIONS, "Extend `Decided`, or say above why it is no decision."


def test_a_late_input_still_waits_for_review_after_its_admission_is_withdrawn(desk, signed_in):
    late = desk.log(time=NOON - timedelta(days=1), by=desk.supervisor)
    proposed, browser = rulings.propose_admission(late, note="Mine", by=desk.supervisor), signed_in("supervisor")
    page = browser.get("/late/").text
    assert ("Withdraw" in page, "Uphold" in page) == (True, False)
    browser.post(f"/rulings/{proposed.pk}/decide/", {"answer": "no", "note": "My mistake"})
    assert type(proposed).objects.get().decision.is_withdrawal
    assert list(logged.late_queue(desk.supervisor2)) == [late]
