import json
from datetime import timedelta

import pytest

from assessor.audit import checkpoints
from assessor.audit.models import Entry, Head
from assessor.audit.outbox.models import Message
from assessor.audit.trail import TRAIL
from publishing.compliance import tasks
from publishing.compliance.models import Verification
from tests.audit.tampering import alter, findings, remove
from tests.desk import words


@pytest.fixture
def head(desk, django_capture_on_commit_callbacks):
    """The last entry, after a release and then a look at evidence that nothing else refers to."""
    desk.log("80")
    with django_capture_on_commit_callbacks(execute=True):
        desk.publish()
    desk.api("compliance").get("/api/v1/records/")
    checkpoints.write()
    return Entry.objects.latest("position")


def test_release_signs_the_head(head):
    first, _ = checkpoints.stored()
    signed = Entry.objects.get(position=json.loads(first.read_bytes())["position"])
    assert signed.position >= Entry.objects.filter(records__has_key="releases.price").get().position
    assert findings() == []


def test_trail_that_is_cut_back_neatly_is_found(head):
    remove(head.payload)
    remove(head)
    Head.objects.filter(name=TRAIL).update(position=head.position - 1, digest=head.previous)
    [finding] = findings()
    assert "has been shortened" in finding


def test_trail_that_is_rewritten_with_a_sound_chain_is_found(desk, head):
    head.actor = desk.editor
    alter(head, actor=desk.editor, digest=head.compute_digest())
    Head.objects.filter(name=TRAIL).update(digest=head.compute_digest())
    [finding] = findings()
    assert f"has been rewritten at or before entry {head.position}" in finding


def test_checkpoint_cannot_be_made_to_fit_without_the_key(head):
    last = checkpoints.stored()[-1]
    last.write_text(json.dumps(json.loads(last.read_bytes()) | {"position": 1}))
    [finding] = findings()
    assert "damaged, or signed by another key" in finding


def test_each_night_compliance_is_told_once_whether_the_desk_verifies(desk, price, travel, signed_in):
    desk.compliance.email = "compliance@example.com"
    desk.compliance.save()
    for _ in range(2):
        tasks.keep_watch()
        tasks.sweep()
    alter(price, low=79)
    travel.shift(timedelta(days=1))
    tasks.keep_watch()
    tasks.sweep()
    assert [each.state for each in Verification.objects.order_by("pk")] == ["passed", "failed"]
    passed, failed = Message.objects.filter(recipient=desk.compliance).order_by("pk")
    assert passed.subject.endswith("The desk verifies")
    assert "PRACTICE" in failed.body
    assert "The desk did not verify" in words(signed_in("compliance").get("/compliance/"))
    assert "PRACTICE" in words(signed_in("compliance").get("/compliance/verification/"))
