"""Setting the desk's rules of access."""

from collections.abc import Mapping
from typing import Any

from assessor.audit.trail import action
from assessor.people.access import require_role
from assessor.people.changes import holding, kinds, telling
from assessor.people.models import AccessDecision, AccessKind, Policy, Role, User
from assessor.refusals import Conflict, Invalid, require_text

BOUNDS = {
    "idle_minutes": (1, 720),
    "lockout_failures": (3, 20),
    "lockout_minutes": (1, 1440),
    "password_length": (12, 64),
    "password_days": (1, 3650),
    "token_days": (1, 3650),
}
RULES = ("second_factor_roles", *BOUNDS, "second_person")


@action
def set_policy(*, by: User, **rules: Any) -> Policy:
    """Rules that are not named stay as they are. If the change waits for a second person, see the `proposal`."""
    require_role(by, Role.ADMINISTRATOR)
    problems = {
        name: f"Give a number from {low} to {high}."
        for name, (low, high) in BOUNDS.items()
        if rules.get(name) is not None and not low <= rules[name] <= high
    }
    if problems:
        raise Invalid(**problems)
    policy = _held()
    before = rules_of(policy)
    wanted = {name: rules.get(name, before[name]) for name in RULES}
    wanted["second_factor_roles"] = [role for role in Role.values if role in wanted["second_factor_roles"]]
    changes = {name: value for name, value in wanted.items() if value != before[name]}
    if changes and policy.second_person:
        policy.proposal = holding.hold(
            AccessKind.RULES, None, before={name: before[name] for name in changes}, after=changes, by=by
        )
        return policy
    if changes.get("second_person") and not holding.second_people(by):
        raise Invalid(second_person="Add a compliance officer or another administrator first, to be that person.")
    return apply_rules(changes, by=by)


@action
def lift_second_person(*, reason: str) -> None:
    """The operator's way out for a desk whose second person is gone, since replacing them needs one."""
    require_text(reason=reason)
    if not _held().second_person:
        raise Conflict("not_on", "Changes of access need no second person on this desk.")
    apply_rules({"second_person": False}, by=None, why=reason)


def apply_rules(
    changes: Mapping[str, Any], *, by: User | None, why: str = "", agreed: AccessDecision | None = None
) -> Policy:
    """For an action that has checked who asks."""
    policy = _held()
    before = rules_of(policy)
    for name, value in changes.items():
        setattr(policy, name, value)
    if (after := rules_of(policy)) != before:
        policy.save()
        summary = "Changed the rules of access"
        telling.enter(
            kinds.RULES, summary, person=None, by=by, about=[policy], why=why, before=before, after=after, agreed=agreed
        )
    return policy


def _held() -> Policy:
    return Policy.objects.select_for_update().get_or_create(pk=1)[0]


def rules_of(policy: Policy) -> dict[str, Any]:
    return {name: getattr(policy, name) for name in RULES}
