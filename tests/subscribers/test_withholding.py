"""What would give a confidential deal away, or a price from before an entitlement, is in no output."""

import hashlib
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.management import call_command

from assessor.audit import archive
from assessor.audit.models import ArchivedFile
from assessor.audit.outbox.models import Message
from deals.log import actions as log
from deals.sources.models import Source
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.models import Price
from publishing.releases.withholding import actions as withholding
from publishing.subscribers.accounts.actions import entitle
from publishing.subscribers.models import Webhook
from publishing.subscribers.portal.watching import watch
from publishing.subscribers.push.actions import choose_mail
from publishing.subscribers.push.releases import post_new
from publishing.subscribers.reports.content import Daily
from publishing.subscribers.ticker.actions import show
from tests.desk import TODAY, words
from tests.subscribers.reading import body, file_text, issue_all, text_of
from tests.subscribers.test_confidence import PAGES, ROUTES


def subscribe(desk):
    reader = desk.subscriber
    reader.email = "reader@example.test"
    reader.save()
    choose_mail(prices=["PRACTICE"], files=["PRACTICE"], by=reader)
    Webhook.objects.create(owner=reader, url="https://example.test/", secret="", at="2026-03-01T00:00Z")
    watch("PRACTICE", by=reader)
    show(desk.day().market, ticker=True, deal_table=True, by=desk.supervisor)


def outputs(desk, browser):
    files = [f"daily/files/{issue.pk}/{kind}/" for issue in issue_all() for kind in issue.files]
    prices = [f"prices/revisions/{price.pk}/" for price in Price.objects.all()]
    api = desk.api("subscriber")
    found = {page: text_of(body(browser.get(f"/{page}"))) for page in (*PAGES, *files, *prices)}
    return found | {f"api {route}": text_of(body(api.get(f"/api/v1/{route}"))) for route in ROUTES}


def told(desk, symbol="PRACTICE"):
    [price] = desk.api("subscriber").get(f"/api/v1/prices/?symbol={symbol}").json()["results"]
    return price


def test_last_and_the_weighted_average_of_a_confidential_deal_reach_no_subscriber(desk, signed_in, travel):
    subscribe(desk)
    desk.log("80.00")
    desk.log("84.00")
    secret = desk.log("81.37", "2000", flags=["confidential"])
    [signed] = desk.publish()
    issue_all()
    travel.shift(timedelta(minutes=5))
    amended = desk.reported("81.77", "2000", flags=["confidential"], time=secret.time)
    changes = Changes(inputs=(log.amend(secret, amended, reason="Misheard", by=desk.editor).key,))
    wanted = corrections.Request(day=desk.day(), category="misreported", reason="Misheard", changes=changes)
    correction = corrections.request(wanted, by=desk.editor)
    corrections.approve(correction, digest=correction.digest, by=desk.supervisor)
    corrections.release(correction, by=desk.supervisor)
    post_new()

    # (80 + 84 + 2 x 81.37) / 4 = 81.685, and with 81.77 it is 81.885.
    assert signed.last == Decimal("81.37")
    assert abs(signed.weighted_average - Decimal("81.685")) <= Decimal("0.005")
    everything = outputs(desk, signed_in("subscriber")) | {each.topic: each.body for each in Message.objects.all()}
    for place, output in everything.items():
        assert not [it for it in ("81.37", "81.77", "81.68", "81.69", "81.88", "81.89", "3 deals") if it in output], (
            place
        )
    price = told(desk)
    assert [price[name] for name in ("low", "high", "last", "weighted_average")] == ["80.00", "84.00", None, None]
    assert "withheld to protect a confidential report" in everything["api prices.csv?statements=true"]
    assert "Last81.37" in words(signed_in("supervisor").get(f"/prices/revisions/{signed.pk}/"))
    call_command("verify", verbosity=0)


@pytest.mark.parametrize("duplicate", [False, True])
def test_an_open_last_deal_still_goes_out(desk, duplicate):
    show(desk.day().market, ticker=False, deal_table=True, by=desk.supervisor)
    if duplicate:
        desk.log("81.00", source="Second Broker")
    desk.log("81.00", flags=["confidential"])
    desk.log("80.00")
    desk.publish()

    assert (told(desk)["last"], told(desk)["weighted_average"]) == ("80.00", None)
    assert [each.price for each in Daily(desk.day().market.report, TODAY).deals] == [80]


def test_where_the_price_is_the_average_the_open_deals_and_the_totals_go_instead(desk):
    day = desk.add_market("INDEX", method={"name": "weighted"})
    show(day.market, ticker=True, deal_table=True, by=desk.supervisor)
    desk.log("80.00", market="INDEX")
    for price in ("81.00", "82.00", "85.00"):
        desk.log(price, market="INDEX", flags=["confidential"])
    [signed] = desk.publish(day)

    price = told(desk, "INDEX")
    assert "4 deals for 4,000 bbl" in signed.statement
    assert Decimal(price["mean"]) == Decimal(price["weighted_average"]) == 82  # 328 / 4
    assert price["statement"] == (
        "Assessed from deals. The number, sizes and prices of the deals are withheld to protect a confidential report. "
        "Inputs used: deals 100%."
    )
    assert Daily(day.market.report, TODAY).deals == []
    assert desk.api("subscriber").get("/api/v1/ticker/").json()["inputs"] == []


def test_a_promise_of_confidence_reaches_back_to_what_is_released(desk, signed_in, travel):
    subscribe(desk)
    desk.log("80.00")
    desk.log("84.00")
    desk.log("81.37", source="Second Broker")
    desk.publish()
    [issue] = issue_all()
    withholding.sweep()
    before = desk.api("subscriber").get("/api/v1/prices/")
    assert before.json()["results"][0]["last"] == "81.37"
    travel.shift(timedelta(minutes=5))

    desk.api("editor").patch(f"/api/v1/sources/{Source.objects.get(name='Second Broker').pk}/", {"confidential": True})
    withholding.sweep()

    for place, output in outputs(desk, signed_in("subscriber")).items():
        assert not [it for it in ("81.37", "81.79", "3,000") if it in output], place  # 245.37 / 3 = 81.79
    assert desk.api("subscriber").get("/api/v1/prices/", HTTP_IF_NONE_MATCH=before["ETag"]).status_code == 200
    assert "81.37" in file_text(issue.csv)
    call_command("verify", verbosity=0)


def test_a_report_rests_on_nothing_before_the_first_day_of_an_entitlement(desk, signed_in, travel, week):
    """The week's prices are 80, 81, 83 and 86. The entitlement begins with the third."""
    report, first_day = week[0].market.report, date(2026, 3, 5)
    third, fourth = issue_all()[2:]
    subscribe(desk)
    entitle(desk.subscriber.organisation, [report], first_day=first_day, by=desk.admin)
    travel.shift(timedelta(minutes=1))
    desk.correct(week[0], "79.25")
    travel.shift(timedelta(days=1))
    desk.log("89.00")
    desk.publish()
    fifth, browser, api = issue_all()[-1], signed_in("subscriber"), desk.api("subscriber")

    # (83 + 86) / 2 = 84.50, and (83 + 86 + 89) / 3 = 86.
    lines = {third: "*83.00", fourth: "86.00 +3.00 *84.50", fifth: "89.00 +3.00 *86.00"}
    for issue, line in lines.items():
        for output in (words(browser.get(issue.url)), text_of(body(browser.get(f"/daily/files/{issue.pk}/pdf/")))):
            assert line in output
            assert [each for each in ("79.25", "+2.00") if each in output] == []
    assert "79.25" in file_text(fifth.pdf)
    assert "79.25" in words(signed_in("editor").get(fifth.url))
    workbook = body(api.get(f"/api/v1/issues/{fifth.pk}/xlsx/"))
    assert "79.25" not in text_of(workbook)
    assert (
        api.get("/api/v1/issues/").json()["results"][0]["files"]["xlsx"]["sha256"]
        == hashlib.sha256(workbook).hexdigest()
    )
    [mail] = Message.objects.filter(subject=str(fifth))
    assert workbook in map(archive.read, ArchivedFile.objects.filter(pk__in=mail.details["files"]))
    call_command("verify", verbosity=0)
