"""No deal is counted twice, and no message with a price slips past the inbox."""

from datetime import timedelta
from decimal import Decimal

import pytest

from assessor.markets.actions import set_grant
from assessor.tables.files import File
from deals.log.models import Input
from deals.messages.confirming import confirm
from deals.messages.intake import receive
from deals.messages.models import Sender
from deals.messages.queries import source_named, waiting
from deals.sources.actions import register_source
from tests.desk import NOON, refused
from tests.messages.containers import mail, read, said
from tests.messages.test_inbox import paste

pytestmark = pytest.mark.django_db
DEAL = "Birch Trading sold to Alder Energy 2kb at 80.25"


def test_a_recap_hours_later_is_asked_about_and_each_line_stands_for_its_own_deal(desk, travel):
    first, second = desk.log("80.25", "2000"), desk.log("80.25", "2000")
    travel.move_to(NOON + timedelta(hours=4))
    (recap,) = paste(desk, "traded 80.25 2kb, traded 80.25 2kb")
    with refused("unanswered"):
        confirm(recap, by=desk.editor)

    rows = confirm(recap, answers={0: {"same": str(second.key)}, 1: {"same": "yes"}}, by=desk.editor)

    assert (rows, Input.objects.count()) == ([second, first], 2)


def test_a_deal_written_twice_in_one_message_is_asked_about(desk):
    (message,) = paste(desk, "traded 80.25 2kb, traded 80.25 2kb")
    with refused("unanswered"):
        confirm(message, by=desk.editor)
    assert len(confirm(message, answers={1: {"same": "no"}}, by=desk.editor)) == 2


def test_a_source_corroborates_unasked_only_once_and_what_it_calls_confidential_becomes_so(desk):
    register_source("Other Broker", role="broker", by=desk.editor)
    for source in ("Demo Broker", "Other Broker"):
        confirm(paste(desk, DEAL, source)[0], by=desk.editor)
    with refused("unanswered"):
        confirm(paste(desk, f"{DEAL}, done", "Other Broker")[0], by=desk.editor)

    (secret,) = paste(desk, f"{DEAL}, confidential", "Other Broker")
    (row,) = confirm(secret, answers={0: {"same": "yes"}}, by=desk.editor)

    assert (row.flags, row.buyer.name, row.source.name) == (["confidential"], "Alder Energy", "Demo Broker")
    assert Input.objects.filter(first=None).count() == 1


def test_the_api_shows_each_question_and_takes_a_missing_volume_and_an_impossible_time(desk, travel):
    (message,) = paste(desk, "[23:05] Zed: traded 80.25")
    api, address = desk.api("editor"), f"/api/v1/messages/{message.pk}/"
    assert [each["field"] for each in api.get(address).json()["lines"][0]["questions"]] == ["volume", "time"]

    answers = [{"place": 0, "field": "volume", "value": "3,000"}, {"place": 0, "field": "time", "value": "10:15"}]
    reading = api.post(f"{address}reading/", {"answers": answers}, format="json").json()
    api.post(f"{address}confirm/", {"answers": answers, "seen": reading["seen"]}, format="json")

    row = Input.objects.get()
    assert (row.volume, f"{row.time:%H:%M}") == (3000, "10:15")
    assert api.get(address).json()["logged"] == [{"input": row.key, "corroborates": False}]


def test_a_source_given_with_a_paste_is_remembered_and_outranks_the_memory_of_a_namesake(desk):
    register_source("Other Broker", role="broker", by=desk.editor)
    confirm(paste(desk, "[09:05] John: bid 79.90")[0], by=desk.editor)
    (namesake,) = paste(desk, "[09:06] John: bid 79.95", "Other Broker")

    assert confirm(namesake, by=desk.editor)[0].source.name == "Other Broker"
    assert Sender.objects.get(key="john").source.name == "Demo Broker"


def test_the_same_words_about_another_market_are_another_message(desk):
    desk.add_market("SECOND")
    paste(desk, "bid 79.90")
    given = {"source": source_named("Demo Broker"), "market": desk.day("SECOND").market}
    assert len(receive(File("pasted.txt", b"bid 79.90"), way="paste", by=desk.editor, **given).new) == 1


def test_what_the_reader_cannot_read_but_may_be_a_price_waits(desk):
    paste(desk, "another 25kb at the same level\ndone\nlunch at noon?")
    for subject, name in (("Recap", "recap.pdf"), ("Hello", "logo.png")):
        sent = mail("See below", id=f"<{name}@broker.example>", subject=subject, files=[(name, b"invented")])
        receive(File("m.eml", bytes(sent)), way="upload", by=desk.editor)

    found = {each.subject or each.text for each in waiting(desk.editor)}
    assert found == {"another 25kb at the same level", "done", "Recap"}


@pytest.mark.parametrize(
    ("subject", "body", "expected"),
    [
        ("gc jet done -12.65 25kb", "", "gc jet done -12.65 25kb"),
        ("gc jet done -12.65", "gc jet done -12.65 25kb", "gc jet done -12.65 25kb"),
        ("Re: gc jet done -12.65 25kb", "Noted", "Noted"),
        ("0.5% fuel oil, 10.03.2026", "Noted", "Noted"),
    ],
)
def test_a_price_that_is_only_in_the_subject_is_read(subject, body, expected):
    assert said(read(bytes(mail(body, subject=subject)))[0]) == expected


def test_a_line_of_another_report_waits_for_its_own_editor(desk):
    desk.switch_on("ASIA-DISTILLATES")
    set_grant(desk.editor, desk.day("SING-JET").market.report, None, by=desk.admin)
    (message,) = paste(desk, "PRACTICE bid 79.90; SING-JET bid 88.50")

    assert [row.price for row in confirm(message, by=desk.editor)] == [Decimal("79.90")]
    assert list(waiting(desk.editor2)) == [message]
    assert [row.price for row in confirm(message, by=desk.editor2)] == [Decimal("88.50")]
    assert not waiting(desk.editor2)


def test_the_api_keeps_words_senders_and_blocking(desk):
    api, root = desk.api("editor"), "/api/v1/message-"
    word = api.post(f"{root}words/", {"words": "The Usual", "market": "practice"}, format="json").json()
    assert api.post(f"{root}senders/", {"sender": "Bo"}, format="json").status_code == 400
    api.post(f"{root}senders/", {"sender": "Bo", "source": None}, format="json")
    sent = {"text": "[09:05] Bo: the usual bid 79.80\n[09:06] Ann: the usual bid 79.90"}
    api.post("/api/v1/messages/", sent, format="json")

    assert [each.mentions.get().market.code for each in waiting(desk.editor)] == ["PRACTICE"]
    tally = api.get(f"{root}tally/", {"market": "PRACTICE", "date": NOON.date()}).json()
    assert tally == {"total": 1, "logged": 0, "dismissed": {}, "open": 1}
    assert api.delete(f"{root}words/{word['id']}/").status_code == 204
    assert desk.api("supervisor").put(f"{root}blocking/PRACTICE/", {"blocks": True}, format="json").json()["blocks"]
