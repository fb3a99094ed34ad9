from datetime import timedelta
from decimal import Decimal

import pytest

from assessor.markets.access import SUPERVISE
from assessor.markets.actions import set_grant, switch_on
from assessor.markets.calendars.actions import propose_move
from deals.log import actions as log
from deals.log.models import Decision, ExclusionReason
from deals.log.rulings import propose_admission, propose_exclusion
from deals.references import substitutes
from deals.sources.actions import register_source
from deals.sources.models import SourceRole
from publishing.notices import actions as notices
from publishing.notices.models import NoticeKind
from publishing.releases.commentary.actions import write
from publishing.reviews.cessation import record_contract
from publishing.work.queue.kinds import KINDS
from publishing.work.queue.lines import waiting
from tests.access import world
from tests.desk import NOON, TODAY, words

YESTERDAY = NOON - timedelta(days=1)


def queue(desk, name="supervisor"):
    return desk.api(name).get("/api/v1/queue/").json()["results"]


def exclude(desk, by=None):
    return propose_exclusion(desk.log(), reason=ExclusionReason.OUT_OF_MARKET, note="Far off", by=by or desk.editor)


def test_what_holds_up_a_price_comes_first_then_the_oldest_then_what_is_for_others(desk, travel):
    exclude(desk, by=desk.supervisor)
    for name in ("Zed Brokers", "Ash Brokers"):
        travel.shift(timedelta(minutes=1))
        register_source(name, role=SourceRole.BROKER, by=desk.editor2)
    travel.shift(timedelta(minutes=1))
    exclude(desk)
    lines = queue(desk)
    assert [(each["kind"], each["by"], each["at"][11:16], each["may_decide"]) for each in lines] == [
        ("ruling", "Editor", "12:03", True),
        ("source", "Editor2", "12:01", True),
        ("source", "Editor2", "12:02", True),
        ("ruling", "Supervisor", "12:00", False),
    ]
    assert lines[-1]["obstacle"] == "You had a hand in it, so somebody else decides."
    assert not any(each["may_decide"] for each in queue(desk, "editor") + queue(desk, "compliance"))


def test_a_reports_day_is_one_line_and_sign_off_counts_its_markets(desk, signed_in):
    for code, by in (("A", desk.editor), ("B", desk.editor), ("C", desk.supervisor)):
        day = desk.add_market(code)
        desk.log(market=code, by=by)
        desk.submit(day, by=by)
    desk.approve(desk.day("A"))
    assert [(each["kind"], each["detail"]) for each in queue(desk)] == [("prices", "2 to approve, 1 to release")]
    counts = {name: signed_in(name).get("/queue/counts/").json() for name in ("supervisor", "supervisor2", "outsider")}
    assert counts == {
        "supervisor": {"queue": 1, "sign-off": 2},
        "supervisor2": {"queue": 1, "sign-off": 3},
        "outsider": {},
    }


def test_days_older_than_sign_off_shows_lead_to_their_span(desk, travel, signed_in):
    desk.log()
    desk.submit()
    travel.shift(timedelta(days=9))
    [line] = queue(desk)
    assert (line["kind"], line["title"].endswith("3 Mar 2026")) == ("past-prices", True)
    assert signed_in("supervisor").get(line["page"], follow=True).status_code == 200


def test_a_catalogue_report_is_one_line_for_those_granted_it(desk):
    set_grant(desk.supervisor, switch_on("NZ-CARBON", by=desk.admin), SUPERVISE, by=desk.admin)
    assert [each["kind"] for each in queue(desk)] == ["catalogue"]
    assert queue(desk, "supervisor2") == []


def test_a_late_input_with_a_ruling_proposed_is_listed_once(desk):
    late = desk.log(time=YESTERDAY)
    assert [each["kind"] for each in queue(desk)] == ["late-input"]
    propose_admission(late, note="The line was down", by=desk.editor)
    assert [each["kind"] for each in queue(desk)] == ["ruling"]


def test_nobody_sees_or_decides_what_is_outside_their_grants(desk):
    ruling = exclude(desk)
    assert queue(desk, "outsider") == []
    answer = desk.api("outsider").post(f"/api/v1/queue/ruling/{ruling.pk}/decide/", {"approved": True})
    assert (answer.status_code, answer.json()["code"]) == (409, "not_waiting")
    assert not Decision.objects.exists()


@pytest.mark.parametrize("yes", [True, False])
def test_each_answer_in_the_queue_is_the_actions_own(desk, signed_in, yes):
    month = {"kind": "month", "roll": {"rule": "day-of-month", "day": 5}}
    rolling = desk.add_market("ROLLING", periods=[month]).market
    april = TODAY.replace(month=4)
    ruling, late = exclude(desk), desk.log("81", time=YESTERDAY)
    source = register_source("New Broker", role=SourceRole.BROKER, by=desk.editor)
    notice = notices.propose(NoticeKind.GENERAL, "Closed", "We close.", reports=[], by=desk.editor)
    commentary = write(rolling.report, TODAY, "Steady", by=desk.editor)
    move = propose_move([rolling], usual=april.replace(day=5), moved_to=april, reason="Easter", by=desk.editor)
    substitute = substitutes.propose("NYMEX-HO.M1", TODAY, Decimal("2.5"), reason="No settlement", by=desk.editor)
    for each in queue(desk):
        typed = {"answer": "yes" if yes else "no", "note": "Looked at"}
        signed_in("supervisor").post(f"/queue/{each['kind']}/{each['key']}/decide/", typed)
    assert queue(desk) == []
    for each in (source, notice, commentary, move, substitute):
        each.refresh_from_db()
    assert [each.decision.approved for each in (notice, commentary, move, substitute)] == [yes] * 4
    assert dict(Decision.objects.values_list("ruling__input", "upheld")) == {ruling.input_id: yes, late.key: yes}
    assert source.vetting == ("approved" if yes else "barred")


def test_a_refused_answer_keeps_its_line_and_a_second_answer_changes_nothing(desk, signed_in):
    address, browser = f"/queue/ruling/{exclude(desk).pk}/decide/", signed_in("supervisor")

    def answer(**typed):
        return words(browser.post(address, typed, headers={"HX-Request": "true"}))

    assert "Give a note" in answer(answer="no")
    assert "Upheld" in answer(answer="yes")
    assert "decided or changed meanwhile. Your note was “Too late”." in answer(answer="no", note="Too late")
    assert Decision.objects.get().upheld


def test_a_late_input_amended_since_it_was_shown_is_not_admitted(desk):
    late = desk.log("80", time=YESTERDAY)
    [seen] = queue(desk)
    log.amend(late, desk.reported("90", time=YESTERDAY), reason="Misheard", by=desk.editor)
    answer = desk.api("supervisor").post(
        f"/api/v1/queue/late-input/{seen['key']}/decide/", {"approved": True, "note": "Ok"}
    )
    assert answer.json()["code"] == "not_waiting"


@pytest.mark.thorough
def test_a_desk_with_one_of_everything_has_each_in_the_queue_with_a_page(desk, travel, settings, signed_in):
    world.build(desk, travel, settings)
    desk.submit(desk.day("RACK-CONTRACT"))
    register_source("New Broker", role=SourceRole.BROKER, by=desk.editor)
    record_contract(desk.day("APPROVED").market, name="A future", holder="An exchange", by=desk.editor)
    switch_on("NZ-CARBON", by=desk.admin)
    seen = set()
    for days in (0, 100):  # by then comments have closed, a review is due, and the days to sign are past days
        travel.shift(timedelta(days=days))
        for name in ("supervisor", "compliance", "editor"):
            browser, lines = signed_in(name), waiting(desk.people[name])
            assert browser.get("/queue/").status_code == 200
            assert browser.get("/queue/counts/").json().get("queue", 0) == sum(each.may_decide for each in lines)
            for each in lines:
                assert browser.get(each.thing.url, follow=True).status_code == 200, (name, each.kind.name)
            seen |= {each.kind.name for each in lines}
    assert seen == {each.name for each in KINDS}
