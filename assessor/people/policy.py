"""Setting the desk's rules of access."""

from typing import Any

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.people.access import require_role
from assessor.people.models import Policy, Role, User
from assessor.refusals import Invalid

BOUNDS = {
    "idle_minutes": (1, 720),
    "lockout_failures": (3, 20),
    "lockout_minutes": (1, 1440),
    "password_length": (12, 64),
    "password_days": (1, 3650),
    "token_days": (1, 3650),
}
RULES = ("second_factor_roles", *BOUNDS)


@action
def set_policy(*, by: User, **rules: Any) -> Policy:
    """Rules that are not named stay as they are."""
    require_role(by, Role.ADMINISTRATOR)
    problems = {
        name: f"Give a number from {low} to {high}."
        for name, (low, high) in BOUNDS.items()
        if rules.get(name) is not None and not low <= rules[name] <= high
    }
    if problems:
        raise Invalid(**problems)
    policy, _ = Policy.objects.select_for_update().get_or_create(pk=1)
    before = rules_of(policy)
    for name in RULES:
        setattr(policy, name, rules.get(name, before[name]))
    policy.second_factor_roles = [role for role in Role.values if role in policy.second_factor_roles]
    if (after := rules_of(policy)) != before:
        policy.save()
        trail.enter("policy.changed", "Changed the rules of access", by=by, about=[policy], before=before, after=after)
    return policy


def rules_of(policy: Policy) -> dict[str, Any]:
    return {name: getattr(policy, name) for name in RULES}
