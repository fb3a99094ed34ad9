import pytest

from assessor.audit.models import Entry
from assessor.audit.outbox.models import Message
from deals.messages.archive import actions
from deals.messages.archive.models import HitReview, Keyword, KeywordHit
from tests.audit.tampering import alter, findings
from tests.desk import refused, words
from tests.messages.archived import store


@pytest.fixture
def watched(desk):
    for text in ("off the record", "fix", "manipulat*"):
        actions.add_keyword(text, by=desk.compliance)


def test_keywords_match_whole_words_and_phrases_in_any_case(desk, watched):
    store(desk, "OFF  the\nrecord, FIX it", "a fixture and a prefix", "the record is off", "Manipulating?")
    store(desk, "see above", subject="The fix")
    assert [each.keywords for each in KeywordHit.objects.order_by("pk")] == [
        ["fix", "off the record"],
        ["manipulat*"],
        ["fix"],
    ]


def test_the_list_is_kept_by_supervisors_and_compliance_on_the_trail(desk, signed_in):
    browser = signed_in("supervisor")
    assert "Quiet word" in words(browser.post("/inbox/keywords/", {"text": '"Quiet  word"'}, follow=True))
    assert "already on the list" in words(browser.post("/inbox/keywords/", {"text": "quiet-WORD"}))
    assert "Give a word" in words(browser.post("/inbox/keywords/", {"text": "*"}))
    with refused("wrong_role"):
        actions.add_keyword("jet", by=desk.editor)
    store(desk, "a quiet word")
    browser.post(f"/inbox/keywords/{Keyword.objects.get().pk}/remove/")
    store(desk, "another quiet word")
    assert KeywordHit.objects.get().message.text == "a quiet word"
    assert Entry.objects.filter(action__in=["keyword.added", "keyword.removed"]).count() == 2


def test_a_hit_waits_in_the_queue_and_ends_once_with_a_sealed_outcome(desk, watched, signed_in):
    hit, browser = store(desk, "can you fix the close").hit, signed_in("supervisor")
    [line] = desk.api("supervisor").get("/api/v1/queue/").json()["results"]
    assert (line["kind"], line["may_decide"]) == ("keyword-hit", True)
    assert all("<mark>fix</mark>" in browser.get(page).text for page in ("/inbox/review/", hit.url))
    assert desk.api("supervisor").get("/api/v1/keyword-hits/").json()["results"][0]["review"] is None
    with refused("invalid"):
        actions.review(hit, "harmless", note=" ", by=desk.supervisor)
    browser.post(hit.url, {"outcome": "escalated", "note": "Asks for a level"})
    assert "Asks for a level" in words(browser.get("/inbox/review/?reviewed=1"))
    assert desk.api("supervisor").get("/api/v1/queue/").json()["results"] == []
    assert not any("fix" in str(vars(each)) for each in Message.objects.all())
    with refused("already_decided"):
        actions.review(hit, "harmless", note="Fine", by=desk.compliance)
    assert findings() == []
    alter(HitReview.objects.get(), outcome="harmless")
    assert any("has been altered" in each for each in findings())


def test_nobody_reviews_a_message_that_came_to_them_or_that_they_wrote(desk, watched):
    own = desk.supervisor
    for columns in ({"editor": own}, {"sender_name": own.name.upper()}, {"sender": own.username}):
        hit = store(desk, "fix", **columns).hit
        with refused("four_eyes"):
            actions.review(hit, "harmless", note="Mine", by=own)
        actions.review(hit, "harmless", note="A joke", by=desk.supervisor2)
    with refused("not_supervisor"):
        actions.review(store(desk, "fix", reports=[]).hit, "harmless", note="Fine", by=own)
