"""Whether a price's two signatures could be one person's, through accounts that they had just set up or reset."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime

from assessor.people import history
from assessor.people.changes import kinds, queries
from assessor.people.changes.kinds import SHORTLY, Change
from assessor.people.models import User
from publishing.assessments.models import Approval, Submission

_GIVE_A_PASSWORD = (kinds.CREATED, kinds.PASSWORD_SET)  # whoever chose a password knows it, approved or not
_OPEN_AN_ACCOUNT = (*_GIVE_A_PASSWORD, kinds.CHANGED, kinds.FACTOR_REMOVED, kinds.RECOVERED, kinds.LINK_USED)


@dataclass(frozen=True)
class Check:
    """People are named by username, which is what tells two accounts of one name apart."""

    submitter: User | None  # none: the system
    approver: User
    changes: list[Change]  # to their accounts and their grants for the report, shortly before each signed
    behind_both: list[str]
    days: int = SHORTLY.days

    @property
    def flagged(self) -> bool:
        return bool(self.behind_both)

    @property
    def warning(self) -> str:
        return self.in_words(str)

    def in_words(self, named: Callable[[str], str]) -> str:
        """`named` is given each username."""
        if not self.flagged:
            return ""
        who, approver = " and ".join(map(named, self.behind_both)), named(self.approver.username)
        if self.submitter is None:
            signed = f"its only signer, {approver}"
        elif self.submitter.username in self.behind_both:
            signed = f"its approver, {approver}. It was submitted by {named(self.submitter.username)}"
        elif self.approver.username in self.behind_both:
            signed = f"its submitter, {named(self.submitter.username)}. It was approved by {approver}"
        else:
            signed = f"both its signers, {named(self.submitter.username)} and {approver}"
        return f"In the {self.days} days before they signed, {who} set up or reset {signed}."


class Signers:
    """Reads each account's changes once, so keep one for all the prices of a pack or a report."""

    def __init__(self) -> None:
        self._known: dict[int, list[Change]] = {}
        self._traced: dict[int, set[str]] = {}

    def check(self, approval: Approval) -> Check:
        version = approval.version
        submission: Submission | None = getattr(version, "submission", None)
        submitter = submission.by if submission else None
        signatures = [(submitter, submission.at)] if submission and submitter else []
        changes: list[Change] = []
        hands = []
        for signer, at in (*signatures, (approval.by, approval.at)):
            recent = list(self._recent(signer, at, version.assessment.market.report_id))
            changes += recent
            hands.append({signer.username}.union(*(self._behind(each) for each in recent if _counts(each))))
        behind_both = set.intersection(*hands) - (set() if submitter else {approval.by.username})
        changes.sort(key=lambda each: each.entry.position)
        return Check(submitter, approval.by, changes, sorted(behind_both))

    def _of(self, person: User) -> list[Change]:
        if person.pk not in self._known:
            self._known[person.pk] = queries.changes(history.entries((*_OPEN_AN_ACCOUNT, kinds.GRANTED), [person]))
        return self._known[person.pk]

    def _recent(self, person: User, at: datetime, report: int | None = None) -> Iterator[Change]:
        for change in self._of(person):
            entry = change.entry
            gives = entry.action != kinds.GRANTED or (
                entry.payload.after["grant"] and history.named_in(entry, "report") == report
            )
            if gives and at - SHORTLY <= entry.at <= at:
                yield change

    def _behind(self, change: Change) -> set[str]:
        """Whoever could have made it with no other person: its maker, or somebody who had set up their account."""
        if change.entry.position not in self._traced:  # or each change of an administrator would double the work
            self._traced[change.entry.position] = self._trace(change)
        return self._traced[change.entry.position]

    def _trace(self, change: Change) -> set[str]:
        entry = change.entry
        if entry.action == kinds.LINK_USED:
            return self._behind_the_address(change)
        hands = self._hands(entry.actor, change) if entry.actor else {kinds.OPERATOR}
        if change.approved_by and entry.action not in _GIVE_A_PASSWORD:
            return hands & self._hands(change.approved_by, change)
        return hands

    def _hands(self, person: User, change: Change) -> set[str]:
        earlier = (it for it in self._recent(person, change.entry.at) if it.entry.position < change.entry.position)
        return {person.username}.union(*map(self._behind, earlier))

    def _behind_the_address(self, change: Change) -> set[str]:
        """The first link used at a new address counts against whoever put that address there, however long ago."""
        assert change.person
        for earlier in reversed([it for it in self._of(change.person) if it.entry.position < change.entry.position]):
            payload = earlier.entry.payload
            if earlier.entry.action == kinds.LINK_USED:
                break
            if earlier.entry.action == kinds.CHANGED and "email" in kinds.differing(payload.before, payload.after):
                return self._behind(earlier)
        return set()


def _counts(change: Change) -> bool:
    """One more report for somebody who has signed before gives nobody their account."""
    if change.entry.action != kinds.GRANTED:
        return True
    earlier = {"by": change.person, "at__lt": change.entry.at}
    return not (Approval.objects.filter(**earlier).exists() or Submission.objects.filter(**earlier).exists())
