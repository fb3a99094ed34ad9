import pytest

from assessor.audit.models import Entry
from assessor.rota.actions.desk import set_rules
from assessor.rota.rules import Rule


@pytest.fixture
def only(desk):
    """`only("exam", "block")` sets that rule, and switches the others off."""

    def set_one(rule, mode="block"):
        set_rules({**dict.fromkeys(Rule.values, "off"), rule: mode}, reason="For a test", by=desk.compliance)

    return set_one


def warnings_passed(action):
    """What the latest such entry of the trail says."""
    return Entry.objects.filter(action=action).latest("position").payload.after.get("warnings_passed", [])
