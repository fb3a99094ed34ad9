"""Market days made ready for a person to act on, with what needs a human first."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.http import Http404

from assessor.engine.results import Fate
from assessor.markets.access import Right, markets_for
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from deals.log.attachments.queries import with_attachments
from deals.log.models import Input, Ruling
from deals.messages.tally import cited
from publishing.assessments import queries, snapshots
from publishing.assessments.display import Shown
from publishing.assessments.kept import store as kept
from publishing.assessments.models import Assessment
from publishing.assessments.moves import moves
from publishing.assessments.progress import Point, Progress, progress
from publishing.assessments.proposals import Proposal

__all__ = ["Point", "Review", "as_released", "review", "seen_in"]


@dataclass(frozen=True, kw_only=True)
class Review(Progress):
    """An unreleased day with its whole working, for the pages of one market."""

    proposal: Proposal
    shown: Shown
    evidenced: Set[int]  # the keys of the inputs that have an attachment or a message

    @property
    def undecided(self) -> list[Ruling]:
        return self.proposal.undecided

    @cached_property
    def unevidenced(self) -> list[Input]:
        """The inputs that count and have no attachment, message or sheet behind them."""
        used = (line for line in reversed(self.shown.inputs) if line.treatment.fate is Fate.USED)
        return [line.row for line in used if not line.row.intake_id and line.row.key not in self.evidenced]


def review(days: Sequence[MarketDay], user: User, *, with_names: bool = False) -> list[Review]:
    """Those of the days that are not released, in the order given. A freeze is reviewed on its own page."""
    rulebook = Rulebook(day.market for day in days)
    days = [day for day in days if not rulebook.rules(day).is_freeze]
    found = queries.assessments(user).filter(
        market__in={day.market for day in days}, date__in={day.date for day in days}
    )
    assessments = {each.day: each for each in found}
    days = [day for day in days if not (day in assessments and assessments[day].is_released)]
    proposals = kept.proposals(days, with_names=with_names)
    workings = [proposal.working for proposal in proposals.values()]
    changes = moves(workings, almanac=rulebook.almanac)
    inputs = [each.input for working in workings for each in working.evidence.inputs]
    evidenced = with_attachments(inputs) | cited(row.key for row in inputs)
    return [
        Review(
            **vars(each), proposal=proposal, shown=Shown(proposal.working, proposal.late, changes), evidenced=evidenced
        )
        for each, proposal in zip(
            progress(kept.summaries_of(proposals), assessments, user, rulebook), proposals.values(), strict=True
        )
    ]


def seen_in(tokens: Sequence[str], user: User) -> dict[MarketDay, str]:
    markets = markets_for(user, Right.DESK).in_bulk({token.partition(" ")[0] for token in tokens}, field_name="code")
    try:
        parts = (token.split(" ") for token in tokens)
        return {
            MarketDay(markets[code], date.fromisoformat(day), edition): digest for code, day, edition, digest in parts
        }
    except (KeyError, ValueError):
        raise Http404 from None


def as_released(assessment: Assessment) -> Shown | None:
    """None for loaded history, which has no working."""
    working = snapshots.restore([assessment.current]).get(assessment.current.pk)
    return Shown(working) if working else None
