import csv
import io
import random
import re
from datetime import timedelta
from functools import partial
from xml.etree import ElementTree

import pytest
from rest_framework.test import APIClient

from assessor.people.actions import issue_token
from publishing.notices import actions as notices
from publishing.releases.models import Price
from tests.invariants.racing import together
from tests.subscribers.reading import body


def rows(response):
    return list(csv.DictReader(io.StringIO(body(response).decode())))


def test_csv_has_the_latest_revisions_as_numbers_and_iso_dates(desk, week):
    desk.correct(week[0], "-1.25")
    desk.correct(week[1])
    api = desk.api("subscriber")

    found = rows(api.get("/api/v1/prices.csv?symbol=PRACTICE&to=2026-03-05", HTTP_ACCEPT="text/csv"))

    assert [(row["date"], row["revision"], row["status"], row["mean"], row["released_at"]) for row in found] == [
        ("2026-03-03", "2", "corrected", "-1.25", "2026-03-06T13:00:00.000000Z"),
        ("2026-03-04", "2", "withdrawn", "", "2026-03-06T13:00:00.000000Z"),
        ("2026-03-05", "1", "new", "83.00", "2026-03-05T12:00:00.000000Z"),
    ]
    assert len(rows(api.get("/api/v1/prices.csv?every_revision=true"))) == 6
    assert [row["mean"] for row in rows(api.get("/api/v1/prices.csv?as_of=2026-03-04"))] == ["80.00", "81.00"]
    assert "1 deal" in rows(api.get("/api/v1/prices.csv?from=2026-03-06&statements=true"))[0]["statement"]


def test_feed_key_opens_only_the_feeds_and_no_other_token_goes_in_an_address(desk, week):
    key, token = (issue_token("Sheet", feeds_only=only, by=desk.subscriber)[1] for only in (True, False))
    nobody = APIClient()

    assert len(rows(nobody.get("/api/v1/prices.csv", {"key": key}))) == 4
    assert nobody.get("/api/v1/prices.csv", {"key": token}).json()["code"] == "not_a_feed_key"
    assert nobody.get("/api/v1/prices/", {"key": key}).status_code == 401
    assert nobody.get("/api/v1/prices/", HTTP_AUTHORIZATION=f"Token {key}").json()["code"] == "feeds_only"
    assert nobody.get("/api/v1/prices.csv", {"key": "é"}).status_code == 401


@pytest.mark.parametrize("route", ["prices/", "changes/", "prices.csv"])
def test_etag_holds_until_something_is_published(desk, week, route):
    api = desk.api("subscriber")
    ask = partial(api.get, f"/api/v1/{route}", HTTP_IF_NONE_MATCH=api.get(f"/api/v1/{route}")["ETag"])

    assert ask().status_code == 304
    desk.correct(week[3], "85")
    assert ask().status_code == 200


def test_subscriber_is_held_to_the_rate_limit_and_the_desk_is_not(desk, settings, travel):
    settings.CALLS_A_MINUTE = 2
    reader, editor = desk.api("subscriber"), desk.api("editor")

    answers = [reader.get("/api/v1/prices/") for _ in range(3)]

    assert [each.status_code for each in answers] == [200, 200, 429]
    assert [editor.get("/api/v1/prices/").status_code for _ in range(3)] == [200] * 3
    travel.shift(timedelta(seconds=int(answers[-1]["Retry-After"])))
    assert reader.get("/api/v1/prices/").status_code == 200


def test_api_browser_loads_only_the_desks_own_files(signed_in):
    browser = signed_in("subscriber")

    files = re.findall(r'(?:src|href)="([^"]+)"', browser.get("/api/v1/docs/").text)

    assert any("swagger-ui-bundle.js" in each for each in files)
    assert [each for each in files if "//" in each] == []


def test_atom_feed_has_approved_notices_as_text(desk):
    write = partial(notices.propose, "holiday", reports=[], by=desk.editor)
    notices.decide(write("Closed <Friday>", "<b>No</b> prices\x0b"), approved=True, by=desk.supervisor)
    write("Not yet approved", "Secret")

    feed = ElementTree.fromstring(body(desk.api("subscriber").get("/api/v1/notices.atom")))

    [entry] = feed.findall("{*}entry")
    assert entry.findtext("{*}title") == "Closed <Friday>"
    assert entry.findtext("{*}summary") == "<p>&lt;b&gt;No&lt;/b&gt; prices</p>"


@pytest.mark.django_db(transaction=True)
def test_follower_of_changes_ends_with_exactly_the_published_prices(desk, travel):
    days = [desk.add_market(f"MARKET-{number}") for number in range(4)]
    api, held, expected, seen, finished = desk.api("subscriber"), {}, {}, [], []

    def work(day, chance):
        try:
            desk.log(value := str(chance.randrange(50, 60)), market=day.market.code)
            desk.publish(day)
            for value in ("61", None, "62", None)[: chance.randrange(1, 5)]:
                desk.correct(day, value)
            if value:
                expected[day.market.code] = f"{value}.00"
        finally:
            finished.append(day)

    def follow(cursor=0):
        while True:
            was_over = len(finished) == len(days)
            answer = api.get(f"/api/v1/changes/?after={cursor}&limit=2").json()
            for price in answer["results"]:
                seen.append((price["symbol"], price["revision"]))
                held[price["symbol"]] = price["mean"]
                if price["status"] == "withdrawn":
                    del held[price["symbol"]]
            cursor = answer["cursor"]
            if was_over and not answer["more"]:
                return
            travel.shift(timedelta(seconds=1))  # keeps it inside its rate limit

    for future in together(follow, *(partial(work, day, random.Random(seed)) for seed, day in enumerate(days))):
        future.result()

    assert held == expected
    assert 0 < len(expected) < len(days)
    assert seen == list(Price.objects.order_by("position").values_list("symbol", "revision"))
