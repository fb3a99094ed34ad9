from datetime import timedelta

import pytest

from assessor.audit.outbox import delivery, posting
from assessor.audit.outbox.models import Message
from publishing.notices import actions
from publishing.notices.models import Notice, NoticeKind
from tests.desk import refused, words


@pytest.fixture
def reader(desk):
    desk.subscriber.email = "subscriber@example.test"
    desk.subscriber.save()
    return desk.subscriber


def deliver_due():
    for messages in delivery.lease_due():
        delivery.deliver(messages)


def refuse_connection(message):
    raise ConnectionRefusedError("Connection refused")


def test_notice_goes_out_only_once_a_second_person_approves(desk, reader, signed_in, mailoutbox):
    signed_in("supervisor").post(
        "/notices/new/", {"kind": "holiday", "title": "Closed on Friday", "body": "<b>No</b> prices."}
    )
    notice = Notice.objects.get()
    assert signed_in("subscriber").get(notice.url).status_code == 404
    with refused("four_eyes"):
        actions.decide(notice, approved=True, by=desk.supervisor)
    signed_in("supervisor2").post(notice.url, {"decision": "approve"})
    assert "<b>No</b> prices." in words(signed_in("subscriber").get(notice.url))
    deliver_due()
    deliver_due()
    assert [(each.to, each.subject) for each in mailoutbox] == [(["subscriber@example.test"], "Closed on Friday")]


def test_rejected_notice_reaches_nobody(desk, reader):
    notice = actions.propose(NoticeKind.DELAY, "Late", "Soon.", reports=[], by=desk.editor)
    desk.api("supervisor").post(f"/api/v1/notices/{notice.pk}/decide/", {"approved": False, "note": "We are on time"})
    assert desk.api("subscriber").get("/api/v1/notices/").json()["results"] == []
    assert not Message.objects.exists()


def test_failed_message_backs_off_and_is_delivered_later(reader, travel, settings, mailoutbox):
    working, settings.OUTBOX_CARRIERS = settings.OUTBOX_CARRIERS, {"email": f"{__name__}.refuse_connection"}
    posting.email([reader], topic="t", subject="Hello\r\nBcc: other@example.test", body="Text")
    for seconds in (0, 1, 1, 3, 1):
        travel.shift(timedelta(seconds=seconds))
        deliver_due()
    assert [each.at.second for each in Message.objects.get().attempts.order_by("pk")] == [0, 2, 6]
    settings.OUTBOX_CARRIERS = working
    travel.shift(timedelta(seconds=8))
    deliver_due()
    assert (Message.objects.get().state, mailoutbox[0].recipients()) == ("delivered", ["subscriber@example.test"])


def test_message_leased_by_a_worker_that_died_is_sent_when_the_lease_ends(reader, travel, mailoutbox):
    posting.email([reader], topic="t", subject="Hello", body="Text")
    delivery.lease_due()
    deliver_due()
    assert mailoutbox == []
    travel.shift(delivery.LEASE)
    deliver_due()
    assert len(mailoutbox) == 1
