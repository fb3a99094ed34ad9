import pytest

from publishing.complaints import actions, intake
from tests.desk import TODAY

SENT = {
    "kind": "complaint",
    "topic": "price",
    "name": "Hazel Quill",
    "email": "hazel@example.test",
    "market": "PRACTICE",
    "date": TODAY,
    "text": "The price is above every deal that we saw.",
}


def receive(**changes):
    return intake.receive(**{**SENT, "by": None, **changes})


@pytest.fixture
def complaint(desk):
    """About today's price, which `editor` submitted and `supervisor` signed."""
    desk.log()
    desk.publish()
    return receive()


@pytest.fixture
def rejected(desk, complaint):
    """Rejected today by `supervisor2`."""
    actions.acknowledge(complaint, by=desk.compliance)
    actions.assign(complaint, investigator=desk.supervisor2, by=desk.compliance)
    actions.decide(complaint, outcome="rejected", text="The deal was confirmed.", by=desk.supervisor2)
    return complaint
