from datetime import date, time, timedelta

from assessor.engine.almanac import Cycle
from assessor.markets.calendars import actions
from assessor.markets.models import DayState, RollMove
from assessor.markets.rulebook import Rulebook
from publishing.compliance.verification.run import verify_desk
from tests.desk import NOON, TODAY, form_fields, refused, words

TOMORROW = TODAY + timedelta(days=1)


def delivery(desk, day):
    result = desk.proposal(day).working.outcome.results[0]
    return result.delivery_start, result.delivery_end


def test_a_closed_day_is_not_published_and_an_opened_holiday_is(desk):
    market = desk.add_market("LONDON", calendar="UK").market
    good_friday = date(2026, 4, 3)
    actions.set_day("UK", TOMORROW, DayState.CLOSED, reason="Office move", by=desk.supervisor)
    actions.set_day("UK", good_friday, DayState.OPEN, reason="Trading goes on", by=desk.supervisor)

    publishes = [Rulebook([market]).publishes(desk.day("LONDON", on)) for on in (TODAY, TOMORROW, good_friday)]
    assert publishes == [True, False, True]


def test_an_early_close_excludes_what_is_struck_after_it(desk, signed_in):
    desk.log("80", time=NOON - timedelta(hours=2))
    desk.log("99", time=NOON - timedelta(minutes=5))
    day = {"date": TODAY, "state": "early", "closes": "12:00", "reason": "Storm"}
    signed_in("supervisor").post("/calendars/?calendar=EVERY-DAY", day)
    assert desk.proposal().window.closes == NOON

    actions.set_day("EVERY-DAY", TODAY, DayState.EARLY, closes=time(11), reason="Worse", by=desk.supervisor)
    assert desk.proposal().working.outcome.results[0].high is None  # both were received after eleven


def test_a_day_that_is_over_or_submitted_keeps_its_calendar(desk):
    with refused("invalid"):
        actions.set_day("EVERY-DAY", TODAY - timedelta(days=1), DayState.CLOSED, reason="Late", by=desk.supervisor)
    desk.log()
    desk.submit()
    with refused("under_way"):
        actions.set_day("EVERY-DAY", TODAY, DayState.CLOSED, reason="Late", by=desk.supervisor)


def test_the_year_lists_holidays_by_name(desk, signed_in):
    assert "Fri 3 Apr 2026 closed Good Friday" in words(signed_in("editor").get("/calendars/?calendar=UK&year=2026"))
    days = desk.api("editor").get("/api/v1/calendars/UK/?year=2026").json()["results"]
    assert len(days) == 8  # England and Wales have eight bank holidays


def test_a_schedule_sets_the_prompt_cycle_and_a_later_edit_leaves_past_days_alone(desk, signed_in, travel):
    day = desk.add_market("PIPE", periods=[{"kind": "cycle", "schedule": "LINE"}])
    assert delivery(desk, day) == (date(2026, 3, 6), date(2026, 3, 10))  # nominal: six even cycles

    editor = signed_in("editor")
    cells = {"name": "C14", "start": "2026-03-08", "end": "2026-03-12", "last_trading_day": "2026-03-05"}
    editor.post("/calendars/cycles/", {**cells, "reason": "Published by the pipeline", "seen": "0"})
    assert delivery(desk, day) == (date(2026, 3, 8), date(2026, 3, 12))
    assert form_fields(editor.get("/calendars/cycles/"))["name"][0] == "C14"

    desk.log(market="PIPE")
    desk.submit(day)
    travel.shift(timedelta(days=1))
    moved = Cycle("LINE", "C14", date(2026, 3, 9), date(2026, 3, 13), date(2026, 3, 6))
    actions.set_cycles("LINE", [moved], reason="Delayed", by=desk.editor)
    desk.approve(day)
    assert desk.release(day).prices.get().delivery_start == date(2026, 3, 8)
    assert delivery(desk, desk.day("PIPE"))[0] == date(2026, 3, 9)
    assert verify_desk(print).faults == 0


def test_two_editors_cannot_overwrite_each_others_schedule(desk):
    actions.set_cycles("LINE", [], seen=0, reason="First", by=desk.editor)
    with refused("stale"):
        actions.set_cycles("LINE", [], seen=0, reason="Second", by=desk.editor2)


def test_a_roll_moves_only_once_a_second_person_approves(desk, signed_in):
    day = desk.add_market("MONTHLY", periods=[{"kind": "month", "roll": {"rule": "day-of-month", "day": 5}}])
    move = {"markets": "monthly", "usual": "2026-03-05", "moved_to": TODAY, "reason": "Trade has moved on"}
    signed_in("supervisor").post("/calendars/rolls/", move)
    assert delivery(desk, day)[0] == date(2026, 3, 1)

    with refused("four_eyes"):
        actions.decide_move(RollMove.objects.get(), approved=True, by=desk.supervisor)
    signed_in("supervisor2").post("/calendars/rolls/", {"move": RollMove.objects.get().pk, "decision": "approve"})
    assert delivery(desk, day)[0] == date(2026, 4, 1)


def test_a_day_on_which_nothing_rolls_cannot_be_moved(desk):
    desk.add_market("MONTHLY", periods=[{"kind": "month"}])
    move = {"markets": ["MONTHLY"], "usual": "2026-03-10", "moved_to": "2026-03-11", "reason": "Why not"}
    assert "No period of MONTHLY rolls" in desk.api("editor").post("/api/v1/rolls/", move).json()["detail"]
