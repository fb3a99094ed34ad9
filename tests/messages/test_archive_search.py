from datetime import timedelta

import pytest
from django.db import connection

from assessor.audit.models import Payload
from deals.messages.archive import search as searching
from deals.messages.archive.search import holding, search
from deals.messages.archive.terms import terms_in
from deals.messages.models import InboxMessage, Sender
from deals.sources.models import Source
from tests.desk import NOON, TODAY, refused, words
from tests.messages.archived import close, store

TEXTS = {
    "quote": "gc jet -12.50/-11.75 now",
    "deal": "unl done -2.25 50kb.Next cycle",
    "plus": "ulsd +2.25, RB2.255",
    "spoken": "62 traded minus 2.25c",
    "range": "propane 78.25/78.50",
    "names": "Will O\u2019Brien and ÉLAN Müller have two cargoes",
    "phrase": "keep it OFF the\nrecord",
    "apart": "the record is off",
}
FINDS = {
    "-2.25": "deal spoken",
    "2.25": "deal plus spoken",
    "+2.25": "plus",
    "-11.75": "quote",
    "-12.50/-11.75": "quote",
    "78.50": "range",
    "25": "",
    "50kb next": "deal",
    "will o'brien": "names",
    "élan MÜLLER": "names",
    "cargo": "",
    "cargo*": "names",
    '"off the record"': "phrase",
    "off record": "phrase apart",
    "jet propane": "",
    "jet' & !:* \\ %": "quote",
}


def texts(user, **asked):
    return [each.message.text for each in search(user, **asked).results]


@pytest.mark.parametrize("newest", [5000, 0], ids=["read", "through the index"])
def test_prices_names_and_phrases_are_found_whole(desk, monkeypatch, newest):
    monkeypatch.setattr(searching, "NEWEST", newest)
    store(desk, *TEXTS.values())
    names = {text: name for name, text in TEXTS.items()}
    assert {q: " ".join(names[each] for each in texts(desk.editor, words=q)[::-1]) for q in FINDS} == FINDS


def test_the_index_serves_a_search(desk):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
    assert "inbox_message_words" in holding(InboxMessage.objects.all(), terms_in('-2.25 "done deal"')).explain()


def test_pages_have_every_match_once_even_of_one_instant(desk, monkeypatch):
    monkeypatch.setattr(searching, "NEWEST", 3)
    for number in range(9):
        store(desk, "chatter", f"jet {number}", sent=NOON + timedelta(minutes=number // 3))
    seen, before = [], None
    for _ in range(5):
        found = search(desk.editor, words="jet", before=before, limit=2)
        seen, before = seen + [each.message.text for each in found.results], found.before
    assert (seen, before) == ([f"jet {number}" for number in range(8, -1, -1)], None)


def test_a_source_is_found_however_it_came_to_be_known(desk):
    broker = Source.objects.get(name="Demo Broker")
    store(desk, "on arrival", source=broker)
    close(desk, store(desk, "on closing"), source=broker)
    store(desk, "later", sender_key="q@example.test")
    store(desk, "nobody's")
    Sender.objects.create(key="q@example.test", source=broker)
    assert texts(desk.editor, source="demo broker") == ["later", "on closing", "on arrival"]
    assert len(desk.api("compliance").get("/api/v1/records/?kind=messages&source=Demo Broker").json()["results"]) == 3
    with refused("invalid"):
        search(desk.editor, source="Nobody")


def test_editor_dates_and_grants_narrow_a_search(desk):
    store(desk, "yesterday", sent=NOON - timedelta(days=1))
    store(desk, "second's", editor=desk.editor2)
    store(desk, "ungranted", editor=desk.editor2, reports=[])
    assert texts(desk.editor, first=TODAY) == ["second's"]
    assert texts(desk.editor, last=TODAY - timedelta(days=1)) == ["yesterday"]
    assert texts(desk.compliance, editor="editor2") == ["ungranted", "second's"]
    assert Payload.objects.latest("pk").summary == "Searched the messages for editor: editor2"


def test_matches_are_marked_and_text_stays_text(desk, signed_in):
    store(desk, "x " * 500 + "<b>jet</b> -2.25", sender_name="Quentin <i>")
    page = signed_in("editor").post("/inbox/archive/", {"q": "quentin jet -2.25"}).text
    assert "&lt;b&gt;<mark>jet</mark>&lt;/b&gt; <mark>-2.25</mark>" in page
    assert "<mark>Quentin</mark> &lt;i&gt;" in page
    [found] = desk.api("editor").post("/api/v1/messages/search/", {"q": "jet"}).json()["results"]
    assert found["marks"] == [[1003, 1006]]
    assert "Give a word or a number" in words(signed_in("editor").post("/inbox/archive/", {"q": "?!"}))


def test_a_text_with_more_words_than_the_index_takes_is_still_kept(desk):
    store(desk, "first " + "x" * 5000 + " " + " ".join(map(str, range(10**6, 10**6 + 150_000))))
    assert holding(InboxMessage.objects.all(), terms_in("first")).count() == 1
