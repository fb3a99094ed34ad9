from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Q, QuerySet

from assessor.people import history
from assessor.people.changes import kinds, queries
from assessor.people.changes.kinds import SHORTLY, Change
from publishing.assessments.models import Version
from publishing.compliance.assurance.counting import Count, Instance, Scope, day_of, of_version
from publishing.compliance.provenance.signers import Signers

_RESETS = (kinds.PASSWORD_SET, kinds.FACTOR_REMOVED, kinds.RECOVERED)


def changed(scope: Scope) -> Iterator[Count]:
    changes = queries.changes(queries.entries_during(scope.user, scope.first, scope.last).reverse())
    seconded = sum(each.approved_by is not None for each in changes)
    parts = (
        {"Approved by a second person": seconded, "With no second person": len(changes) - seconded} if changes else {}
    )
    yield Count(
        "access_changes", "Changes of the staff's access", len(changes), scope.link("access-changes"), parts
    ).but(
        "An account could pass for another, or one person reset another's or changed the rules",
        filter(_stands_out, changes),
        lambda it: _of_change(scope, it),
    )


def _stands_out(change: Change) -> bool:
    entry = change.entry
    # A new address can be sent a link to a new password.
    readdressed = entry.action == kinds.CHANGED and "email" in kinds.differing(
        entry.payload.before, entry.payload.after
    )
    is_reset = (entry.action in _RESETS or readdressed) and entry.actor != change.person
    return bool(change.same_as) or ((is_reset or entry.action == kinds.RULES) and change.approved_by is None)


def _of_change(scope: Scope, change: Change) -> Instance:
    day, whose = day_of(change.entry.at), f"{change.person.username}: " if change.person else ""
    alike = ", with the name or e-mail of another" if change.same_as else ""
    return Instance(day, f"{whose}{change.by} {change.deed}{alike}", Scope(scope.user, day, day).link("access-changes"))


def signers(scope: Scope) -> Iterator[Count]:
    known, flagged = Signers(), []
    for version in _soon_after_a_change(scope.signed).select_related("approval__by", "submission__by").iterator(500):
        if behind := known.check(version.approval).behind_both:
            flagged.append(of_version(version, f"set up or reset by {' and '.join(behind)}"))
    yield Count("signers", "Approvals whose signers were checked", scope.signed.count(), scope.link("compliance")).but(
        f"One person had set up or reset its signers in the {SHORTLY.days} days before", flagged, lambda it: it
    )


def _soon_after_a_change(versions: QuerySet[Version]) -> QuerySet[Version]:
    """No other can be flagged, and they are few of a year's."""
    changes = history.entries(kinds.ACTIONS, history.staff()).select_related(None).only("at", "subjects")
    soon = Q(pk__in=[])
    for person, day in {(history.named_in(each), day_of(each.at)) for each in changes}:
        days = history.start_of(day), history.start_of(day + SHORTLY + timedelta(days=1))
        soon |= Q(approval__by=person, approval__at__range=days) | Q(submission__by=person, submission__at__range=days)
    return versions.filter(soon)
