import re
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from assessor.audit.models import Entry
from assessor.people.models import User
from assessor.people.policy import set_policy
from tests.people.door import ANOTHER, PASSWORD, enter, is_in, on_trail, try_password, with_password

FIRST = {"name": "First", "username": "first", "password": PASSWORD, "again": PASSWORD}


def printed(*command):
    call_command(*command, base_url="http://testserver/", stdout=(out := StringIO()))
    return "".join(re.findall(r"http://testserver(/\S+)", out.getvalue()))


def test_each_role_lands_on_its_own_work(signed_in):
    work = {
        "editor": "desk",
        "supervisor": "sign-off",
        "compliance": "compliance",
        "admin": "people",
        "subscriber": "portal",
    }
    assert {name: signed_in(name).get("/").url for name in work} == {name: reverse(work[name]) for name in work}


def test_coming_and_going_are_on_the_trail(desk):
    try_password(with_password(desk.editor).username, "wrong")
    client = try_password("EDITOR").client
    assert is_in(client)
    client.post("/sign-out/")
    assert not is_in(client)
    assert on_trail(desk.editor) == ["sign_in_failed", "signed_in", "signed_out"]


def test_signing_in_leads_only_to_the_desks_own_pages(desk):
    with_password(desk.editor)
    assert try_password("editor", next="/deals/").url == "/deals/"
    assert try_password("editor", next="//elsewhere.invalid/").url == "/"


def test_the_fifth_wrong_password_locks_out_for_a_quarter_of_an_hour(desk, travel):
    with_password(desk.editor)
    answers = [try_password("Editor", "wrong").text for _ in range(5)]
    assert ["Too many wrong tries" in each for each in answers] == [False] * 4 + [True]
    travel.shift(timedelta(minutes=14))
    assert "Wait 1 min" in try_password("editor").text
    travel.shift(timedelta(minutes=1))
    assert is_in(try_password("editor").client)


def test_an_unknown_name_is_answered_like_a_known_one_and_stays_off_the_trail(desk):
    entries = Entry.objects.count()
    answers = [try_password("nobody", "wrong").text for _ in range(5)]
    assert "The user name or the password is wrong" in answers[0]
    assert "Too many wrong tries" in answers[4]
    assert Entry.objects.count() == entries


def test_an_administrator_lifts_a_lock_out(desk, signed_in):
    with_password(desk.editor)
    for _ in range(5):
        try_password("editor", "wrong")
    assert "Let them in" in signed_in("admin").get(f"/people/{desk.editor.pk}/").text
    signed_in("admin").post(f"/people/{desk.editor.pk}/lockout/lift/")
    assert is_in(try_password("editor").client)


def test_the_setup_link_makes_one_administrator_and_no_more(db):
    link, client = printed("setup_link"), Client()
    assert client.post(link[:-2] + "/", FIRST).status_code == 403
    assert client.post(link, FIRST).url == "/"
    assert is_in(client)
    assert Client().post(link, FIRST | {"username": "second"}).status_code == 409
    assert list(User.objects.values_list("username", "role")) == [("first", "administrator")]
    assert printed("setup_link") == ""


def test_the_setup_link_lasts_a_day(db, travel):
    link = printed("setup_link")
    travel.shift(timedelta(hours=24, seconds=1))
    assert Client().get(link).status_code == 403


@pytest.fixture
def reset_link(desk, mailoutbox, settings):
    settings.SITE_URL = "https://desk.invalid"
    desk.editor.email = "editor@desk.invalid"
    with_password(desk.editor)
    for who in ("Editor@desk.invalid", "editor", "nobody"):
        assert Client().post("/sign-in/forgotten/", {"who": who}).url == "/sign-in/"
    (mail,) = mailoutbox  # asking again at once sends no second one
    assert mail.to == ["editor@desk.invalid"]
    return re.search(r"https://desk.invalid(/\S+)", mail.body)[1]


def test_a_reset_link_works_once(reset_link):
    assert Client().post(reset_link, {"password": ANOTHER, "again": ANOTHER}).url == "/sign-in/"
    assert Client().get(reset_link).url == "/sign-in/forgotten/"
    assert not is_in(try_password("editor").client)
    assert is_in(try_password("editor", ANOTHER).client)


def test_a_reset_link_lasts_an_hour(reset_link, travel):
    travel.shift(timedelta(minutes=61))
    assert Client().get(reset_link).url == "/sign-in/forgotten/"


def test_the_operator_can_let_an_administrator_back_in(desk):
    Client().post(printed("recover_administrator", "admin"), {"password": ANOTHER, "again": ANOTHER})
    assert is_in(try_password("admin", ANOTHER).client)
    assert on_trail(desk.admin) == ["recovered", "password_reset", "signed_in"]


def test_an_expired_password_must_be_replaced_by_another(desk, travel):
    set_policy(password_days=30, by=desk.admin)
    travel.shift(timedelta(days=30))
    client = enter(desk.editor)
    assert client.get("/deals/").url == "/account/password/?next=/deals/"
    same = client.post("/account/password/", {"current": PASSWORD, "password": PASSWORD, "again": PASSWORD})
    assert "That is your present password" in same.text
    done = client.post("/account/password/?next=/deals/", {"current": PASSWORD, "password": ANOTHER, "again": ANOTHER})
    assert done.url == "/deals/"
    assert is_in(client)


def test_changing_a_password_takes_the_present_one_and_ends_other_sessions(desk):
    here = enter(desk.editor)
    there = try_password("editor").client
    new = {"password": ANOTHER, "again": ANOTHER}
    assert "That is not your password" in here.post("/account/password/", {"current": "wrong", **new}).text
    here.post("/account/password/", {"current": PASSWORD, **new})
    assert (is_in(here), is_in(there)) == (True, False)


def test_pages_allow_no_inline_or_foreign_script(db):
    policy = Client().get("/sign-in/").headers["Content-Security-Policy"]
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy.split("; "))
    assert "unsafe" not in policy
