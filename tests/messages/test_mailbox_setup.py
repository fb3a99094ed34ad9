import socket

import pytest

from assessor.audit.models import Payload
from assessor.markets.models import Report
from assessor.people.models import Role, User
from deals.messages.mailboxes import actions, polling
from deals.messages.mailboxes.models import Mailbox
from tests.desk import refused, words

PASSWORD = "invented-for-the-test"
FIELDS = {"host": "imap.example.com", "username": "deals", "password": PASSWORD, "reports": ["PRACTICE"]}


@pytest.fixture
def addresses(desk, monkeypatch):
    """What every name means. Nothing is connected to."""
    found = ["93.184.215.14"]
    monkeypatch.setattr(socket, "getaddrinfo", lambda host, port, **_: [(0, 0, 0, "", (it, port)) for it in found])
    monkeypatch.setattr(socket, "create_connection", lambda *_: pytest.fail("It tried to connect."))
    return found


def test_password_is_nowhere_in_clear_and_goes_with_the_mailbox(desk, addresses, signed_in):
    client, api = signed_in("admin"), desk.api("supervisor")
    page = client.post("/inbox/mailboxes/", FIELDS | {"security": "tls", "folder": "INBOX"}, follow=True)
    assert "INBOX at imap.example.com, port 993" in words(page)
    again = client.post("/inbox/mailboxes/", FIELDS | {"security": "tls", "folder": "INBOX"})
    assert "already polled" in words(again)
    listed = api.get("/api/v1/mailboxes/")
    address = f"/api/v1/mailboxes/{listed.json()['results'][0]['id']}/"
    assert api.put(f"{address}password/", {"password": f"{PASSWORD}2"}).status_code == 204
    stored = [*Mailbox.objects.values(), *Payload.objects.values()]
    assert PASSWORD not in page.text + again.text + listed.text + str(stored)
    assert api.delete(address).status_code == 204
    assert Mailbox.objects.get().locked_password == ""


def test_only_an_administrator_or_the_reports_supervisor_sets_one_up(desk, addresses):
    stranger = User.objects.create(username="stranger", role=Role.SUPERVISOR)
    for person, code in (desk.editor, "wrong_role"), (stranger, "not_supervisor"):
        with refused(code):
            actions.add_mailbox(**FIELDS | {"reports": Report.objects.all()}, by=person)
    answer = desk.api("admin").post("/api/v1/mailboxes/", FIELDS | {"editor": "stranger"})
    assert "no grant" in answer.text


def test_host_must_be_public_and_reached_over_tls_at_every_poll(desk, addresses, settings):
    api = desk.api("supervisor")
    assert "only over TLS" in api.post("/api/v1/mailboxes/", FIELDS | {"security": "none"}).text
    assert api.post("/api/v1/mailboxes/", FIELDS).status_code == 201
    addresses.append("10.1.2.3")
    assert "private network" in api.post("/api/v1/mailboxes/", FIELDS | {"folder": "Other"}).text
    polling.sweep()
    assert "private network" in Mailbox.objects.get().problem
    settings.SECRET_KEY = "another"
    polling.sweep()
    assert "Enter the password again" in Mailbox.objects.get().problem
