"""The entry line as htmx uses it: a line is read, its fields are shown, and they are sent back to be logged."""

import json
import re
from datetime import timedelta
from decimal import Decimal

import pytest

from deals.log.models import Input
from deals.sources.models import Company
from tests.desk import TODAY, form_fields, words

HTMX = {"HX-Request": "true"}
MONTHS = [{"code": "M", "kind": "month", "ahead": 1, "count": 2}]


@pytest.fixture
def editor(signed_in):
    return signed_in("editor")


def read(browser, line, **cursor):
    return browser.post("/line/", {"line": line, "date": TODAY, **cursor}, headers=HTMX)


def send(browser, shown, **changed):
    action = re.search(r'<form method="post" action="([^"]+)"', shown.text)[1]
    return browser.post(action, form_fields(shown) | changed, headers=HTMX)


def test_line_is_shown_then_logged_once_and_its_source_is_remembered(desk, editor):
    shown = read(editor, "practice 80.25 2kb alder/birch via second")
    assert not Input.objects.exists()
    logged = send(editor, shown)
    assert "at 80.25 in Practice crude" in words(logged)
    assert json.loads(logged["HX-Trigger-After-Settle"]) == {"changed": {"target": "body"}}
    assert "Already on record" in words(send(editor, shown))
    row = Input.objects.get()
    assert (row.price, row.volume, row.buyer.name, row.seller.name) == (
        Decimal("80.25"),
        2000,
        "Alder Energy",
        "Birch Trading",
    )
    assert form_fields(read(editor, "practice 80.30 1kb"))["source"] == ["Second Broker"]


def test_cursor_is_meant_unless_the_line_names_something_else(desk, editor):
    for code in ("NEAR", "FAR"):
        desk.add_market(code, periods=MONTHS)
    for line in ("80", "m1 80", "far 80", "practice 80"):
        send(editor, read(editor, f"{line} 1kb via demo", market="NEAR", period="M2"))
    logged = list(Input.objects.order_by("pk").values_list("market__code", "period"))
    assert logged == [("NEAR", "M2"), ("NEAR", "M1"), ("FAR", ""), ("PRACTICE", "")]


def test_deliveries_are_offered_in_the_trades_words(desk, editor):
    desk.add_market("NEAR", periods=MONTHS)
    assert "Delivery Apr, or by dates Apr May" in words(read(editor, "near 80"))


def test_line_on_an_earlier_day_needs_a_time_and_is_logged_for_that_day(desk, editor):
    yesterday = TODAY - timedelta(days=1)
    shown = read(editor, "practice 80 1kb via demo", date=yesterday)
    assert "Give the time" in words(shown)
    send(editor, shown, time="10:00")
    assert Input.objects.get().day == yesterday


def test_changing_the_market_shows_the_fields_again_before_logging(desk, editor):
    desk.add_market("OTHER")
    shown = read(editor, "practice 80 1kb via demo unconfirmed")
    assert "“nowhere” is not one of your markets" in words(send(editor, shown, code="nowhere"))
    moved = send(editor, shown, code="other")
    assert not Input.objects.exists()
    send(editor, moved)
    assert Input.objects.values_list("market__code", "price", "flags").get() == ("OTHER", 80, ["unconfirmed"])


def test_far_price_is_asked_about_when_the_line_is_read_and_again_if_changed(desk, editor):
    desk.log("80")
    shown = read(editor, "practice 805 1kb via demo")
    assert "805 is far from the market, near 80" in words(shown)
    assert "8050 is far" in words(send(editor, shown, price="8050"))
    assert "Logged deal" in words(send(editor, shown))


def test_differential_typed_in_a_fixed_market_is_not_logged_as_a_price(desk, editor):
    send(editor, send(editor, read(editor, "practice diff 80 1kb via demo")))
    assert not Input.objects.exists()


@pytest.mark.parametrize(
    ("line", "problem"),
    [("80 1kb", "Start the line with one of your markets"), ("double 80", "no deal log of its own")],
)
def test_line_without_a_market_that_takes_deals_says_so(desk, editor, line, problem):
    desk.add_market("DOUBLE", method={"name": "formula", "value": "[PRACTICE] * 2"})
    assert problem in words(read(editor, line))


def test_unregistered_party_is_added_only_on_a_choice_made_for_that_spelling(desk, editor):
    shown = read(editor, "practice 80 1kb alder/brich via demo")
    assert "The seller “brich” is not on the register Birch Trading Add “brich” as a new company" in words(shown)
    assert form_fields(send(editor, shown))["price"] == ["80"]
    renamed = send(editor, shown, seller="Dogwood Oil", seller_is="add brich")
    assert (Input.objects.count(), Company.objects.count()) == (0, 3)
    send(editor, renamed, seller_is="add Dogwood Oil")
    assert Input.objects.get().seller.name == "Dogwood Oil"


def test_near_match_is_used_and_adds_no_company(desk, editor):
    send(editor, read(editor, "practice 80 1kb alder/brich via demo"), seller_is="use Birch Trading")
    assert (Input.objects.get().seller.name, Company.objects.count()) == ("Birch Trading", 3)


def test_amendment_can_add_its_counterparty(desk, editor):
    url = f"/deals/{desk.log('80').key}/amend/"
    asked = editor.post(url, form_fields(editor.get(url), 'name="meant"') | {"buyer": "Elm Oil", "reason": "Misheard"})
    editor.post(url, form_fields(asked, 'name="meant"') | {"buyer_is": "add Elm Oil"})
    assert Input.objects.values_list("buyer__name", "reason").latest("pk") == ("Elm Oil", "Misheard")


def test_names_come_a_few_at_a_time_and_no_page_carries_the_register(desk, editor):
    Company.objects.bulk_create(Company(name=f"A Cedar {n}", key=f"a cedar {n}") for n in range(40))
    names = re.findall(r'value="(.*?)"', editor.post("/names/", {"buyer": "ced"}).text)
    assert (names[0], len(names)) == ("Cedar Refining", 12)
    assert "Cedar" not in read(editor, "practice 80").text + editor.get(desk.day().url).text


def test_two_way_quote_is_logged_once_and_each_side_has_its_party(desk, editor):
    shown = read(editor, "practice 80.10/80.40 2kb alder/birch via second")
    assert not Input.objects.exists()
    assert re.search(r"Logged bid \S+ at 80.10 and offer \S+ at 80.40", words(send(editor, shown)))
    assert "Already on record" in words(send(editor, shown))
    assert list(Input.objects.order_by("pk").values_list("kind", "price", "volume", "buyer__name", "seller__name")) == [
        ("bid", Decimal("80.10"), 2000, "Alder Energy", None),
        ("offer", Decimal("80.40"), 2000, None, "Birch Trading"),
    ]


def test_neither_side_is_logged_while_the_offer_is_crossed_far_or_refused(desk, editor):
    desk.log("80")
    shown = read(editor, "practice 80.10/80.40 via demo")
    assert "The offer is below the bid" in words(send(editor, shown, offer="79"))
    assert "804 is far from the market" in words(send(editor, shown, offer="804"))
    assert "data-logged" not in send(editor, shown, offer_volume="5 mwh").text
    assert Input.objects.count() == 1


def test_question_logs_nothing_and_its_answer_holds_for_both_sides(desk, editor):
    for code in ("MB-PROPANE-TET", "MB-PROPANE-NONTET"):
        desk.add_market(code)
    asked = read(editor, "mtb c3 78.25/78.50 via demo")
    assert "Which market?" in words(asked)
    assert "Which market?" in words(editor.post("/line/", {"line": "mtb c3 78.25"}))
    shown = send(editor, asked, **{"answer-market:0-1": "MB-PROPANE-TET"})
    assert not Input.objects.exists()
    send(editor, shown)
    assert list(Input.objects.values_list("market__code", flat=True)) == ["MB-PROPANE-TET"] * 2


def test_line_of_several_deals_logs_none(desk, editor):
    shown = read(editor, "practice done 80.10 1kb and 80.20 2kb")
    assert "This line holds 2 inputs" in words(shown)
    assert "<form" not in shown.text


def test_api_leaves_words_unknown_unless_one_input_is_all_that_the_line_says(desk):
    def post(line, **more):
        return desk.api("editor").post("/api/v1/lines/", {"line": line, **more}, format="json").json()

    assert post("practice 80.10/80.40")["unknown"]
    assert [each["understood"]["kind"] for each in post("practice 80.10/80.40")["inputs"]] == ["bid", "offer"]
    asked = post("practice 80 25m")
    assert (asked["unknown"], asked["inputs"], asked["questions"][0]["field"]) == (["25m"], [], "volume:0")
    answered = post("practice 80 25m", answers={"volume:0": "25000"})
    assert (answered["understood"], answered["unknown"]) == ({"kind": "deal", "price": "80", "volume": "25000"}, [])
