"""Market days made ready for a person to act on, with what needs a human first."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.http import Http404

from assessor import clock
from assessor.engine.inputs import Kind, Rule
from assessor.engine.results import Basis, Fate
from assessor.engine.wording import counted
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Refusal
from assessor.rota.fitness import Concern, Fitness
from assessor.rota.rules import Act
from deals.log.attachments.queries import with_attachments
from deals.log.models import Input, Ruling
from publishing.assessments import queries, snapshots
from publishing.assessments.alerts import queries as alert_queries
from publishing.assessments.book import VISIBLE
from publishing.assessments.display import Shown
from publishing.assessments.models import Assessment, Status
from publishing.assessments.moves import moves
from publishing.assessments.notes.models import DayNote
from publishing.assessments.notes.queries import notes_on
from publishing.assessments.proposals import Proposal, propose
from publishing.assessments.signoff import bar_to_submission
from publishing.assessments.waiting import Wait, waits


@dataclass(frozen=True)
class Point:
    """Something that a supervisor should look at."""

    word: str
    weight: int
    tone: str = "warn"


@dataclass(frozen=True)
class Review:
    """An unreleased day as it stands now. What is shown is what its digest covers."""

    day: MarketDay
    assessment: Assessment | None
    proposal: Proposal
    shown: Shown
    waiting: Sequence[Wait]
    alerts: Sequence[alert_queries.Line]
    notes: Sequence[DayNote]
    evidenced: Set[int]  # the keys of the inputs that have an attachment
    user: User
    assesses: bool  # has the right to, and the day has begun
    supervises: bool
    fitness: Fitness

    @property
    def digest(self) -> str:
        return self.proposal.working.digest

    @property
    def token(self) -> str:
        """Names the day, and what was seen of it, in a form. `seen_in` reads it back."""
        return f"{self.day.market.code} {self.day.date} {self.day.edition} {self.digest}"

    @property
    def status(self) -> str:
        return self.assessment.status if self.assessment else "open"

    @property
    def is_stale(self) -> bool:
        return self.status in VISIBLE and self.assessment is not None and self.assessment.current.digest != self.digest

    @property
    def state(self) -> str:
        if not self.assessment and self.proposal.window.closes <= clock.now():
            return "closed"
        return "stale" if self.is_stale else self.status

    @cached_property
    def bar(self) -> Refusal | None:
        return bar_to_submission(self.assessment, self.proposal, self.waiting)

    @property
    def undecided(self) -> list[Ruling]:
        return self.proposal.undecided

    @property
    def open_alerts(self) -> list[alert_queries.Line]:
        return [line for line in self.alerts if line.wants_answer]

    @cached_property
    def unevidenced(self) -> list[Input]:
        """The inputs that count and have neither an attachment nor a sheet behind them."""
        used = (line for line in reversed(self.shown.inputs) if line.treatment.fate is Fate.USED)
        return [line.row for line in used if not line.row.intake_id and line.row.key not in self.evidenced]

    @property
    def has_a_hand_in_it(self) -> bool:
        return self.assessment is not None and self.user.pk in self.assessment.current.people

    @cached_property
    def concerns(self) -> list[Concern]:
        """About the step that would be this person's next."""
        if self.supervises and self.state == Status.SUBMITTED and not self.has_a_hand_in_it:
            return self.fitness.concerns(self.day, Act.APPROVE)
        return self.fitness.concerns(self.day, Act.SUBMIT) if self.assesses and self.bar is None else []

    @property
    def is_fit(self) -> bool:
        return not any(each.blocks for each in self.concerns)

    @property
    def can_submit(self) -> bool:
        return self.assesses and self.bar is None and self.is_fit

    @property
    def can_approve(self) -> bool:
        is_theirs = self.supervises and self.state == Status.SUBMITTED and not self.has_a_hand_in_it
        return is_theirs and not self.undecided and self.is_fit

    @property
    def can_release(self) -> bool:
        return self.supervises and self.state == Status.APPROVED

    @property
    def can_return(self) -> bool:
        return self.supervises and self.status in (Status.SUBMITTED, Status.APPROVED)

    @cached_property
    def points(self) -> list[Point]:
        return list(self._points())

    @property
    def weight(self) -> int:
        return sum(point.weight for point in self.points)

    def _points(self) -> Iterator[Point]:
        shown, lead = self.shown, self.shown.prices[0]
        if self.undecided:
            yield Point("ruling to decide", 64, "bad")
        if self.alerts:
            words = (
                counted(len(self.open_alerts), "open alert") if self.open_alerts else counted(len(self.alerts), "alert")
            )
            yield Point(words, 48 if self.open_alerts else 12, "bad" if self.open_alerts else "warn")
        if shown.working.evidence.adjustments or any(
            each.treatment.rule is Rule.JUDGEMENT for each in shown.exclusions
        ):
            yield Point("judgement", 32)
        if any(
            line.move and line.move.share and line.move.share * 100 > shown.rules.alerts.big_move_percent
            for line in shown.prices
        ):
            yield Point("big move", 16)
        if shown.exclusions:
            yield Point(f"{len(shown.exclusions)} excluded", 8)
        if lead.result.basis is Basis.NONE:
            yield Point("no price", 4)
        elif lead.is_notional and lead.result.basis is not Basis.JUDGEMENT:
            yield Point("no deals", 4)
        elif sum(line.row.kind == Kind.DEAL and line.treatment.fate is Fate.USED for line in shown.inputs) == 1:
            yield Point("one deal", 2)
        if any(line.result.warnings for line in shown.prices):
            yield Point("warning", 1)


def review(days: Sequence[MarketDay], user: User, *, with_names: bool = False) -> list[Review]:
    """Those of the days that are not released, in the order given. A freeze is reviewed on its own page."""
    rulebook = Rulebook(day.market for day in days)
    days = [day for day in days if not rulebook.rules(day).is_freeze]
    found = queries.assessments(user).filter(
        market__in={day.market for day in days}, date__in={day.date for day in days}
    )
    assessments = {each.day: each for each in found}
    days = [day for day in days if not (day in assessments and assessments[day].is_released)]
    proposals = propose(days, with_names=with_names)
    workings = [proposal.working for proposal in proposals.values()]
    waiting, changes = waits(workings), moves(workings)
    alerts, notes = alert_queries.lines(proposals, assessments, changes), notes_on(days)
    evidenced = with_attachments(each.input for working in workings for each in working.evidence.inputs)
    assesses, supervises = (
        set(reports_for(user, right).values_list("pk", flat=True)) for right in (Right.ASSESS, Right.SUPERVISE)
    )
    fitness = Fitness(user, days, rulebook)
    return [
        Review(
            day=day,
            assessment=assessments.get(day),
            proposal=proposal,
            shown=Shown(proposal.working, proposal.late, changes),
            waiting=waiting[day],
            alerts=alerts[day],
            notes=notes[day],
            evidenced=evidenced,
            user=user,
            assesses=day.market.report_id in assesses and day.date <= rulebook.today(day.market),
            supervises=day.market.report_id in supervises,
            fitness=fitness,
        )
        for day, proposal in proposals.items()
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
