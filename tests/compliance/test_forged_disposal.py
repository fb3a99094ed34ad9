"""Disposals that go round the actions: the database refuses them, and `verify` finds any that it did not."""

from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta

import pytest
from django.apps import apps
from django.db import DatabaseError, IntegrityError, connection, transaction

from assessor import clock
from assessor.audit import disposal, trail
from assessor.audit.models import Certificate, Disposable
from assessor.audit.outbox.models import Message
from assessor.audit.trail import action
from assessor.canonical import digest
from assessor.people.actions import update_person
from assessor.people.models import User
from assessor.runtime import roles
from deals.log.attachments.actions import attach
from deals.log.models import Input
from deals.messages.archive import actions as watching
from deals.messages.models import InboxMessage
from deals.postings.models import Batch, Posting
from deals.sources.models import Contact, Source
from publishing.assessments.models import Snapshot, Version
from publishing.assessments.notes.actions import add_note
from publishing.compliance.models import Disposal, DisposalDecision, Lifting
from publishing.compliance.retention import actions, register
from publishing.compliance.retention.tables import TABLES
from publishing.compliance.verification import nightly
from publishing.releases.models import Price
from tests.audit.tampering import database_clock_at, findings, sql, triggers_off
from tests.compliance.packing import checked, make
from tests.compliance.test_retention import CUT, SIX_YEARS_ON, dispose, hold
from tests.desk import NOON, TODAY, refused, words
from tests.messages.archived import close, store
from tests.postings.making import load, row
from tests.uploads.sending import HEADER, Sent, deal

TWO_DAYS_ON = NOON + timedelta(days=2)


@contextmanager
def as_application(now):
    """With just the privileges that `migrate` gives, on a database whose clock shows `now`."""
    roles.admit("application", "")
    with database_clock_at(now):
        sql("SET ROLE application")
        try:
            yield
        finally:
            sql("RESET ROLE")


@action
def forge(desk, rows, *, proposed=None, proposer=None, by=None, decided=True, deleted=None, **columns):
    """All the paperwork of a disposal, with none of the actions' checks."""
    proposer, by, now = proposer or desk.compliance, by or desk.supervisor, clock.now()
    [(began,)] = sql("SELECT transaction_timestamp()")
    deleted = {model: ids for model, ids in (rows if deleted is None else deleted).items() if model is not Version}
    proposal = proposed or propose(rows, proposer)
    tables = [model._meta.db_table for model in (*deleted, Posting)]
    columns = {"rows": named(rows), "tables": tables, "began": began, "at": now} | columns
    certificate = Certificate.objects.create(proposed_by=proposer, by=by, **columns)
    disposal.delete(Posting, deleted.get(Batch, ()), "batch_id")
    for model, ids in deleted.items():
        disposal.delete(model, ids)
    if decided:
        DisposalDecision.objects.create(disposal=proposal, certificate=certificate, by=by, at=now)
    trail.enter("disposal.approved", "Carried out", by=by)


@action
def propose(rows, by):
    proposal = Disposal.objects.create(
        before=date(2099, 1, 1), reason="So", counts={}, digest=digest(named(rows)), by=by, at=clock.now()
    )
    trail.enter("disposal.proposed", "Proposed", by=by)
    return proposal


def named(rows):
    return {model._meta.label_lower: disposal.runs(ids) for model, ids in rows.items() if ids}


def due():
    with clock.stopped_at(SIX_YEARS_ON):
        return {model: ids for model, ids in register.plan_for(CUT).rows.items() if ids}


def is_refused(desk, rows, why, **how):
    proposal = how.pop("proposed", None) or propose(rows, desk.compliance)
    with pytest.raises(IntegrityError, match=why), committed():
        forge(desk, rows, proposed=proposal, **how)


@contextmanager
def committed():
    with transaction.atomic():
        yield
        connection.check_constraints()


def found_after(desk, rows, stored_at=None, **how):
    """What `verify` says of the certificate, had the database let it in."""
    with transaction.atomic():
        with database_clock_at(stored_at or clock.now()), triggers_off():
            forge(desk, rows, **how)
        found = " ".join(each for each in findings() if "is not lawful" in each)
        transaction.set_rollback(True)
    return found


@pytest.fixture
def every_kind(desk, travel):
    """The rows of each disposable class, all from 3 and 4 March 2026."""
    Sent(desk, HEADER + deal("A-1", "11:00", "80.00") + deal("A-2", "11:10", "95", 10)).commit()
    attach(Input.objects.get(reference="A-1"), text="Said so", by=desk.editor)
    add_note(desk.day(), "Quiet", by=desk.editor)
    watching.add_keyword("favour", by=desk.compliance)
    message = store(desk, "80 done, as a favour", looks_like_a_price=True)
    close(desk, message, desk.log("80"))
    watching.review(message.hit, "harmless", note="A joke", by=desk.supervisor)
    _canvass(desk)
    desk.publish()
    make(desk)
    Message.objects.create(topic="sent", address="a@example.com", subject="So", body="So", at=clock.now())
    desk.switch_on("RACKS-MORNING")
    load(desk, row("Alder", "240.00"))
    travel.shift(timedelta(days=1))
    load(desk, row("Alder", "242.00", "2026-03-04 07:00"))
    with clock.stopped_at(SIX_YEARS_ON):
        assert register.plan_for(CUT).counts.keys() == register.DISPOSABLE.keys()
    return due()


@action
def _canvass(desk):
    source, report = Source.objects.first(), desk.day().market.report
    Contact.objects.create(source=source, report=report, day=TODAY, outcome="nothing", by=desk.editor, at=clock.now())
    trail.enter("source.contacted", "Rang", by=desk.editor)


def roots(rows):
    return [model for model in rows if TABLES[model._meta.label_lower].days or model is Version]


def test_every_disposable_table_has_its_rules():
    disposable = {model._meta.label_lower for model in apps.get_models() if issubclass(model, Disposable)}
    assert disposable | {kind.model._meta.label_lower for kind in register.DISPOSABLE.values()} <= TABLES.keys()


def test_no_kind_goes_young_or_under_a_hold_and_every_kind_goes_five_years_on(desk, every_kind, travel):
    alone = [(model._meta.db_table, {model: every_kind[model]}) for model in roots(every_kind)]
    assert len(alone) == 11
    for now in (TWO_DAYS_ON, datetime(2031, 3, 3, 11, tzinfo=UTC)):
        travel.move_to(now)
        with as_application(now):
            for table, rows in alone:
                is_refused(desk, rows, f"{table} is inside its period")
    travel.move_to(five_years_on := datetime(2031, 3, 5, 12, tzinfo=UTC))
    held = hold(desk, "PRACTICE", TODAY, TODAY)
    with as_application(five_years_on):
        for table, rows in alone:
            is_refused(desk, rows, f"{table} is under a legal hold")
        actions.lift_hold(held, reason="Settled", by=desk.compliance)
        proposal = actions.propose(before=date(2026, 3, 5), reason="Past its period", by=desk.compliance)
        actions.decide(proposal, approved=True, by=desk.supervisor)
        connection.check_constraints()
    assert proposal.counts.keys() == register.DISPOSABLE.keys()
    assert [model.objects.count() for model in (Input, Snapshot, InboxMessage, Posting, Price)] == [0, 0, 0, 1, 1]
    assert findings() == []


def test_only_the_databases_clock_counts(desk, price, travel):
    rows = due()
    travel.move_to(SIX_YEARS_ON)
    with as_application(TWO_DAYS_ON):
        is_refused(desk, rows, "its date is not")
        is_refused(desk, rows, "its date is not", began=SIX_YEARS_ON)
        is_refused(desk, rows, "inside its period", at=TWO_DAYS_ON)
        with refused("unlawful"):
            actions.decide(
                actions.propose(before=CUT, reason="Due", by=desk.compliance), approved=True, by=desk.supervisor
            )
        with pytest.raises(DatabaseError, match=r"must be owner|permission denied"), transaction.atomic():
            sql("CREATE OR REPLACE FUNCTION transaction_timestamp() RETURNS timestamptz LANGUAGE sql RETURN now()")
    with as_application(SIX_YEARS_ON):
        is_refused(desk, rows, "its date is not", at=SIX_YEARS_ON - timedelta(days=30))


def test_old_rows_go_only_as_two_people_agreed(desk, price, travel):
    rows, other = due(), {Input: {10**9}}
    travel.move_to(SIX_YEARS_ON)
    young = desk.log("70")
    with as_application(SIX_YEARS_ON):
        is_refused(desk, rows, "no open proposal", proposed=propose(other, desk.compliance))
        is_refused(desk, rows, "no open proposal", proposer=desk.supervisor2)
        is_refused(desk, rows, "other than its proposer", by=desk.compliance)
        is_refused(desk, rows, "a second person", by=desk.editor)
        is_refused(desk, rows, "approval is not on record", decided=False)
        is_refused(desk, rows, "still there", deleted={})
        is_refused(desk, rows, "no certificate names", deleted=rows | {Input: {*rows[Input], young.pk}})
        is_refused(desk, other, "does not have")
        is_refused(desk, {Price: {price.pk}}, "kept for good")
        is_refused(desk, {Input: rows[Input]}, "log_input is needed")
        is_refused(desk, {Snapshot: rows[Snapshot]}, "assessments_snapshot is needed")
        actions.set_period("inputs", 7, by=desk.compliance)
        is_refused(desk, rows, "log_input is inside its period")


def test_rows_that_can_change_cannot_be_aged_moved_or_simply_deleted(desk, every_kind):
    with as_application(TWO_DAYS_ON):
        for statement in (
            "UPDATE assessments_assessment SET date = '2001-01-01'",
            *(
                f"UPDATE {table} SET at = '2001-01-01'"
                for table in ("sheets_upload", "outbox_message", "compliance_pack")
            ),
            *(f"DELETE FROM {table}" for table in ("sheets_upload", "outbox_message", "compliance_pack")),
        ):
            with pytest.raises(IntegrityError, match=r"never changes|no certificate names"), transaction.atomic():
                sql(statement)


def test_forged_disposal_of_a_two_day_old_price_fails_everywhere(desk, price, travel, signed_in, tmp_path):
    rows = due()
    travel.move_to(TWO_DAYS_ON)
    held = hold(desk, "PRACTICE")
    with database_clock_at(TWO_DAYS_ON), triggers_off():
        forge(desk, rows)
    page = words(signed_in("compliance").get(f"/compliance/prices/{price.pk}/"))
    User.objects.filter(pk=desk.compliance.pk).update(email="compliance@example.test")
    nightly.ask(by=desk.compliance)
    nightly.run_next()
    mail = Message.objects.get(topic__startswith="verification:")
    assert mail.subject.startswith("The desk does not verify")
    for text in (page, mail.body):
        assert "it took rows of log_input less than 5 years old (3)" in text
        assert f"it took workings under {held} (assessments: 1)" in text
        assert "lawfully" not in text
    assert any("still inside its period" in each for each in checked(make(desk), tmp_path).faults)


@pytest.mark.thorough
def test_verify_knows_the_age_and_holds_of_every_kind_that_the_trail_has(desk, every_kind, travel):
    travel.move_to(TWO_DAYS_ON)
    held = hold(desk, "PRACTICE", TODAY, TODAY)
    found = found_after(desk, every_kind)
    for table in (model._meta.db_table for model in roots(every_kind) if model not in (Version, Message)):
        assert f"{table} less than 5 years old" in found
        assert f"{table} under {held}" in found


@pytest.mark.thorough
def test_verify_checks_a_certificates_date_proposal_and_people(desk, price, travel):
    rows = due()
    travel.move_to(SIX_YEARS_ON)
    assert found_after(desk, rows) == ""
    for why, how in (
        ("less than 5 years old", {"stored_at": TWO_DAYS_ON}),
        ("but the database stored it on 2032-03-03", {"at": TWO_DAYS_ON}),
        ("its day has not come yet", {"stored_at": SIX_YEARS_ON + timedelta(days=9)}),
        ("follows from no proposal", {"decided": False}),
        ("other rows than those of", {"proposed": propose({}, desk.compliance)}),
        ("other people than", {"proposed": propose(rows, desk.supervisor2)}),
        ("one person proposed and approved", {"by": desk.compliance}),
        ("approver was neither", {"by": desk.editor}),
        ("proposer was not in compliance", {"proposer": desk.editor}),
        ("log_input still has", {"deleted": {}}),
    ):
        assert why in found_after(desk, rows, **how)
    assert "kept for good" in found_after(desk, {Price: {price.pk}}, deleted={})
    actions.set_period("inputs", 7, by=desk.compliance)
    sql("DELETE FROM compliance_period")
    assert "log_input less than 7 years old" in found_after(desk, rows)
    held = hold(desk)
    Lifting.objects.bulk_create([Lifting(hold=held, reason="Off the trail", by=desk.compliance, at=clock.now())])
    assert f"under {held}" in found_after(desk, rows)


def test_what_comes_after_a_lawful_disposal_does_not_unmake_it(desk, price, travel, signed_in):
    travel.move_to(SIX_YEARS_ON)
    dispose(desk)
    hold(desk)
    actions.set_period("inputs", 10, by=desk.compliance)
    was = desk.supervisor
    update_person(was, name=was.name, email=was.email, role="editor", is_active=True, access_until=None, by=desk.admin)
    assert findings() == []
    assert "lawfully disposed of" in words(signed_in("compliance").get(f"/compliance/prices/{price.pk}/"))
