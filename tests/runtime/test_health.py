from datetime import timedelta

from django.db import OperationalError

from assessor.audit.outbox import delivery, posting
from assessor.audit.outbox.models import Message
from deals.sheets import background
from publishing.assessments import schedule
from publishing.subscribers.push import releases
from tests.uploads.sending import HEADER, Sent, deal


def overdue(client):
    plain, strict = client.get("/healthz"), client.get("/healthz?strict")
    found = {name: count for name, count in plain.json()["overdue"].items() if count}
    assert (plain.status_code, strict.status_code) == (200, 503 if found else 200)
    assert plain.json()["status"] == ("overdue" if found else "ok")
    return found


def test_a_market_is_overdue_if_no_sweep_has_seen_it_or_its_close(desk, travel, client):
    assert overdue(client) == {}
    for wait in (timedelta(minutes=2), timedelta(hours=12)):
        travel.shift(wait)
        assert overdue(client) == {"drafts": 1}
        schedule.sweep()
        assert overdue(client) == {}


def test_messages_and_uploads_are_overdue_each_after_its_own_grace(desk, travel, client, settings):
    schedule.sweep()
    settings.BIG_UPLOAD_BYTES = 1
    posting.post([Message(topic="test", address="reader@example.com", subject="Prices", body="")])
    assert "digest" not in Sent(desk, HEADER + deal("A1", "10:00", "80")).preview

    for minutes, expected in ((1, {}), (1, {"outbox": 1}), (14, {"outbox": 1, "uploads": 1})):
        travel.shift(timedelta(minutes=minutes))
        assert overdue(client) == expected

    background.sweep()
    delivery.deliver(*delivery.lease_due())
    assert overdue(client) == {}


def test_a_release_is_overdue_until_its_messages_are_posted(desk, travel, client):
    desk.log()
    desk.publish()
    schedule.sweep()
    assert overdue(client) == {}
    travel.shift(timedelta(minutes=2))
    assert overdue(client) == {"releases": 1}
    releases.post_new()
    assert overdue(client) == {}


def test_a_desk_without_its_database_is_down(client, monkeypatch):
    def unreachable():
        raise OperationalError("password authentication failed")

    monkeypatch.setattr("django.db.connection.ensure_connection", unreachable)
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()) == (503, {"status": "down", "database": "unreachable"})
