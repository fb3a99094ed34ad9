from datetime import timedelta
from functools import partial

import pytest

from assessor.audit.models import Entry
from deals.log.models import Input
from publishing.assessments import schedule, signoff
from publishing.assessments.models import Approval, Version
from publishing.compliance.verification.run import verify_desk
from publishing.releases.models import Price
from tests.invariants.racing import together, uncommitted

pytestmark = pytest.mark.django_db(transaction=True)


def approved(desk, code):
    day = desk.add_market(code)
    desk.log(market=code)
    desk.submit(day)
    desk.approve(day)
    return day


def test_an_approval_that_waits_behind_a_deal_or_a_settlement_finds_itself_stale(desk):
    day = desk.add_market("OVER", over="NYMEX-CL.M1")
    desk.settle("70", "NYMEX-CL.M1")
    desk.log("1.5", market="OVER")
    for change in (partial(desk.log, "2.5", market="OVER"), partial(desk.settle, "71", "NYMEX-CL.M1", reason="Typo")):
        seen = {day: desk.submit(day).version.digest}
        with uncommitted(change) as blocked:
            approval = blocked(partial(signoff.approve, seen, by=desk.supervisor))
        assert approval.exception().code == "stale"
    assert not Approval.objects.exists()


def test_a_deal_that_waits_behind_an_approval_stops_the_release_and_one_behind_a_release_is_late(desk, travel):
    desk.log("80")
    desk.submit()
    with uncommitted(desk.approve) as blocked:
        blocked(partial(desk.log, "90"))
    assert together(desk.release)[0].exception().code == "stale"

    desk.submit()
    desk.approve()
    with uncommitted(desk.release) as blocked:
        travel.shift(timedelta(seconds=1))
        deal = blocked(partial(desk.log, "99"))
    assert deal.result().late
    assert Price.objects.get().high == 90
    assert verify_desk(print).faults == 0


def test_two_releases_of_one_day_publish_it_once(desk):
    day = approved(desk, "ONE")
    with uncommitted(partial(desk.release, day)) as blocked:
        second = blocked(partial(desk.release, day, by=desk.supervisor2))
    assert (second.exception().code, Price.objects.count()) == ("not_approved", 1)


def test_the_feed_shows_no_later_position_while_an_earlier_one_is_uncommitted(desk):
    one, two, subscriber = approved(desk, "ONE"), approved(desk, "TWO"), desk.api("subscriber")
    with uncommitted(partial(desk.release, one)) as blocked:
        blocked(partial(desk.release, two))
        during = subscriber.get("/api/v1/changes/").json()
    after = subscriber.get("/api/v1/changes/", {"after": during["cursor"]}).json()
    assert (during["results"], [each["symbol"] for each in after["results"]]) == ([], ["ONE", "TWO"])


def test_writers_in_different_markets_make_one_unbroken_chain(desk):
    codes = [desk.add_market(f"M{place}").market.code for place in range(4)]
    before = Entry.objects.count()
    for writer in together(*(lambda code=code: [desk.log(f"8{n}", market=code) for n in range(5)] for code in codes)):
        writer.result()
    assert Entry.objects.count() == before + 20
    assert verify_desk(print).faults == 0


def test_two_schedulers_draft_once_and_a_reference_sent_twice_at_once_is_one_deal(desk, travel):
    for sent in together(*[partial(desk.log, reference="R1")] * 3):
        sent.result()
    travel.shift(timedelta(days=1))
    for sweep in together(schedule.sweep, schedule.sweep):
        sweep.result()
    assert (Input.objects.count(), Version.objects.count()) == (1, 1)
