import json
from datetime import date

import pytest

from assessor.audit.outbox.models import Message
from assessor.people.models import User
from publishing.subscribers.accounts.actions import change_organisation, end_entitlement, entitle
from publishing.subscribers.models import Webhook
from publishing.subscribers.push import actions as push
from publishing.subscribers.push.releases import post_new
from tests.desk import refused, words
from tests.subscribers.reading import body, file_text, issue_all


def dates_by_channel(desk, signed_in, week):
    api, browser, march = desk.api("subscriber"), signed_in("subscriber"), [str(day.date) for day in week]
    post_new()
    issue_all()
    hooks = [json.loads(each.body)["data"]["prices"] for each in Message.objects.filter(channel="webhook")]
    history = browser.get("/prices/PRACTICE/").text
    mail = Message.objects.filter(channel="email")
    return {
        "prices": [each["date"] for each in api.get("/api/v1/prices/").json()["results"]],
        "changes": [each["date"] for each in api.get("/api/v1/changes/").json()["results"]],
        "csv": [line.split(",")[1] for line in body(api.get("/api/v1/prices.csv")).decode().splitlines()[1:]],
        "issues": sorted(each["date"] for each in api.get("/api/v1/issues/").json()["results"]),
        "history": [str(day.date) for day in week if f"{day.date.day} Mar 2026" in history],
        "report": [day for day in march if browser.get(f"/daily/PRACTICE/{day}/").status_code == 200],
        "webhook": sorted(price["date"] for prices in hooks for price in prices),
        "mail": [day for day in march if mail.filter(body__contains=f"PRACTICE {day}")],
        "files": [day for day in march if mail.filter(topic__startswith="issue", subject__contains=f"{day[-1]} Mar")],
    }


@pytest.mark.parametrize("change", ["dates", "suspended", "ended"])
def test_one_rule_covers_every_channel(desk, signed_in, week, change):
    organisation, report = desk.subscriber.organisation, week[0].market.report
    push.choose_mail(prices=["PRACTICE"], files=["PRACTICE"], by=desk.subscriber)
    Webhook.objects.create(owner=desk.subscriber, url="https://example.test/", secret="", at="2026-03-01T00:00Z")
    if change == "dates":
        entitle(organisation, [report], first_day=date(2026, 3, 4), last_day=date(2026, 3, 5), by=desk.admin)
    elif change == "suspended":
        change_organisation(organisation, name=organisation.name, is_active=False, by=desk.admin)
    else:
        end_entitlement(organisation, report, by=desk.admin)

    found = dates_by_channel(desk, signed_in, week)

    assert found == dict.fromkeys(found, ["2026-03-04", "2026-03-05"] if change == "dates" else [])


def test_latest_price_and_notices_stop_at_the_last_date_taken(desk, signed_in, week):
    entitle(desk.subscriber.organisation, [week[0].market.report], last_day=date(2026, 3, 4), by=desk.admin)
    desk.correct(week[0], "79")
    [outside] = desk.correct(week[3], "87")
    browser = signed_in("subscriber")

    assert "4 Mar 2026 81.00" in words(browser.get("/prices/"))
    assert browser.get(f"/prices/revisions/{outside.pk}/").status_code == 404
    titles = [each["title"] for each in desk.api("subscriber").get("/api/v1/notices/").json()["results"]]
    assert (
        titles == list(Message.objects.values_list("subject", flat=True)) == ["Correction to PRACTICE for 3 Mar 2026"]
    )


def test_administrator_sets_a_subscriber_up_in_the_browser(desk, signed_in, week):
    admin = signed_in("admin")
    page = admin.post("/subscribers/", {"name": "Oak Fuels"}).url
    admin.post(page, {"step": "entitle", "reports": [week[0].market.report_id], "first_day": "2026-03-06"})
    secret = "four unrelated words here"
    admin.post(f"{page}people/new/", {"name": "Oak desk", "username": "oak", "password": secret, "again": secret})

    desk.people["oak"] = User.objects.get(username="oak")
    assert [each["mean"] for each in desk.api("oak").get("/api/v1/prices/").json()["results"]] == ["86.00"]
    assert "6 Mar 2026 No end" in words(admin.get(page))
    assert "already a subscriber" in words(admin.post("/subscribers/", {"name": "oak fuels"}))
    with refused("wrong_role"):
        entitle(desk.subscriber.organisation, [], by=desk.compliance)


def test_report_that_is_issued_late_tells_no_correction_of_a_later_day(desk, signed_in, week):
    entitle(desk.subscriber.organisation, [week[0].market.report], last_day=week[0].date, by=desk.admin)
    desk.correct(week[3], "87")

    first = issue_all()[0]

    assert first.date == week[0].date
    for told in (words(signed_in("subscriber").get(first.url)), file_text(first.pdf)):
        assert ("80.00" in told, "86.00" in told, "87.00" in told) == (True, False, False)
