import re

import pytest
from playwright.sync_api import expect

PASSWORD = "plover marsh at dusk"
TEMPORARY = "nine barges on the Rhine"


def fill(page, **fields):
    for name, value in fields.items():
        page.locator(f"main [name={name}]").fill(value)


@pytest.mark.thorough
def test_an_empty_desk_gets_its_administrator_who_adds_a_person_through_an_idle_lock(new_stack, new_page):
    desk = new_stack().start()
    link = re.search(r"http\S+/setup/\S+", desk.output)[0]
    page = new_page()
    page.clock.install()
    page.goto(link)
    fill(page, name="First Administrator", username="first", password=PASSWORD, again=PASSWORD)
    page.get_by_role("button", name="Create the administrator").click()
    expect(page.get_by_role("heading", name="To publish a first price")).to_be_visible()

    page.get_by_role("link", name="Add a person").click()
    fill(page, name="First Assessor", password=TEMPORARY, again=TEMPORARY, username="asses")

    # Only the browser's clock can be moved, so the page is cut off from the desk, and locks on its own.
    page.route("**/session/", lambda route: route.abort())
    page.clock.fast_forward("11:00")
    lock = page.get_by_role("dialog")
    expect(lock).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_label("Full name")).to_be_hidden()
    lock.get_by_label("Password").fill("wrong")
    page.keyboard.press("Enter")
    expect(lock).to_contain_text("That is not your password")
    lock.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(lock).to_be_hidden()
    page.keyboard.type("sor")  # the cursor is back where it was
    page.get_by_role("button", name="Add the person").click()
    expect(page.get_by_text("First Assessor can sign in as assessor.")).to_be_visible()

    other = new_page()
    other.goto(link)
    expect(other.get_by_text("already has its administrator")).to_be_visible()
    other.goto(desk.url)
    fill(other, username="assessor", password=TEMPORARY)
    other.keyboard.press("Enter")
    expect(other.get_by_text("Your password was set by an administrator")).to_be_visible()
