"""Each rule of fitness, at submission and at approval."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction

from assessor import clock
from assessor.audit import trail
from assessor.markets.models import Market
from assessor.rota.actions import people, spells
from assessor.rota.actions.desk import set_roster
from assessor.rota.models import Cover, Spell
from assessor.rota.rules import Rule
from tests.desk import TODAY, refused, words
from tests.rota.conftest import warnings_passed


@trail.action
def cover(desk, person, *days_ago):
    market = desk.day().market
    Cover.store_all([Cover(market=market, date=TODAY - timedelta(days=each), person=person) for each in days_ago])
    trail.enter("test.covered", "Covered earlier days", by=person)


def name_three(desk):
    alternates = {"first_alternate": desk.editor2, "second_alternate": desk.supervisor2}
    set_roster(market=desk.day().market, primary=desk.editor, **alternates, by=desk.supervisor)


def break_rule(desk, rule, person):
    """Those not named here are broken on a new desk."""
    declared = {"date": TODAY, "party": "Alder Energy", "text": "Declared", "by": person}
    match rule:
        case "apprenticeship":
            spells.apprentice(person, mentor=desk.supervisor2, first=TODAY, by=desk.compliance)
        case "alternates":
            name_three(desk)
        case "absence":
            spells.record_absence(person, first=TODAY, last=TODAY, by=person)
        case "rotation":
            cover(desk, person, *range(1, 8))
        case "interests":
            people.declare(kind="job-offer", **declared)
        case "gifts":
            people.declare(kind="gift", value=Decimal("50.01"), **declared)
        case "recusal":
            spells.recuse(person, market=desk.day().market, reason="A brother trades it", by=person)


SAID = {
    "training": "no training on record",
    "exam": "no exam on record",
    "apprenticeship": "still an apprentice",
    "roster": "lacks a primary and two alternates",
    "alternates": "less than twice",
    "absence": "recorded as absent",
    "rotation": "more than seven trading days in ten",
    "conduct": "no conduct declaration on record",
    "interests": "declared an interest",
    "gifts": "gifts over $50",
    "recusal": "is recused from PRACTICE",
}


@pytest.mark.parametrize("rule", Rule.values)
def test_rule_is_off_warns_or_blocks_until_it_is_waived(desk, only, rule):
    def passed(act, entry):
        with transaction.atomic():
            act()
            said = warnings_passed(entry)
            transaction.set_rollback(True)
        return said

    desk.log()
    steps = [(desk.editor, desk.submit, "assessment.submitted"), (desk.supervisor, desk.approve, "assessment.approved")]
    for person, act, entry in steps[: 1 if rule == "rotation" else 2]:  # approving is not covering
        break_rule(desk, rule, person)
        only(rule, "off")
        assert passed(act, entry) == []
        only(rule, "warn")
        [warning] = passed(act, entry)
        assert SAID[rule] in warning
        only(rule, "block")
        with refused("unfit") as caught:
            act()
        assert SAID[rule] in caught.value.message
        spells.waive(person, rule=rule, last=TODAY, reason="A desk of three", by=desk.compliance)
        act()
        assert warnings_passed(entry) == [f"{warning} Waived by Compliance until 2026-03-03."]


def test_new_desk_publishes_and_is_warned_beside_the_button(desk, signed_in):
    desk.log()
    assert "Editor has no exam on record" in words(signed_in("editor").get(desk.day().url))
    desk.submit()
    assert "Supervisor has no exam on record" in words(signed_in("supervisor").get("/sign-off/"))
    desk.approve()
    assert desk.release().prices.count() == 1


def test_no_setting_and_no_waiver_lifts_four_eyes(desk, only):
    only("recusal", "off")
    for rule in Rule.values:
        spells.waive(desk.supervisor, rule=rule, last=TODAY, reason="Alone today", by=desk.compliance)
    officer, waiver = desk.api("compliance"), {"person": "supervisor", "last": TODAY, "reason": "Alone today"}
    assert officer.post("/api/v1/fitness/waivers/", {**waiver, "rule": "four_eyes"}).status_code == 400
    assert officer.post("/api/v1/fitness/rules/", {"modes": {"four_eyes": "off"}, "reason": "So"}).status_code == 400
    desk.log(by=desk.supervisor)
    desk.submit()
    with refused("four_eyes"):
        desk.approve()


def test_waiver_holds_for_its_person_rule_market_and_days_until_withdrawn(desk, only, travel):
    def blocked(name="editor", market="PRACTICE"):
        answer = desk.api(name).get(f"/api/v1/fitness/check/?market={market}&date={TODAY}")
        return [each["rule"] for each in answer.json()["results"] if each["blocks"]]

    def waive(rule="exam"):
        return spells.waive(
            desk.editor, rule=rule, last=TODAY, market=desk.day().market, reason="So", by=desk.supervisor
        )

    only("exam")
    desk.add_market("OTHER")
    waive("training")
    assert blocked() == ["exam"]
    waiver = waive()
    assert (blocked(), blocked("editor2"), blocked(market="OTHER")) == ([], ["exam"], ["exam"])
    spells.end(waiver, reason="Withdrawn", by=desk.supervisor)
    assert blocked() == ["exam"]
    waive()
    travel.shift(timedelta(days=1))
    assert blocked() == ["exam"]


def test_waiver_is_given_by_a_second_person_within_their_reach(desk):
    asked = {"rule": "exam", "last": TODAY, "reason": "Short of hands", "market": desk.day().market}
    for code, by, changes in (
        ("own_record", desk.supervisor, {}),
        ("wrong_role", desk.editor, {}),
        ("not_supervisor", desk.outsider, {}),
        ("wrong_role", desk.supervisor2, {"rule": "recusal"}),
        ("invalid", desk.supervisor2, {"market": None}),
        ("invalid", desk.compliance, {"last": date(2027, 3, 5)}),
        ("invalid", desk.compliance, {"reason": " "}),
    ):
        with refused(code):
            spells.waive(desk.supervisor, **asked | changes, by=by)
    with pytest.raises(DatabaseError, match="somebody other than"):
        trail.action(Spell(person=desk.editor, by=desk.editor, kind="waiver", first=TODAY, at=clock.now()).save)()


def test_recusal_reaches_corrections_and_only_compliance_lifts_it(desk):
    other = desk.add_market("OTHER")
    desk.log()
    desk.publish()
    recusal = spells.recuse(desk.editor, market=desk.day().market, reason="A brother trades it", by=desk.editor)
    with refused("unfit"):
        desk.correct(desk.day(), "79")
    desk.log(market="OTHER")
    desk.publish(other)
    assert desk.api("supervisor").get("/api/v1/fitness/spells/").json()["results"][0]["reason"] == ""
    for by in (desk.editor, desk.supervisor):
        with refused("wrong_role"):
            spells.end(recusal, reason="Over", by=by)
    spells.end(recusal, reason="He has left the trade", by=desk.compliance)
    assert len(desk.correct(desk.day(), "79")) == 1


def test_eighth_trading_day_in_ten_is_for_somebody_else(desk, only, travel):
    desk.add_market("WEEKLY", calendar="WEEKDAYS")
    only("rotation")

    def submit(day, by=None):
        travel.move_to(f"2026-03-{day:02}T12:00Z")
        desk.log(market="WEEKLY")
        desk.submit(desk.day("WEEKLY"), by=by)

    for day in (3, 4, 5, 6, 9, 10, 11):
        submit(day)
    for day in (12, 13, 16):
        with refused("unfit"):
            submit(day)
        submit(day, desk.editor2)
    submit(17)  # the 3rd has dropped out of the ten
    assert Cover.objects.filter(market=Market.objects.get(code="WEEKLY"), person=desk.editor).count() == 8


def test_alternate_lapses_below_two_days_in_ten_and_may_always_take_a_day(desk, only):
    only("alternates")
    name_three(desk)
    cover(desk, desk.editor2, 1, 10)
    cover(desk, desk.supervisor2, 2, 11)
    [line] = desk.api("editor").get("/api/v1/fitness/rota/").json()["results"]
    assert [(each["days"], each["problem"]) for each in line["alternates"]] == [(2, ""), (1, "lapsed")]
    desk.log()
    with refused("unfit"):
        desk.submit()
    desk.submit(by=desk.supervisor2)
    desk.approve()


def test_roster_is_three_different_people_who_hold_the_grant(desk, only):
    only("roster")
    for wrong in (desk.editor, desk.outsider, desk.compliance):
        with refused("invalid"):
            set_roster(market=desk.day().market, primary=desk.editor, first_alternate=wrong, by=desk.supervisor)
    name_three(desk)
    desk.log()
    desk.submit()
    assert warnings_passed("assessment.submitted") == []
