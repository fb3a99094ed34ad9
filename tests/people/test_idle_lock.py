from datetime import timedelta

import pytest

from assessor.people.policy import set_policy
from deals.sources.models import Company
from tests.people.door import PASSWORD, enter, is_in

LIVE = {"HX-Request": "true"}
NINE_MINUTES = timedelta(minutes=9)


@pytest.fixture
def client(desk):
    return enter(desk.editor)


def test_live_refreshes_do_not_keep_a_session_awake(client, travel):
    travel.shift(NINE_MINUTES)
    assert client.get("/deals/", headers=LIVE).status_code == 200
    assert client.get("/deals/", headers={"Sec-Fetch-Mode": "cors"}).status_code == 200
    assert client.get("/session/").json()["left"] == 60
    travel.shift(timedelta(minutes=1))
    assert client.get("/deals/", headers=LIVE).status_code == 401
    assert "Demo Broker" not in client.get("/sources/").text


def test_opening_a_page_or_typing_keeps_it_awake(client, travel):
    travel.shift(NINE_MINUTES)
    client.get("/deals/")
    travel.shift(NINE_MINUTES)
    client.post("/session/")
    travel.shift(NINE_MINUTES)
    assert is_in(client)


def test_only_the_password_undoes_the_lock(client, travel):
    travel.shift(timedelta(minutes=10))
    assert client.post("/session/").json()["left"] == 0
    assert client.post("/session/unlock/", {"password": "wrong"}).json() == {"problem": "That is not your password."}
    client.cookies.pop("active_at", None)
    assert not is_in(client)
    assert not is_in(client)  # asking for a page while locked is no sign of life either
    assert client.post("/session/unlock/", {"password": PASSWORD}).json()["left"] == 600
    assert is_in(client)


def test_wrong_passwords_at_the_lock_count_towards_a_lock_out(client, travel):
    travel.shift(timedelta(minutes=10))
    for _ in range(5):
        client.post("/session/unlock/", {"password": "wrong"})
    assert "Too many" in client.post("/session/unlock/", {"password": PASSWORD}).json()["problem"]


def test_a_form_sent_while_locked_is_held_and_not_acted_on(client, travel):
    travel.shift(timedelta(minutes=10))
    page = client.post("/sources/companies/new/", {"name": "Oak <Oil>", "password": PASSWORD}).text
    assert '<input type="hidden" name="name" value="Oak &lt;Oil&gt;">' in page
    assert PASSWORD not in page
    assert not Company.objects.filter(name="Oak <Oil>").exists()


def test_the_administrator_sets_how_long(desk, client, travel):
    set_policy(idle_minutes=2, by=desk.admin)
    travel.shift(timedelta(minutes=2))
    assert not is_in(client)
