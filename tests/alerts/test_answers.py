from datetime import timedelta

import pytest

from deals.log.actions import amend
from deals.sources.actions import register_company
from publishing.assessments import signoff
from publishing.assessments.alerts.models import Answer
from publishing.assessments.reviews import review
from tests.desk import refused, words


@pytest.fixture
def day(desk):
    """A market whose alerts block, with one stray deal."""
    day = desk.add_market("STRICT", alerts={})
    for price in ("80.0", "80.2", "90.0"):
        desk.log(price, market="STRICT")
    return day


def kinds(desk, day):
    return [line.alert.kind for line in review([day], desk.editor)[0].alerts]


def test_alert_excludes_nothing_and_needs_an_answer_before_approval(desk, day):
    assessment = desk.submit(day)
    assert assessment.version.results.get().range_text == "80.00 to 90.00"
    with refused("unanswered"):
        signoff.approve({day: assessment.version.digest}, by=desk.supervisor)
    url = f"/api/v1/assessments/{assessment.pk}/alerts/"
    [alert] = desk.api("editor").post(url, {"answer": "Both sides confirmed it"}).json()["results"]
    assert (alert["kind"], alert["open"], alert["answered_by"]) == ("outlier", False, "editor")
    assert signoff.approve({day: assessment.version.digest}, by=desk.supervisor)[0].status == "approved"


def test_answer_outlives_other_deals_but_not_an_amendment(desk, day, signed_in):
    [line] = review([day], desk.editor)[0].alerts
    signed_in("editor").post(f"{day.url}answer/", {"key": line.alert.key, "answer": "Confirmed"})
    desk.log("80.1", market="STRICT")
    assert not review([day], desk.editor)[0].open_alerts
    stray = next(each.input for each in desk.proposal(day).working.evidence.inputs if each.input.price == 90)
    amend(stray, desk.reported("95", market="STRICT"), reason="Misheard", by=desk.editor)
    assert len(review([day], desk.editor)[0].open_alerts) == 1


def test_supervisor_answers_and_approves_in_one_step(desk, day, signed_in):
    desk.submit(day)
    browser = signed_in("supervisor")
    page = browser.get("/sign-off/")
    assert "1 open alert" in words(page)
    [row] = page.context["table"].rows
    assert not row.is_ticked
    browser.post("/sign-off/sign/", {"step": "approve", "approve": row.token, "answer": "Saw the ticket"})
    assert (desk.assessment(day).status, Answer.objects.get().by) == ("approved", desk.supervisor)


def test_alerts_of_the_practice_market_only_inform(desk):
    for price in ("80.0", "80.2", "90.0"):
        desk.log(price)
    assessment = desk.submit()
    assert kinds(desk, desk.day()) == ["outlier"]
    assert signoff.approve({desk.day(): assessment.version.digest}, by=desk.supervisor)[0].status == "approved"


def test_earlier_days_tell_of_a_carry_a_new_party_an_idle_source_and_a_big_move(desk, travel):
    desk.add_market("THIN", alerts={"carried_days": 3, "block": False})
    desk.log("80", market="THIN")
    raised = []
    for _ in range(4):
        raised.append(kinds(desk, desk.day("THIN")))
        desk.publish(desk.day("THIN"))
        travel.shift(timedelta(days=1))
    assert raised == [[], [], [], ["carried"]]
    travel.shift(timedelta(days=10))
    register_company("Dogwood Oil", by=desk.editor)
    desk.log("85", market="THIN", buyer="Dogwood Oil")
    assert kinds(desk, desk.day("THIN")) == ["new-counterparty", "idle-source", "big-move"]


def test_beside_each_input_is_the_price_without_it(desk, day, signed_in):
    without = signed_in("editor").get(day.url).context["without"]
    assert [str(without[key].mean) for key in sorted(without)] == ["85.10", "85.00", "80.10"]
