from datetime import timedelta
from decimal import Decimal

import pytest

from assessor.tables.files import File
from deals.log.models import Input
from deals.messages import confirming, teaching
from deals.messages.intake import receive
from deals.messages.models import Citation, InboxMessage
from deals.messages.queries import source_named, waiting
from deals.messages.tally import Tally, tally
from deals.sources.actions import register_source
from publishing.assessments.plausibility import doubt
from tests.desk import NOON, form_fields, refused, words
from tests.messages.archived import with_sheet
from tests.uploads.sending import HEADER

pytestmark = pytest.mark.django_db


def paste(desk, text, source="Demo Broker"):
    known = {"source": source_named(source), "market": desk.day().market}
    return receive(File("pasted.txt", text.encode()), way="paste", by=desk.editor, **known).new


def test_a_paste_logs_nothing_until_confirmed_and_then_at_the_time_it_came(desk, travel):
    _, priced = paste(desk, "Morning all\ntraded 80.25 2kb")
    assert (list(waiting(desk.editor)), Input.objects.count()) == ([priced], 0)
    assert paste(desk, "Morning all\ntraded 80.25 2kb") == []

    travel.move_to(NOON + timedelta(minutes=9))
    (row,) = confirming.confirm(priced, by=desk.editor)

    assert (row.price, row.volume, row.time, row.source.name) == (Decimal("80.25"), 2000, priced.at, "Demo Broker")
    assert Citation.objects.get().input == row
    with refused("closed"):
        confirming.confirm(priced, by=desk.editor)


def test_a_second_sources_report_is_asked_about_and_then_counts_once(desk):
    register_source("Other Broker", role="broker", by=desk.editor)
    (first,) = confirming.confirm(paste(desk, "traded 80.25 2kb unconfirmed")[0], by=desk.editor)
    (second,) = paste(desk, "done 80.25 2kb", "Other Broker")
    with refused("unanswered"):
        confirming.confirm(second, by=desk.editor)

    (row,) = confirming.confirm(second, answers={0: {"same": "yes"}}, by=desk.editor)

    assert (first.flags, row.flags, row.key) == (["unconfirmed"], [], first.key)
    assert Input.objects.filter(first=None).count() == 1
    assert second.citations.get().corroborates


def test_a_price_far_from_the_market_needs_an_answer(desk):
    desk.log("80.00")
    (message,) = paste(desk, "traded 108.00 2kb")
    with refused("unanswered"):
        confirming.confirm(message, by=desk.editor, doubt=doubt)

    (row,) = confirming.confirm(message, answers={0: {"meant": "yes"}}, by=desk.editor, doubt=doubt)
    assert row.price == 108


def test_open_messages_show_at_sign_off_block_if_chosen_and_end_in_the_tally(desk, signed_in):
    deal, rumour = paste(desk, "traded 80.25 2kb\nbid 79.90")
    confirming.confirm(deal, by=desk.editor)
    desk.submit()
    teaching.set_blocking(desk.day().market.report, True, by=desk.supervisor)
    assert "Messages still open: PRACTICE (1)" in words(signed_in("supervisor").get("/sign-off/"))
    with refused("open_messages"):
        desk.approve()

    confirming.dismiss(rumour, "no-price", by=desk.editor)
    desk.approve()
    assert tally(desk.day()) == Tally(logged=1, dismissed={"Not a price": 1}, open=0)


def test_the_same_parties_are_one_deal_from_a_second_source_and_a_question_from_the_first(desk):
    register_source("Other Broker", role="broker", by=desk.editor)
    said = "Birch Trading sold to Alder Energy 2kb at 80.25"
    confirming.confirm(paste(desk, said)[0], by=desk.editor)
    confirming.confirm(paste(desk, said, "Other Broker")[0], by=desk.editor)
    assert Input.objects.count() == 1

    (again,) = paste(desk, f"{said}, done")
    with refused("unanswered"):
        confirming.confirm(again, by=desk.editor)
    confirming.confirm(again, answers={0: {"same": "no"}}, by=desk.editor)
    assert Input.objects.count() == 2


def test_the_api_takes_an_export_with_its_date_order_and_logs_it_when_told(desk):
    api = desk.api("editor")
    chat = "02/03/2026, 11:00 - Quentin: traded 80.25 2kb\n02/03/2026, 11:05 - Quentin: bid 79.90"
    sent = {"text": chat, "market": "PRACTICE", "date_order": "day-first"}
    deal, bid = (each["id"] for each in api.post("/api/v1/messages/", sent, format="json").json()["new"])

    assert api.get(f"/api/v1/messages/{deal}/").json()["lines"][0]["price"] == "80.25"
    assert api.post(f"/api/v1/messages/{deal}/confirm/", {"source": "Demo Broker"}, format="json").status_code == 201
    assert api.post(f"/api/v1/messages/{bid}/dismiss/", {"reason": "hearsay"}, format="json").status_code == 204
    assert Input.objects.get().time.isoformat() == "2026-03-02T11:00:00+00:00"
    assert api.get("/api/v1/messages/").json()["results"] == []


def test_a_sender_is_matched_once_and_an_attached_sheet_goes_to_the_preview(desk, signed_in):
    def mail(text):
        return receive(with_sheet(text, f"{HEADER}\n"), way="upload", by=desk.editor, market=desk.day().market).new[0]

    first = mail("traded 80.25 2kb\n\n> traded 70.00 5kb\n")
    with refused("invalid"):
        confirming.confirm(first, by=desk.editor)
    rows = confirming.confirm(first, source=source_named("Demo Broker"), by=desk.editor)
    second = mail("Our sheet is attached.")

    assert [row.price for row in rows] == [Decimal("80.25")]
    assert (second.source.name, list(waiting(desk.editor))) == ("Demo Broker", [second])
    page = signed_in("editor").post(f"/inbox/files/{second.enclosures.get().pk}/preview/", follow=True)
    assert "deals.csv" in words(page)
    assert "/inbox/" not in page.redirect_chain[0][0]
    assert desk.api("editor").post(f"/api/v1/message-files/{second.enclosures.get().pk}/preview/").status_code == 201


def test_the_page_takes_a_paste_and_asks_why_a_line_is_left_out(desk, signed_in):
    editor = signed_in("editor")
    pasted = {"pasted": "<b>Morning</b>\n79.75/80.25", "source": "Demo Broker", "market": "practice"}
    page = editor.post("/inbox/", pasted, follow=True)
    assert b"<b>" not in page.content
    message = InboxMessage.objects.get(looks_like_a_price=True)
    sent = form_fields(editor.get(message.url), "Dismiss") | {"step": "log", "line": ["0", "1"], "ticked": ["0"]}

    assert "Say why a line is left out." in words(editor.post(message.url, sent))
    editor.post(message.url, sent | {"note": "The offer was pulled."})

    assert list(Input.objects.values_list("kind", "price")) == [("bid", Decimal("79.75"))]
    assert "Its message" in words(editor.get(f"/deals/{Input.objects.get().key}/"))
