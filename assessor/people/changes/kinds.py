"""The trail's entries that change who can sign or get in, and what each is called."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from assessor.audit.models import Entry
from assessor.people.models import Role, User

SHORTLY = timedelta(days=7)  # a change is recent for this long

CREATED, CHANGED, GRANTED, RULES = "person.created", "person.changed", "grant.changed", "policy.changed"
PASSWORD_SET, LINK_USED = "person.password_set", "person.password_reset"
FACTOR_REMOVED, RECOVERED = "person.second_factor_removed", "person.recovered"
SAME_AS = "same_name_or_e-mail_as"  # in an entry's `after`: the usernames of those that the account could pass for
OPERATOR = "the server's operator"

_DEEDS = {
    CREATED: "made the account",
    PASSWORD_SET: "set its password",
    "person.reset_asked": "asked for a link to a new password",
    LINK_USED: "chose a new password through a link",
    FACTOR_REMOVED: "removed its second factor",
    RECOVERED: "removed its second factor and made a link to a new password",
    "person.lockout_lifted": "lifted its lock-out",
    "token.issued": "issued an API token",
    RULES: "changed the rules of access",
}
ACTIONS = (*_DEEDS, CHANGED, GRANTED)

_LABELS = {
    "email": "e-mail address",
    "is_active": "open",
    "access_until": "last day",
    "second_person": "changes of access need a second person",
}
_GRANTS = {None: "took away a grant", "assess_report": "let it assess", "supervise_report": "let it supervise"}

Values = Mapping[str, Any]


def differing(before: Values, after: Values) -> list[str]:
    return [name for name in after if name != SAME_AS and before.get(name) != after[name]]


def deed(action: str, before: Values, after: Values) -> str:
    """What somebody did to an account. It holds no name or address, so the whole desk and a masked pack may show it."""
    if action == GRANTED:
        return _GRANTS[after["grant"]]
    if action != CHANGED:
        return _DEEDS[action]
    changed = differing(before, after)
    deeds = ["opened the account" if after["is_active"] else "closed the account"] if "is_active" in changed else []
    if others := [_LABELS.get(name, name) for name in changed if name != "is_active"]:
        deeds.append(f"changed its {', '.join(others)}")
    return " and ".join(deeds)


def differences(before: Values, after: Values) -> list[str]:
    """Such as "Role: editor to supervisor"."""
    lines = []
    for name in differing(before, after):
        was = f"{_shown(name, before[name])} to " if name in before else ""
        label = _LABELS.get(name, name.replace("_", " "))
        lines.append(f"{label[0].upper()}{label[1:]}: {was}{_shown(name, after[name])}")
    return lines


def _shown(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(_shown(name, each) for each in value) or "none"
    if name in ("role", "second_factor_roles") and value in Role.values:
        return str(Role(value).label).lower()
    return str(value or "none").removesuffix("_report")


def particulars(action: str, before: Values, after: Values) -> list[str]:
    """What the entry's summary leaves out."""
    if action == CREATED:
        return differences({}, {name: after[name] for name in ("email", "access_until") if after[name]})
    return differences(before, after) if action in (CHANGED, RULES) else []


def who(action: str, by: User | None) -> str:
    """By username, which nobody can change or share."""
    if by:
        return by.username
    return "somebody at the sign-in page" if action == "person.reset_asked" else OPERATOR


@dataclass(frozen=True)
class Change:
    entry: Entry
    person: User | None  # none: the rules of access
    approved_by: User | None

    @property
    def by(self) -> str:
        return who(self.entry.action, self.entry.actor)

    @property
    def deed(self) -> str:
        return deed(self.entry.action, self.entry.payload.before, self.entry.payload.after)

    @property
    def particulars(self) -> list[str]:
        return particulars(self.entry.action, self.entry.payload.before, self.entry.payload.after)

    @property
    def same_as(self) -> list[str]:
        return list(self.entry.payload.after.get(SAME_AS, ()))
