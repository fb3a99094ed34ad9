import base64
import email
import hashlib
import hmac
import json
import socket
import threading
from contextlib import contextmanager
from datetime import timedelta
from email.policy import default
from http.server import BaseHTTPRequestHandler, HTTPServer
from ipaddress import ip_network

import pytest
from aiosmtpd.controller import Controller

from assessor.audit.outbox import delivery
from assessor.audit.outbox.models import Attempt, Message
from assessor.runtime.processes import wait_until
from publishing.subscribers.push import actions, webhooks
from publishing.subscribers.push.addresses import destination
from publishing.subscribers.push.releases import post_new
from tests.desk import refused, words
from tests.subscribers.reading import issue_all


@pytest.fixture
def loopback(settings):
    settings.WEBHOOK_NETWORKS = [ip_network("127.0.0.1/32")]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def receiver(port, status=204):
    calls = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append((self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *args):
            pass

    with HTTPServer(("127.0.0.1", port), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield calls
        finally:
            server.shutdown()


@contextmanager
def mail_server(port):
    class Inbox(list):
        async def handle_DATA(self, server, session, envelope):
            self.append(email.message_from_bytes(envelope.content, policy=default))
            return "250 OK"

    controller = Controller(inbox := Inbox(), hostname="127.0.0.1", port=port, server_hostname="localhost")
    controller.start()
    try:
        yield inbox
    finally:
        controller.stop()


def deliver_due():
    for messages in delivery.lease_due():
        delivery.deliver(messages)


def test_receivers_that_were_down_get_every_release_signed(desk, week, travel, settings, loopback):
    web_port, settings.EMAIL_HOST, settings.EMAIL_PORT = free_port(), "127.0.0.1", free_port()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    hook = actions.add_webhook(f"http://127.0.0.1:{web_port}/in?from=desk", by=desk.subscriber)
    actions.choose_mail(prices=["PRACTICE"], files=["PRACTICE"], by=desk.subscriber)
    post_new()
    post_new()
    issue_all()
    for wait in (2, 4, 8):
        deliver_due()
        travel.shift(timedelta(seconds=wait - 1))
        assert delivery.lease_due() == []
        travel.shift(timedelta(seconds=1))
    assert Attempt.objects.exclude(error="").count() == 6

    with receiver(web_port) as calls, mail_server(settings.EMAIL_PORT) as inbox:
        deliver_due()
        actions.send_again(Message.objects.filter(channel="webhook").first(), by=desk.subscriber)
        deliver_due()

    means = [json.loads(content)["data"]["prices"][0]["mean"] for *_, content in calls]
    assert means == ["80.00", "81.00", "83.00", "86.00", "80.00"]
    ids = [headers["webhook-id"] for _, headers, _ in calls]
    assert (len(set(ids)), ids[0]) == (4, ids[-1])
    for path, headers, content in calls:
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.{content.decode()}".encode()
        expected = hmac.new(base64.b64decode(hook.secret[6:]), signed, hashlib.sha256).digest()
        assert (path, headers["webhook-signature"]) == ("/in?from=desk", "v1," + base64.b64encode(expected).decode())
    assert "PRACTICE 2026-03-06: 86.00 $/bbl" in inbox[3].get_body().get_content()
    assert [each.get_filename() for each in inbox[-1].iter_attachments()] == [
        f"PRACTICE-2026-03-06-1.{kind}" for kind in ("pdf", "xlsx", "csv")
    ]
    assert len({each["Message-ID"] for each in inbox}) == 8


@pytest.mark.django_db(transaction=True)
def test_receiver_that_never_answers_holds_up_no_other_and_is_cut_off(desk, loopback, monkeypatch):
    monkeypatch.setattr(webhooks, "SECONDS", 3)
    with socket.create_server(("127.0.0.1", 0)) as silent, receiver(port := free_port()) as calls:
        for each in (silent.getsockname()[1], port):
            actions.try_webhook(
                actions.add_webhook(f"http://127.0.0.1:{each}/", by=desk.subscriber), by=desk.subscriber
            )
        delivery.dispatch()
        wait_until(lambda: Message.objects.filter(failures=1).exists(), 30)

    assert [bool(each.error) for each in Attempt.objects.order_by("pk")] == [False, True]
    assert len(calls) == 1


def test_redirect_is_a_failure_and_the_log_says_so(desk, signed_in, loopback):
    browser = signed_in("subscriber")
    with receiver(port := free_port(), status=307) as calls:
        page = browser.post("/delivery/", {"step": "webhook", "url": f"http://127.0.0.1:{port}/"})
        browser.post(f"/delivery/webhooks/{page.context['added'].pk}/test/")
        deliver_due()

    assert "whsec_" in page.text
    assert "whsec_" not in browser.get("/delivery/").text
    assert len(calls) == 1
    assert "retrying 1 attempt. It answered 307. Redirects are not followed." in words(browser.get("/deliveries/"))


@pytest.fixture
def resolving_to(monkeypatch):
    """Names resolve as the test says, and nothing can connect."""

    def resolve(*addresses):
        monkeypatch.setattr(
            socket, "getaddrinfo", lambda host, port, **_: [(0, 0, 0, "", (it, port)) for it in addresses]
        )

    monkeypatch.setattr(socket, "create_connection", lambda *_: pytest.fail("It tried to connect."))
    return resolve


@pytest.mark.parametrize(
    "address",
    [
        "127.0.0.1",
        "10.1.2.3",
        "192.168.0.9",
        "169.254.0.9",
        "100.64.0.1",
        "0.0.0.0",
        "224.0.0.1",
        "::1",
        "fd00::1",
        "fe80::1",
        "::ffff:10.0.0.1",
        "64:ff9b::a00:1",
        "2002:a00:1::",
    ],
)
def test_name_with_any_private_address_is_refused(resolving_to, address):
    resolving_to("93.184.215.14", address)
    with refused("invalid") as refusal:
        destination("https://receiver.test/")
    assert "private" in refusal.value.message


@pytest.mark.parametrize(
    "url",
    [
        "ftp://receiver.test:21/",
        "https://a:b@receiver.test/",
        "https://receiver.test/a\r\nb",
        "https://[",
        "http://receiver.test/",
    ],
)
def test_odd_or_unencrypted_address_is_refused(resolving_to, url):
    resolving_to("93.184.215.14")
    with refused("invalid"):
        destination(url)


def test_name_that_turns_private_later_gets_nothing(desk, resolving_to):
    resolving_to("93.184.215.14")
    actions.try_webhook(actions.add_webhook("https://receiver.test/", by=desk.subscriber), by=desk.subscriber)
    resolving_to("10.0.0.1")

    deliver_due()

    assert "private network" in Attempt.objects.get().error
