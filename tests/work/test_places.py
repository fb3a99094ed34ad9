import re
from collections import defaultdict
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assessor.people.models import Role
from publishing.subscribers.ticker.actions import show
from publishing.work.menu import Menu, locate
from publishing.work.places import PLACES
from tests.access import table
from tests.desk import words

# Pages that belong to no place: the door, one's own account, search, and files.
APART = ("/api/", "/sign-in/", "/session/", "/account/", "/search/", "/healthz", "/signing-key", "/agency/logo")


def menu_of(response, label="Main"):
    bar = re.search(rf'<nav[^>]*aria-label="{label}">(.*?)</nav>', response.text, re.DOTALL)[1]
    links = re.findall(r"<a ([^>]*)>([^<]*)</a>", bar)
    return [name for _, name in links], [name for attributes, name in links if "aria-current" in attributes]


@pytest.mark.parametrize("role", Role.values)
def test_a_role_has_at_most_eight_places(role):
    assert 1 <= len(PLACES[role]) <= 8


def test_every_page_of_the_desk_is_in_a_place_of_each_role_that_works_there():
    names = defaultdict(lambda: "1", today="2026-03-03", reset_link="/sign-in/reset/1/key/")
    lost = [
        (role, path)
        for line in table.lines()
        if line.verb == "GET" and (path := urlsplit(line.address(names)).path) != "/" and not path.startswith(APART)
        for role in line.roles & {"assessor", "supervisor", "compliance", "auditor"}
        if locate(role, path) == (None, None) and not path.startswith("/deadlines/warnings/")
    ]
    assert lost == []


@pytest.mark.parametrize("name", ["editor", "supervisor", "compliance", "admin", "subscriber"])
def test_every_page_of_a_menu_opens_for_its_role_and_marks_its_place(desk, signed_in, name):
    browser = signed_in(name)
    for place, page in Menu(desk.people[name]).everything():
        answer = browser.get(page.url, follow=True)
        assert answer.status_code == 200, page.label
        assert menu_of(answer)[1] == [place.label], page.label


def test_a_deal_is_under_the_deal_log(desk, signed_in):
    answer = signed_in("editor").get(f"/deals/{desk.log().key}/")
    assert (menu_of(answer)[1], menu_of(answer, "In Inputs")[1]) == (["Inputs"], ["Deal log"])


def test_the_menu_lists_postings_and_the_ticker_only_once_a_market_uses_them(desk, signed_in):
    def listed(name="editor"):
        return menu_of(signed_in(name).get("/deals/"), "In Inputs")[0][4:]

    assert listed() == []
    assert "In Prices" not in signed_in("subscriber").get("/prices/").text
    assert signed_in("supervisor").get("/search/?q=ticker").url == "/ticker/"  # where one is switched on
    desk.switch_on("RACKS-MORNING")
    assert listed() == ["Postings", "Freezes"]
    show(desk.day().market, ticker=True, deal_table=False, by=desk.supervisor)
    assert listed() == ["Postings", "Freezes", "Ticker"]
    assert listed("outsider") == []
    assert menu_of(signed_in("subscriber").get("/prices/"), "In Prices")[0][1:] == ["Posted prices", "Ticker"]


def test_the_menu_of_a_plain_page_asks_the_database_nothing(desk):
    with CaptureQueriesContext(connection) as asked:
        assert len(Menu(desk.editor, "/notices/").second_level()) > 1
    assert len(asked) == 0


def test_pages_and_refusals_say_editor(desk, signed_in):
    assert "Role Editor" in words(signed_in("editor").get("/account/"))
    refusal = desk.api("editor").get("/api/v1/trail/").json()
    assert refusal["detail"] == "This is for the compliance or auditor role, and yours is editor."
    assert desk.api("editor").get("/api/v1/account/").json()["role"] == "assessor"
