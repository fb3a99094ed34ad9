"""Under the rule `second_person`, a change of access is only proposed. `assessor.rights.deciding` carries it out."""

import hashlib

from django.db.models import QuerySet

from assessor import clock
from assessor.audit import trail
from assessor.canonical import plain
from assessor.people import history
from assessor.people.access import STAFF
from assessor.people.changes import kinds, telling
from assessor.people.changes.kinds import Values
from assessor.people.models import AccessKind, AccessProposal, Policy, ProposedPassword, Role, User

DECIDERS = (Role.COMPLIANCE, Role.ADMINISTRATOR)


def applies_to(*roles: str) -> bool:
    """Whether a change to an account that has, or would get, one of these roles must wait."""
    return any(role in STAFF for role in roles) and Policy.current().second_person


def second_people(by: User) -> list[User]:
    return [each for each in User.objects.filter(role__in=DECIDERS).exclude(pk=by.pk) if each.has_access]


def waiting() -> QuerySet[AccessProposal]:
    return AccessProposal.objects.filter(decision=None).select_related("person", "by").order_by("pk")


def hold(
    kind: AccessKind,
    person: User | None,
    *,
    before: Values | None = None,
    after: Values | None = None,
    password_hash: str = "",
    by: User,
) -> AccessProposal:
    """Asking again for what already waits proposes nothing new."""
    bound = {"digest": digest_of(password_hash)} if password_hash else {}
    terms = {"before": plain(before or {}), "after": plain({**(after or {}), **bound}), "seen": last_change(person)}
    if same := waiting().filter(kind=kind, person=person, by=by, **terms).first():
        return same
    proposal = AccessProposal(kind=kind, person=person, by=by, at=clock.now(), **terms)
    proposal.save()
    if password_hash:
        ProposedPassword.objects.create(proposal=proposal, password_hash=password_hash)
    summary = f"Proposed: {proposal.title}"
    trail.enter("access.proposed", summary, by=by, about=filter(None, [proposal, person]))
    lines = [*terms_of(proposal), "Nothing changes until a second person approves it."]
    telling.tell(summary, lines, person=person, by=by.username, also={it.email: it for it in second_people(by)})
    return proposal


def digest_of(password_hash: str) -> str:
    """The record is kept for good, so it holds only this. The hash goes when the proposal is decided."""
    return hashlib.sha256(password_hash.encode()).hexdigest()


def last_change(person: User | None) -> int:
    """The trail's position of the last change to the account that no second person saw."""
    changes = history.entries((kinds.CHANGED, kinds.PASSWORD_SET), [person]) if person else ()
    return max((each.position for each in changes if history.named_in(each, "accessproposal") is None), default=0)


def terms_of(proposal: AccessProposal) -> list[str]:
    """What its decider needs to know."""
    person, before, after = proposal.person, proposal.before, proposal.after
    knows = f"{proposal.by.username} chose the password"
    match proposal.kind:
        case AccessKind.NEW:
            return [*kinds.differences({}, {name: value for name, value in after.items() if value}), knows]
        case AccessKind.PASSWORD:
            return [knows + ("" if after["temporary"] else ", and its owner need not replace it")]
        case AccessKind.ACCOUNT if person and "role" in before and before["role"] not in STAFF:
            alone = "As a subscriber's, its password and address could be set by an administrator alone"
            return [*kinds.differences(before, after), alone]
        case AccessKind.ACCOUNT if person and after.get("is_active") and "role" not in after:
            return [*kinds.differences(before, after), f"Role: {person.role_in_words}"]
    return kinds.differences(before, after)
