"""A second person's answer to a change of access."""

from datetime import date

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.trail import action
from assessor.canonical import plain
from assessor.markets import actions as markets
from assessor.markets import locks
from assessor.markets.models import Market, Report
from assessor.markets.queries import grants_of
from assessor.people import actions, history, lockout, passwords, policy, second_factor
from assessor.people.access import require_role
from assessor.people.changes import holding, lookalikes
from assessor.people.models import AccessDecision, AccessKind, AccessProposal, Policy, ProposedPassword, Role, User
from assessor.refusals import Conflict, Forbidden, Refusal

_STALE = "Things have changed since this was proposed. Reject it, and have it proposed again."


@action
def decide(proposal: AccessProposal, *, approved: bool, note: str = "", by: User) -> AccessDecision:
    """A yes makes the change at once, in the name of its proposer."""
    if proposal.kind == AccessKind.GRANTS:
        locks.lock(Market.objects.filter(report__code__in=proposal.after))
    elif proposal.kind == AccessKind.PASSWORD and proposal.person:
        lockout.hold(proposal.person.username)
    involved = User.objects.filter(pk__in=[by.pk, proposal.by_id, proposal.person_id or 0]).order_by("pk")
    held = {each.pk: each for each in involved.select_for_update(no_key=True)}
    by, proposal.by = held[by.pk], held[proposal.by_id]
    proposal.person = held.get(proposal.person_id or 0)
    require_role(by, *holding.DECIDERS)
    require_decidable(AccessDecision, proposal, approved=approved, note=note, by=by)
    if approved and (refusal := bar(proposal, by)):
        raise refusal
    decision = AccessDecision(proposal=proposal, approved=approved, note=note, by=by, at=clock.now())
    decision.save()
    about = filter(None, [proposal, proposal.person])
    trail.enter(
        f"access.{proposal.state}", f"{proposal.state.capitalize()}: {proposal.title}", by=by, about=about, why=note
    )
    if approved:
        _carry_out(proposal, decision)
    ProposedPassword.objects.filter(proposal=proposal).delete()
    return decision


def bar(proposal: AccessProposal, decider: User) -> Refusal | None:
    """Why this person cannot approve it, if they cannot. They can still reject it."""
    proposer = proposal.by
    if decider == proposer or lookalikes.shared(decider.name, decider.email, proposer):
        return Forbidden("four_eyes", f"Your account has the name or address of {proposer.username}, who proposed it.")
    if decider == proposal.person and {"role", "access_until"} & proposal.after.keys():
        return Forbidden("own_role", "Nobody approves a change to their own role or last day.")
    if not (proposer.has_access and proposer.role == Role.ADMINISTRATOR):
        return Conflict("stale", f"{proposer} is no longer an administrator. Reject it.")
    if proposal.seen != holding.last_change(proposal.person) or not _finds_as_it_was(proposal):
        return Conflict("stale", _STALE)
    return None


def _finds_as_it_was(proposal: AccessProposal) -> bool:
    if proposal.person is None:
        present = policy.rules_of(Policy.current())
    elif proposal.kind == AccessKind.GRANTS:
        present = grants_of(proposal.person)
    else:
        present = history.details(proposal.person)
    return all(plain(present.get(name)) == value for name, value in proposal.before.items())


def _carry_out(proposal: AccessProposal, agreed: AccessDecision) -> None:
    person, after, by = proposal.person, dict(proposal.after), proposal.by
    if person is None:
        policy.apply_rules(after, by=by, agreed=agreed)
    elif proposal.kind == AccessKind.NEW:
        actions.apply_details(person, {"is_active": True}, by=by, agreed=agreed)
    elif proposal.kind == AccessKind.ACCOUNT:
        if after.get("access_until"):
            after["access_until"] = date.fromisoformat(after["access_until"])
        actions.apply_details(person, after, by=by, agreed=agreed)
    elif proposal.kind == AccessKind.GRANTS:
        wanted = {each: after[each.code] for each in Report.objects.filter(code__in=after)}
        markets.apply_grants(person, wanted, by=by, agreed=agreed)
    elif proposal.kind == AccessKind.SECOND_FACTOR:
        second_factor.apply_removal(person, by=by, agreed=agreed)
    else:
        kept = ProposedPassword.objects.filter(proposal=proposal).first()
        if kept is None or holding.digest_of(kept.password_hash) != after["digest"]:
            raise Conflict("stale", _STALE)
        passwords.apply_password(person, kept.password_hash, temporary=after["temporary"], by=by, agreed=agreed)
