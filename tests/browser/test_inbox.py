"""Working through messages with the keys, beside the blotter."""

from decimal import Decimal

import pytest

from assessor.tables.files import File
from deals.log.models import Input
from deals.messages.intake import receive
from deals.messages.models import Closure
from tests.browser.test_blotter import _database_beside_the_browser, paste, press, visit  # noqa: F401
from tests.browser.walking import expect

pytestmark = pytest.mark.django_db(transaction=True)
CHAT = """Morning all
practice traded 80.25 2kb
practice 80.30 3kb
practice bid 79.90
practice traded 80,40 4kb"""


def test_each_pasted_message_takes_a_key_or_two_and_the_blotter_follows(desk, visit):  # noqa: F811
    page = visit("editor", "/desk/")
    blotter = page.url
    page.goto("/inbox/")
    page.fill("[name=pasted]", CHAT)
    page.fill("#intake_source", "Demo Broker")
    page.get_by_role("button", name="Take in").click()
    cards = page.locator("form.message")
    expect(cards).to_have_count(4)

    page.goto(blotter)
    expect(page.locator("[data-inbox]")).to_have_text("Inbox 4")
    press(page, "i")
    expect(cards.first).to_be_focused()
    press(page, "Enter")
    expect(cards).to_have_count(3)

    expect(cards.first).to_be_focused()
    press(page, "1")  # a deal
    expect(cards.first.locator(".asked")).to_have_count(0)
    expect(cards.first).to_be_focused()
    press(page, "Enter")
    expect(cards).to_have_count(2)

    expect(cards.first).to_be_focused()
    press(page, "d 4")
    expect(cards).to_have_count(1)

    expect(cards.first).to_be_focused()
    cards.first.get_by_role("textbox", name="Price").fill("80.40")
    press(page, "Enter")
    expect(cards.first.locator(".asked")).to_have_count(0)
    expect(cards.first).to_be_focused()
    press(page, "Enter")
    expect(cards).to_have_count(0)

    paste(page, "practice offer 80.60")
    page.keyboard.type("Demo Broker\n")
    expect(cards.first).to_be_focused()
    receive(File("late.txt", b"practice bid 80.05"), way="api", by=desk.editor)
    expect(cards).to_have_count(2)
    expect(cards.first).to_be_focused()

    press(page, "Escape")
    expect(page.locator("[data-inbox]")).to_have_text("Inbox 2")
    expect(page.locator("[data-cell=high]").first).to_contain_text("80.40")
    logged = Input.objects.order_by("pk").values_list("kind", "price", "volume")
    assert list(logged) == [
        ("deal", Decimal(price), size) for price, size in (("80.25", 2000), ("80.30", 3000), ("80.40", 4000))
    ]
    assert list(Closure.objects.order_by("pk").values_list("dismissal", flat=True)) == ["", "", "hearsay", ""]
