import pytest

from deals.log import actions as log
from deals.sources.actions import remember_alias
from deals.sources.models import Company
from publishing.work.search import finding
from tests.desk import words


def found(desk, q, name="editor", kind="deal"):
    results = desk.api(name).post("/api/v1/search/", {"q": q}).json()["results"]
    return [each["page"] for each in results if each["kind"] == kind]


@pytest.fixture
def deals(desk):
    desk.add_market("JET")
    first = desk.log(reference="AB-77", source="Demo Broker", buyer="Alder Energy", seller="Birch Trading")
    second = desk.log(market="JET", source="Second Broker", buyer="Cedar Refining", seller="Birch Trading")
    return first, second


def test_a_deal_is_found_by_number_reference_party_alias_and_source(desk, deals):
    first, second = (f"/deals/{each.key}/" for each in deals)
    remember_alias(Company.objects.get(name="Cedar Refining"), "CDR", by=desk.editor)
    log.hold(deals[1], reason="Odd", by=desk.editor)  # a second revision is not a second deal
    expected = {
        f"#{deals[1].key}": [second],
        "ab-77": [first],
        "alder": [first],
        "cdr": [second],
        "second broker": [second],
        "birch": [second, first],
        "birch jet": [second],
        "jet": [],
        "%": [],
    }
    assert {q: found(desk, q) for q in expected} == expected


@pytest.mark.parametrize("name", ["subscriber", "admin", "outsider"])
def test_no_deal_is_found_without_the_right_to_see_it(desk, deals, name):
    assert [found(desk, q, name) for q in ("ab-77", "birch", str(deals[0].key))] == [[], [], []]


@pytest.mark.parametrize("name", ["subscriber", "admin"])
def test_no_source_is_found_outside_the_desk(desk, deals, signed_in, name):
    assert "Demo Broker" in signed_in("editor").post("/search/suggestions/", {"q": "demo"}).text
    assert "Demo Broker" not in signed_in(name).post("/search/suggestions/", {"q": "demo"}).text


def test_pages_are_found_by_the_start_of_their_words_within_the_role(desk):
    assert found(desk, "holi", kind="page") == ["/calendars/"]
    assert (found(desk, "legal hold", "compliance", "page"), found(desk, "legal hold", kind="page")) == (
        ["/compliance/retention/"],
        [],
    )
    assert found(desk, "ticker", "subscriber", "page") == []


def test_the_full_search_reaches_deals_older_than_suggestions_do(desk, deals, signed_in, monkeypatch):
    monkeypatch.setattr(finding, "LATEST_INPUTS", 1)
    browser = signed_in("editor")
    assert "Search older deals too" in words(browser.post("/search/suggestions/", {"q": "AB-77"}))
    assert browser.post("/search/", {"q": "AB-77"}).url == f"/deals/{deals[0].key}/"


@pytest.mark.parametrize("q", ["\0", "²", "9" * 40, "<b>x</b>", "a " * 13])
def test_odd_words_are_only_text(desk, signed_in, q):
    for address in ("/search/", "/search/suggestions/"):
        answer = signed_in("editor").post(address, {"q": q})
        assert answer.status_code == (400 if address == "/search/" and q.startswith("a a") else 200)
        assert "<b>x" not in answer.text
