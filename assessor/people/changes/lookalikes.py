"""Accounts of the staff that could pass for one another."""

import unicodedata

from assessor.people import history
from assessor.people.access import STAFF
from assessor.people.models import User
from assessor.refusals import Invalid

# Cyrillic and Greek letters, and digits, that print like a Latin letter. Capital I prints like l.
_ALIKE = str.maketrans(
    "\u0430\u0432\u0435\u043a\u043c\u043d\u043e\u0440\u0441\u0442\u0443\u0445\u0455\u0456\u0458"
    "\u03b1\u03b2\u03b5\u03b9\u03ba\u03bf\u03c1\u03c4\u03c7i10",
    "abekmhopctyxslj" + "abelkoptxllo",
)


def _name(name: str) -> list[str]:
    """Without case, accents, punctuation, unseen characters or the order of its words."""
    letters = unicodedata.normalize("NFKD", name).casefold().translate(_ALIKE)
    return sorted("".join(each for each in letters if each.isalnum() or each.isspace()).split())


def _mailbox(email: str) -> str:
    """`sam+desk@example.com` reaches `sam@example.com`."""
    local, _, domain = email.strip().casefold().partition("@")
    return f"{local.partition('+')[0]}@{domain}" if local else ""


def shared(name: str, email: str, other: User | history.State) -> list[str]:
    """The fields that are the same."""
    same = {"name": _name(name) == _name(other.name), "email": _mailbox(email) == _mailbox(other.email)}
    return [field for field, is_same in same.items() if is_same and getattr(other, field)]


def of(person: User) -> list[User]:
    """Closed accounts and former names and addresses count too, or the real person could be moved aside first."""
    if person.role not in STAFF:
        return []
    others = history.states(history.staff().exclude(pk=person.pk))
    return [other for other, states in others.items() if any(shared(person.name, person.email, it) for it in states)]


def require_none(person: User | None, *, name: str, email: str, role: str) -> None:
    """Only open accounts count here, so that somebody who comes back can have a new one."""
    others = User.objects.filter(role__in=STAFF, is_active=True).exclude(pk=person.pk if person else 0)
    advice = {"name": "has this name. Add an initial to tell the two apart", "email": "has this address"}
    problems = {field: f"{it.username} {advice[field]}." for it in others for field in shared(name, email, it)}
    if problems and role in STAFF:
        raise Invalid(**problems)
