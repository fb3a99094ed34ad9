"""Against a real IMAP server."""

import socket
import uuid
from datetime import date
from ipaddress import ip_network

import pytest

from assessor.markets.models import Report
from deals.messages import intake
from deals.messages.formats import limits
from deals.messages.mailboxes import actions, imap, polling
from deals.messages.mailboxes.models import Mailbox
from deals.messages.models import InboxMessage
from tests.desk import words
from tests.messages import dovecot as servers
from tests.messages.containers import mail

pytestmark = pytest.mark.drill
PRICES = ["done 80.01", "done 80.02", "done 80.03", "done 80.04"]
MAILS = [mail(text, id=f"<{number}@broker.example>") for number, text in enumerate(PRICES)]


@pytest.fixture(scope="module")
def dovecot():
    with servers.dovecot() as running:
        yield running


@pytest.fixture
def user():
    return uuid.uuid4().hex


@pytest.fixture
def add(desk, dovecot, user, settings):
    settings.MAILBOX_NETWORKS = [ip_network("127.0.0.1/32")]
    usual = {"host": "127.0.0.1", "port": dovecot.port, "security": "none", "folder": "Deals", "username": user}
    usual |= {"password": servers.PASSWORD, "reports": Report.objects.all(), "editor": desk.editor}
    return lambda **more: actions.add_mailbox(**usual | more, by=desk.supervisor)


def poll():
    polling.sweep()
    return Mailbox.objects.get(is_active=True).problem


def texts():
    return list(InboxMessage.objects.order_by("pk").values_list("text", flat=True))


def test_each_mail_comes_once_and_stays_unseen_on_the_server(desk, dovecot, user, add):
    dovecot.deliver(user, *MAILS[:2], folder="N&AOk-goce")
    add(folder="Négoce")
    assert (poll(), poll(), texts()) == ("", "", PRICES[:2])
    dovecot.deliver(user, MAILS[2], folder="N&AOk-goce")
    assert (poll(), texts()) == ("", PRICES[:3])
    assert {each.editor for each in InboxMessage.objects.all()} == {desk.editor}
    with dovecot.signed_in(user) as client:
        assert b"UNSEEN 3" in client.status("N&AOk-goce", "(UNSEEN)")[1][0]


def test_dropped_connections_lose_and_double_nothing(dovecot, user, add):
    dovecot.deliver(user, *MAILS)
    with servers.relay(dovecot.port) as relay:
        add(port=relay.server_address[1])
        for relay.drops_at, count in (b"Logged in", 0), (b"UIDVALIDITY", 0), (b"* SEARCH", 0), (b".02", 1), (b".04", 3):
            assert "connection was lost" in poll()
            assert texts() == PRICES[:count]
        relay.drops_at = b""
        assert (poll(), texts()) == ("", PRICES)


def test_renumbered_folder_loses_and_doubles_nothing(dovecot, user, add):
    dovecot.deliver(user, *MAILS[:3])
    add()
    poll()
    before = Mailbox.objects.get().uid_validity
    dovecot.deliver(user, MAILS[3], b"X-Moved: yes\n" + bytes(MAILS[1]), MAILS[0], anew=True)
    assert (poll(), texts()) == ("", PRICES)
    assert Mailbox.objects.get().uid_validity != before


def test_unreadable_and_oversized_mails_are_shown_and_stop_nothing(dovecot, user, add, signed_in, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2000)
    monkeypatch.setattr(imap, "START_KEPT", 500)
    dovecot.deliver(user, b"Content-Type: application/pkcs7-mime\n\nx", mail("long\n" * 1000), MAILS[0])
    add()
    assert (poll(), len(texts()), texts()[2]) == ("", 3, PRICES[0])
    assert "2 could not be read" in words(signed_in("supervisor").get("/inbox/mailboxes/"))


def test_mail_that_the_server_withholds_or_the_desk_fails_on_is_asked_for_again(dovecot, user, add, monkeypatch):
    dovecot.deliver(user, *MAILS[:2])
    add()
    download = imap.Folder.download

    def withholding(folder, uid):
        if uid == 1:
            raise imap.Withheld
        return download(folder, uid)

    with monkeypatch.context() as patch:
        patch.delattr(intake, "receive")
        patch.delattr(intake, "keep_unread")
        assert "Nothing was skipped" in poll()
    with monkeypatch.context() as patch:
        patch.setattr(imap.Folder, "download", withholding)
        assert "would not give 1" in poll()
    assert (poll(), texts()) == ("", [PRICES[1], PRICES[0]])


def test_mail_from_before_the_chosen_day_is_left(dovecot, user, add):
    dovecot.deliver(user, MAILS[1])
    with dovecot.signed_in(user) as client:
        client.append("Deals", None, '"01-Jan-2020 12:00:00 +0000"', bytes(MAILS[0]))
    add(since=date(2021, 1, 1))
    assert (poll(), texts()) == ("", PRICES[1:2])


@pytest.mark.parametrize("security", ["tls", "starttls"])
def test_certificate_must_be_trusted(dovecot, user, add, monkeypatch, security):
    dovecot.deliver(user, MAILS[0])
    add(security=security, port=dovecot.tls_port if security == "tls" else dovecot.port)
    assert "certificate is not trusted" in poll()
    monkeypatch.setenv("SSL_CERT_FILE", str(dovecot.home / "certificate.pem"))
    assert (poll(), texts()) == ("", PRICES[:1])


def test_page_says_what_is_wrong_until_it_is_put_right(desk, dovecot, user, add, signed_in):
    mailbox = add(password="mistypéd")
    poll()
    assert "refused the user name or the password" in words(signed_in("editor").get("/inbox/mailboxes/"))
    actions.change_password(mailbox, servers.PASSWORD, by=desk.admin)
    assert "no folder Deals" in poll()
    dovecot.deliver(user)
    assert poll() == ""


@pytest.mark.parametrize(("limit", "problem"), [("SECONDS_OF_SILENCE", "in time"), ("SECONDS_IN_ALL", "was lost")])
def test_server_that_never_answers_is_cut_off(add, monkeypatch, limit, problem):
    monkeypatch.setattr(imap, limit, 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        add(port=silent.getsockname()[1])
        assert problem in poll()
