"""The second-person rule, for everything that one person puts forward and another decides.

1. It is decided once. A second try is refused as `already_decided`, whoever makes it and whatever their answer.
2. Nobody says yes to their own. That is refused as `four_eyes`.
3. A no needs a reason. A no to one's own withdraws it, which only leaves things as they were before it.

Who has the right to decide is for each action to say. It then takes its lock, and calls `require_decidable`.
"""

from operator import attrgetter
from typing import Any, ClassVar

from django.apps import apps
from django.conf import settings
from django.db import models

from assessor.audit.models import Record
from assessor.refusals import Conflict, Forbidden, require_text


class Decided(Record):
    """The one answer to a proposal. A review, which can only be given and has no no, counts as a yes."""

    proposal_field: ClassVar[str]  # the one-to-one field that leads to what is decided
    proposer_path: ClassVar[str] = "by_id"  # from the proposal to the id of the person behind it
    yes_column: ClassVar[str | None] = "approved"  # seals name the columns, so older ones keep their words
    noun: ClassVar[str]  # for the proposal, in refusals
    own_code: ClassVar[str] = "four_eyes"  # these two differ only where programs already rely on another code
    twice_code: ClassVar[str] = "already_decided"

    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta(Record.Meta):
        abstract = True

    @classmethod
    def is_own(cls, proposal: Any, person: Any) -> bool:
        return bool(attrgetter(cls.proposer_path)(proposal) == person.pk)

    @property
    def approved(self) -> Any:
        return self.yes_column is None or bool(getattr(self, self.yes_column))

    @property
    def is_withdrawal(self) -> bool:
        proposer = attrgetter(f"{self.proposal_field}.{self.proposer_path}")
        return not self.approved and self.by_id is not None and self.by_id == proposer(self)


def decision_models() -> list[type[Decided]]:
    return [model for model in apps.get_models() if issubclass(model, Decided)]


def require_decidable(
    decision: type[Decided], *proposals: models.Model, approved: bool = True, note: str = "", by: models.Model
) -> None:
    """The whole rule. Call it under a lock that a rival decision would need too."""
    require_undecided(decision, *proposals)
    if not approved:
        require_text(note=note)
    elif own := [each for each in proposals if decision.is_own(each, by)]:
        what = _named(decision, own[0], among=len(proposals))
        raise Forbidden(decision.own_code, f"You had a hand in {what}, so somebody else must decide it.")


def require_undecided(decision: type[Decided], *proposals: models.Model) -> None:
    """For the steps that lead up to a decision."""
    if earlier := decision._default_manager.filter(**{f"{decision.proposal_field}__in": proposals}).first():
        what = _named(decision, getattr(earlier, decision.proposal_field), among=len(proposals))
        raise Conflict(decision.twice_code, f"Somebody has already decided {what}.")


def _named(decision: type[Decided], proposal: models.Model, *, among: int) -> str:
    return f"this {decision.noun}" if among == 1 else str(proposal)
