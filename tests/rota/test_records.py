"""Training, declarations, absences and apprenticeships."""

from datetime import date
from decimal import Decimal

from assessor.audit.outbox.models import Message
from assessor.people.models import User
from assessor.rota import queries
from assessor.rota.actions import people, practising, spells
from assessor.rota.models import Declaration
from assessor.rota.standing import standings
from publishing.assessments.models import Assessment
from publishing.releases.models import Price
from tests.desk import TODAY, refused, words


def standing(person):
    return standings([person])[0]


def sit(desk, kind="exam", **more):
    people.record_training(desk.editor, kind=kind, subject="Methods", date=TODAY, grade="B", by=desk.supervisor, **more)


def test_training_and_exams_hold_three_months_and_a_declaration_a_year(desk, travel):
    def lapses_on(day):
        travel.move_to(f"{day}T12:00Z")
        return set(standing(desk.editor).lapses)

    sit(desk)
    sit(desk, "training")
    people.declare_conduct(by=desk.editor)
    assert lapses_on("2026-06-03") == set()
    assert lapses_on("2026-06-04") == lapses_on("2027-03-03") == {"training", "exam"}
    assert lapses_on("2027-03-04") == {"training", "exam", "conduct"}


def test_failed_exam_ends_a_pass_and_nobody_marks_their_own(desk):
    sit(desk)
    sit(desk, passed=False)
    assert standing(desk.editor).lapses["exam"] == "Editor did not pass the last exam."
    sit(desk)
    assert "exam" not in standing(desk.editor).lapses
    with refused("own_record"):
        people.record_training(desk.supervisor, kind="exam", subject="All", date=TODAY, grade="A", by=desk.supervisor)


def test_gifts_kept_are_flagged_once_a_years_total_is_over_fifty_dollars(desk, signed_in):
    def gift(value, on=TODAY, **more):
        facts = {"party": "Alder Energy", "text": "Tickets", "value": Decimal(value), **more}
        return people.declare(kind="gift", date=on, **facts, by=desk.editor)

    User.objects.filter(username="compliance").update(email="officer@example.test")
    gift("45", on=date(2025, 12, 31))
    gift("500", declined=True)
    gift("30")
    gift("20")
    assert (standing(desk.editor).to_review, Message.objects.count()) == ([], 0)
    last = gift("0.01")
    assert (standing(desk.editor).to_review, Message.objects.count()) == ([last], 1)
    assert "gifts over $50" in words(signed_in("compliance").get("/fitness/"))
    signed_in("compliance").post(f"/fitness/declarations/{last.pk}/review/", {"text": "Given to charity"})
    assert "gifts" not in standing(desk.editor).lapses
    assert standing(desk.editor).is_over_gift_limit


def test_declaration_is_between_the_person_and_compliance(desk, signed_in):
    offer = {"kind": "job-offer", "date": TODAY, "party": "Cedar Refining", "text": "A trading job"}
    signed_in("editor").post("/fitness/declare/", offer)
    assert Declaration.objects.get().person == desk.editor
    page = queries.url_of(desk.editor)
    for name, sees in (("editor", True), ("compliance", True), ("supervisor", False), ("editor2", False)):
        assert ("Cedar" in signed_in(name).get(page).text) == sees
        assert ("Cedar" in desk.api(name).get("/api/v1/fitness/declarations/").text) == sees


def test_absence_holds_on_its_days_and_short_notice_is_marked(desk, only, signed_in):
    only("absence")
    soon, planned = (
        spells.record_absence(desk.editor, first=date(2026, 3, day), last=date(2026, 3, 20), by=desk.editor)
        for day in (16, 17)
    )
    assert (soon.is_short_notice, planned.is_short_notice) == (True, False)
    assert words(signed_in("editor2").get("/fitness/rota/")).count("short notice") == 1
    desk.log()
    desk.submit()
    with refused("wrong_role"):
        spells.record_absence(desk.editor, first=TODAY, last=TODAY, by=desk.editor2)


def practise(desk, **more):
    figures = {"low": Decimal("77.77"), "high": Decimal("78.23"), "reasoning": "From the bids"}
    return practising.practise(market=desk.day().market, date=TODAY, **figures, by=desk.editor2, **more)


def test_practice_is_compared_with_the_price_and_never_becomes_one(desk, signed_in):
    with refused("not_apprentice"):
        practise(desk)
    spells.apprentice(desk.editor2, mentor=desk.editor, first=TODAY, by=desk.supervisor)
    practice = practise(desk)
    assert not Assessment.objects.exists()
    with refused("not_drafted"):
        desk.release()
    with refused("already_practised"):
        practise(desk)
    with refused("not_released"):
        practising.review(practice, satisfactory=True, note="Early", by=desk.supervisor)

    desk.log("80.00")
    desk.publish()
    assert list(Price.objects.values_list("low", "high")) == [(80, 80)]
    [compared] = desk.api("supervisor").get("/api/v1/fitness/practice/").json()["results"]
    assert Decimal(compared["difference"]) == -2
    assert "77.77 to 78.23" in words(signed_in("supervisor").get("/fitness/"))
    with refused("released"):
        practise(desk)


def test_apprentice_qualifies_after_four_weeks_and_a_satisfactory_practice(desk, only, travel):
    only("apprenticeship")
    spell = spells.apprentice(desk.editor2, mentor=desk.editor, first=TODAY, by=desk.supervisor)
    practice = practise(desk)
    desk.log()
    desk.publish()
    for day, code in (("2026-03-30", "too_soon"), ("2026-03-31", "no_practice")):
        travel.move_to(f"{day}T12:00Z")
        with refused(code):
            spells.end(spell, reason="Ready", by=desk.supervisor)
    desk.log()
    with refused("unfit"):
        desk.submit(by=desk.editor2)
    practising.review(practice, satisfactory=True, note="Sound", by=desk.supervisor)
    spells.end(spell, reason="Ready", by=desk.supervisor)
    desk.submit(by=desk.editor2)
