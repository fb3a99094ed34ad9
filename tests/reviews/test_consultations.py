from datetime import date, timedelta

import pytest
from django.test import Client

from assessor.markets import methodologies
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from publishing.notices.models import Notice
from publishing.reviews import cessation, consultations, periodic
from publishing.reviews.models import Comment, Consultation
from tests.desk import TODAY, refused, words

MAY = date(2026, 5, 1)


def afresh(consultation):
    return Consultation.objects.get(pk=consultation.pk)


@pytest.fixture
def change(desk):
    version = desk.propose_change(effective=MAY, material=True, screening={"minimum_volume": "5000"})
    return consultations.begin(version, text="Lots have grown.", by=desk.supervisor)


def adopt(desk, consultation, **options):
    return consultations.decide(
        afresh(consultation), adopted=True, reasons="Broad support.", by=desk.supervisor, **options
    )


def test_a_material_change_is_approved_only_through_a_consultation(desk):
    version = desk.propose_change(effective=MAY, material=True, specification="Other")
    with refused("needs_consultation"):
        methodologies.decide([version], approved=True, by=desk.supervisor)
    consultations.begin(version, text="Please comment.", by=desk.supervisor)
    with refused("in_consultation"):
        methodologies.decide([version], approved=False, note="No", by=desk.supervisor)


def test_comments_run_four_weeks_and_each_is_answered_before_the_decision(desk, change, travel):
    assert change.closes == TODAY + timedelta(days=28)
    Client().post(change.public_url, {"name": "A trader", "text": "Too high."})
    travel.shift(timedelta(days=28))
    with refused("still_open"):
        adopt(desk, change)
    travel.shift(timedelta(days=1))
    assert "Comments closed on 31 Mar 2026" in words(Client().post(change.public_url, {"name": "Late", "text": "Wait"}))
    with refused("unanswered"):
        adopt(desk, change)

    consultations.reply(Comment.objects.get(), text="Most deals are larger.", by=desk.editor)
    adopt(desk, change, day=date(2026, 6, 1))

    rulebook = Rulebook([change.market])
    assert [rulebook.version_on(change.market, day).number for day in (MAY, date(2026, 6, 1))] == [1, 2]
    opened, decided = Notice.objects.order_by("pk")
    assert "welcome until 31 Mar 2026" in opened.body
    assert "takes effect on 1 Jun 2026" in decided.body


def test_only_answered_comments_that_are_not_confidential_are_public(desk, change):
    for name, confidential in (("Open Oil", ""), ("Secret Oil", "on"), ("Pending Oil", "")):
        said = {"name": name, "email": "who@example.com", "text": f"<b>{name} says</b>", "confidential": confidential}
        Client().post(change.public_url, said)
    for comment in Comment.objects.exclude(name="Pending Oil"):
        consultations.reply(comment, text=f"To {comment.name}", by=desk.editor)

    page = Client().get(change.public_url).text
    assert "&lt;b&gt;Open Oil says" in page
    assert [each for each in ("Secret Oil", "Pending Oil", "example.com", "Editor", "Supervisor") if each in page] == []


def test_the_public_form_takes_five_comments_an_hour_from_one_address(change, travel):
    def send():
        return Client().post(change.public_url, {"name": "Again", "text": "And again"})

    assert [send().status_code for _ in range(5)] == [302] * 5
    assert "too many from one address" in words(send())
    travel.shift(timedelta(minutes=61))
    assert send().status_code == 302


def ceasing(desk, code, travel):
    proposal = cessation.propose(Market.objects.get(code=code), last_day=MAY, reason="No trade", by=desk.editor)
    consultation = consultations.begin(
        proposal, text="No trade.", closes=desk.day().date + timedelta(days=1), by=desk.supervisor
    )
    travel.shift(timedelta(days=2))
    return consultation


def test_a_market_is_not_ceased_from_under_a_price_that_needs_it(desk, travel, signed_in):
    desk.add_market("HALF", method={"name": "formula", "value": "[PRACTICE] / 2"})
    assert "Half HALF cannot do without it" in words(signed_in("editor").get("/markets/PRACTICE/dependents/"))
    consultation = ceasing(desk, "PRACTICE", travel)
    with refused("depended_on"):
        adopt(desk, consultation)

    adopt(desk, ceasing(desk, "HALF", travel))
    adopt(desk, consultation)
    days = [desk.day(on=MAY), desk.day(on=MAY + timedelta(days=1))]
    assert [Rulebook([day.market]).publishes(day) for day in days] == [True, False]


def test_compliance_must_have_seen_every_contract_before_a_cessation(desk, travel, signed_in):
    consultation = ceasing(desk, "PRACTICE", travel)
    cessation.record_contract(consultation.market, name="Future", holder="An exchange", by=desk.editor)
    with refused("needs_compliance"):
        adopt(desk, consultation)
    assert "Cessations to agree to 1" in words(signed_in("compliance").get("/compliance/"))
    signed_in("compliance").post(consultation.url, {"step": "consent", "note": "No open interest"})
    assert "Cessations to agree to 1" not in words(signed_in("compliance").get("/compliance/"))
    cessation.record_contract(consultation.market, name="Swap", holder="A bank", by=desk.compliance)
    with refused("needs_compliance") as caught:
        adopt(desk, consultation)
    assert "Future" not in caught.value.message

    desk.api("compliance").post(f"/api/v1/consultations/{consultation.pk}/consent/", {"note": "The bank agrees"})
    signed_in("supervisor").post(consultation.url, {"step": "adopt", "reasons": "Nobody objected."})
    assert Market.objects.get(code="PRACTICE").last_day == MAY


def test_the_public_page_shows_the_version_in_force_and_its_history_but_no_proposal(desk, travel):
    methodologies.decide(
        [desk.propose_change(effective=MAY, screening={"minimum_volume": "5000"})], approved=True, by=desk.supervisor
    )
    desk.propose_change(effective=MAY, specification="Still a secret")

    page = words(Client().get("/methodology/PRACTICE/"))
    assert "A size under 1,000 bbl" in page
    assert "Version 2, from 1 May 2026 A change Setting Was Becomes Screening, minimum volume 1000 5000" in page
    assert "secret" not in page
    assert Client().get("/methodology/PRACTICE/3/").status_code == 404
    travel.shift(timedelta(days=60))
    assert "A size under 5,000 bbl" in words(Client().get("/methodology/PRACTICE/"))


def test_reviews_fall_due_by_quarter_and_year_and_an_annual_one_counts_for_both(desk, travel, signed_in):
    def due():
        return [(each.cadence, each.date, each.state) for each in periodic.schedule(desk.supervisor)]

    travel.shift(timedelta(days=100))
    assert due() == [("quarterly", date(2026, 6, 3), "overdue"), ("annual", date(2027, 3, 3), "")]
    signed_in("supervisor").post("/reviews/periodic/PRACTICE/", {"cadence": "annual", "findings": "Fit for purpose"})
    assert due() == [("quarterly", date(2026, 9, 11), ""), ("annual", date(2027, 6, 11), "")]


def test_notice_promises_no_date_inside_the_comment_period(desk):
    version = desk.propose_change(effective=TODAY + timedelta(days=1), material=True, specification="Other")
    consultations.begin(version, text="Please comment.", by=desk.supervisor)
    assert "takes effect on a day to be announced, after comments close" in Notice.objects.get().body
