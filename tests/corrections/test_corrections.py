from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command

from assessor import clock
from assessor.audit.outbox.models import Message
from assessor.markets.access import SUPERVISE
from assessor.markets.actions import set_grant
from assessor.markets.models import Report
from deals.log import actions as log
from deals.log import rulings
from deals.log.models import Input
from publishing.assessments.judgement import Departure
from publishing.notices.models import Notice
from publishing.releases import queries
from publishing.releases.corrections import actions
from publishing.releases.corrections.changes import Changes
from publishing.releases.corrections.models import Category, Correction
from tests.desk import NOON, TODAY, refused, words

DAY = timedelta(days=1)


def request(desk, day, category=Category.CLERICAL, *, by=None, **changes):
    wanted = actions.Request(day=day, category=category, reason="Alder's ticket differs", changes=Changes(**changes))
    return actions.request(wanted, by=by or desk.editor)


def put_out(desk, correction):
    actions.approve(correction, digest=correction.digest, by=desk.supervisor)
    prices = actions.release(correction, by=desk.supervisor).prices.order_by("symbol", "date")
    call_command("verify", verbosity=0)
    return [(each.symbol, each.date.day, each.status, each.mean) for each in prices]


def amend(desk, row, price):
    return log.amend(row, desk.reported(price, market=row.market.code, time=row.time), reason="Typo", by=desk.editor)


@pytest.fixture
def web(desk, travel):
    """Three days of PRACTICE (80, carried, 86), its double in another report, and its three-day average."""
    desk.switch_on("NZ-CARBON")
    desk.add_market("DOUBLE", report="NZ-CARBON", method={"name": "formula", "value": "2 * [PRACTICE]"})
    desk.add_market("MEAN", method={"name": "average", "of": "PRACTICE", "span": "last-days", "count": 3})
    first = desk.log("80")
    for offset, price in enumerate((None, None, "86")):
        travel.move_to(NOON + DAY * offset)
        if price:
            desk.log(price)
        desk.publish()
        for code in ("DOUBLE", "MEAN") if price else ("DOUBLE",):
            desk.approve(desk.day(code))
            desk.release(desk.day(code))
    travel.shift(timedelta(hours=1))
    return first


def test_correction_flows_through_carried_days_averages_and_other_reports(desk, web):
    before = clock.now() - timedelta(minutes=1)
    amend(desk, web, "83")
    assert put_out(desk, request(desk, desk.day(on=TODAY), inputs=(web.key,))) == [
        ("DOUBLE", 3, "corrected", 166),
        ("DOUBLE", 4, "corrected", 166),
        ("MEAN", 5, "corrected", 84),
        ("PRACTICE", 3, "corrected", 83),
        ("PRACTICE", 4, "corrected", 83),
    ]
    assert [each.mean for each in queries.prices(desk.subscriber, symbols=["PRACTICE"], as_of=before)] == [80, 80, 86]
    assert [each.revision for each in queries.prices(desk.subscriber, symbols=["PRACTICE"])] == [2, 2, 1]


def test_each_report_gets_its_own_notice_without_the_reason(desk, web):
    desk.subscriber.email = "subscriber@example.test"
    desk.subscriber.save()
    amend(desk, web, "83")
    put_out(desk, request(desk, desk.day(on=TODAY), inputs=(web.key,)))
    own, other = (each.body for each in Notice.objects.order_by("pk"))
    assert "PRACTICE, 3 Mar 2026: 83.00 $/bbl, was 80.00" in own
    assert "PRACTICE" not in other
    assert "Alder" not in own + other
    assert Message.objects.filter(address="subscriber@example.test", topic__startswith="notice").count() == 2


def test_second_correction_finds_what_rests_on_the_first(desk, web):
    revised = amend(desk, web, "83")
    put_out(desk, request(desk, desk.day(on=TODAY), inputs=(web.key,)))
    amend(desk, revised, "77")
    assert ("MEAN", 5, "corrected", 80) in put_out(desk, request(desk, desk.day(on=TODAY), inputs=(web.key,)))


def test_withdrawal_takes_down_what_cannot_stand_and_reinstatement_brings_it_back(desk, web):
    last = desk.day()
    assert put_out(desk, request(desk, last, departures=(Departure(not_assessed=True),))) == [
        ("DOUBLE", 5, "withdrawn", None),
        ("MEAN", 5, "withdrawn", None),
        ("PRACTICE", 5, "withdrawn", None),
    ]
    assert put_out(desk, request(desk, last, restored=("",))) == [
        ("DOUBLE", 5, "corrected", 172),
        ("MEAN", 5, "corrected", 82),
        ("PRACTICE", 5, "corrected", 86),
    ]


def test_each_version_needs_an_independent_supervisor_of_its_own_report(desk, web):
    practice, carbon = (Report.objects.get(code=code) for code in ("PRACTICE", "NZ-CARBON"))
    set_grant(desk.supervisor2, carbon, None, by=desk.admin)
    set_grant(desk.outsider, carbon, SUPERVISE, by=desk.admin)
    correction = request(desk, desk.day(), departures=(Departure(low=Decimal(89)),), by=desk.supervisor)
    with refused("four_eyes"):
        actions.approve(correction, digest=correction.digest, by=desk.supervisor)
    signed = actions.approve(correction, digest=correction.digest, by=desk.supervisor2)
    assert {each.assessment.market.report for each in signed} == {practice}
    with refused("not_approved"):
        actions.release(correction, by=desk.supervisor2)
    seen = (
        desk.api("outsider").post(f"/api/v1/corrections/{correction.pk}/approve/", {"digest": correction.digest}).json()
    )
    assert (seen["reason"], [each["market"] for each in seen["affected"] if each["prices"]]) == ("", ["DOUBLE"])
    assert actions.release(correction, by=desk.supervisor2).prices.count() == 3


def test_day_released_meanwhile_on_the_wrong_price_stales_the_correction(desk, travel):
    desk.log("80")
    desk.publish()
    correction = request(desk, desk.day(), departures=(Departure(low=Decimal(81)),))
    actions.approve(correction, digest=correction.digest, by=desk.supervisor)
    travel.shift(DAY)
    desk.publish()
    with refused("stale"):
        actions.release(correction, by=desk.supervisor)


def test_only_named_changes_get_in(desk, travel):
    day = desk.add_market("DIFF", over="NYMEX-CL.M1")
    desk.settle("60", "NYMEX-CL.M1")
    low, high = desk.log("1", market="DIFF"), desk.log("2", market="DIFF")
    desk.publish(day)
    travel.shift(timedelta(hours=1))
    amend(desk, low, "0")
    amend(desk, high, "4")
    desk.settle("61", "NYMEX-CL.M1", reason="Misread")
    assert put_out(desk, request(desk, day, inputs=(high.key,))) == [("DIFF", 3, "corrected", Decimal("62.5"))]
    assert put_out(desk, request(desk, day, prices=(("NYMEX-CL.M1", TODAY),))) == [
        ("DIFF", 3, "corrected", Decimal("63.5"))
    ]


def test_wrong_settlement_is_corrected_in_every_market_that_read_it(desk):
    days = [desk.add_market(code, over="NYMEX-CL.M1") for code in ("EAST", "WEST")]
    desk.settle("60", "NYMEX-CL.M1")
    for day in days:
        desk.log("1", market=day.market.code)
        desk.publish(day)
    desk.settle("60.5", "NYMEX-CL.M1", reason="Misread")
    corrected = put_out(desk, request(desk, days[0], prices=(("NYMEX-CL.M1", TODAY),)))
    assert corrected == [("EAST", 3, "corrected", Decimal("61.5")), ("WEST", 3, "corrected", Decimal("61.5"))]


def test_amended_deal_reaches_a_market_that_averages_its_log(desk, travel):
    desk.add_market(
        "MONTH", method={"name": "weighted", "span": "month", "log": "PRACTICE", "log_periods": [{"kind": "undated"}]}
    )
    first = desk.log("80")
    desk.publish()
    travel.shift(DAY)
    desk.log("82")
    desk.publish(desk.day("MONTH"))
    amend(desk, first, "78")
    assert ("MONTH", 4, "corrected", 80) in put_out(desk, request(desk, desk.day(on=TODAY), inputs=(first.key,)))


def test_new_information_is_refused_and_stays_in_the_log(desk, travel, signed_in):
    desk.log("80")
    desk.publish()
    travel.shift(timedelta(hours=1))
    late = desk.log("82", time=NOON)
    with refused("invalid"):
        request(desk, desk.day(), inputs=(late.key,))
    rulings.review(late, admitted=True, note="It was in the inbox", by=desk.supervisor)
    with refused("no_grounds"):
        request(desk, desk.day(), Category.MISREPORTED, inputs=(late.key,))
    assert "refused a misreported input" in words(signed_in("compliance").get("/corrections/"))
    assert put_out(desk, request(desk, desk.day(), inputs=(late.key,))) == [("PRACTICE", 3, "corrected", 81)]


@pytest.mark.parametrize(("allowed", "days", "counts"), [(True, 1, True), (True, 2, False), (False, 1, False)])
def test_held_deal_counts_if_the_market_allows_it_and_it_clears_by_the_next_day(desk, travel, allowed, days, counts):
    day = desk.add_market("HOLD", allows_held_deals=allowed)
    desk.log("80", market="HOLD")
    held = log.hold(desk.log("84", market="HOLD"), reason="Odd", by=desk.editor)
    desk.publish(day)
    travel.shift(DAY * days)
    log.clear(held, reason="Both sides confirm", by=desk.supervisor)
    with refused("no_grounds"):
        request(desk, day, inputs=(held.key,))
    if counts:
        assert put_out(desk, request(desk, day, Category.HELD_DEAL, inputs=(held.key,))) == [
            ("HOLD", 3, "corrected", 82)
        ]
    else:
        with refused("no_grounds"):
            request(desk, day, Category.HELD_DEAL, inputs=(held.key,))


def test_pages_preview_request_and_refuse(desk, web, signed_in):
    amend(desk, web, "83")
    editor, url = signed_in("editor"), f"{desk.day(on=TODAY).url}correct/"
    assert "price from 80 to 83" in words(editor.get(url))
    typed = {"category": "clerical", "reason": "Typo", "inputs": [web.key]}
    preview = editor.post(url, typed | {"step": "preview"})
    assert "5 assessments affected" in words(preview)
    assert not Correction.objects.exists()
    editor.post(url, typed | {"step": "request", "digest": preview.context["impact"].digest})
    correction = Correction.objects.get()
    assert "Approve 5 versions" in words(signed_in("supervisor").get(correction.url))
    page = signed_in("supervisor").post(correction.url, {"reason": "The ticket says 80"}, follow=True)
    assert "Refused by Supervisor" in words(page)
    with refused("already_decided"):
        actions.release(correction, by=desk.supervisor)
    assert Input.objects.current().get(first=web).price == 83
    assert queries.prices(desk.subscriber, symbols=["PRACTICE"]).first().mean == 80


def test_request_that_changes_nothing_is_refused(desk):
    desk.log("80")
    desk.publish()
    with refused("no_effect"):
        request(desk, desk.day(), Category.CALCULATION)
