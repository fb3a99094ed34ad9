"""Where unreleased market days stand, and what one person can do about each. It runs no method that is kept."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from assessor import clock
from assessor.engine.inputs import Rule
from assessor.engine.methodology import Methodology
from assessor.engine.results import Basis
from assessor.engine.wording import counted
from assessor.markets.access import Right, reports_for
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Refusal
from assessor.rota.fitness import Concern, Fitness
from assessor.rota.rules import Act
from publishing.assessments.alerts import queries as alert_queries
from publishing.assessments.book import VISIBLE
from publishing.assessments.hands.deeds import because
from publishing.assessments.models import Assessment, Status
from publishing.assessments.notes.models import DayNote
from publishing.assessments.notes.queries import notes_on
from publishing.assessments.signoff import bar_to_submitting
from publishing.assessments.summary import Summary
from publishing.assessments.waiting import Wait, waits_for

_NOTIONAL = (Basis.QUOTES, Basis.SPREAD, Basis.CARRIED)


@dataclass(frozen=True)
class Point:
    """Something that a supervisor should look at."""

    word: str
    weight: int
    tone: str = "warn"

    @property
    def needs_a_human(self) -> bool:
        """Most markets do not trade, so thin data alone is only pointed out."""
        return bool(self.tone)


@dataclass(frozen=True, kw_only=True)
class Progress:
    """What is shown of it is what its digest covers."""

    day: MarketDay
    rules: Methodology
    assessment: Assessment | None
    summary: Summary
    waiting: Sequence[Wait]
    alerts: Sequence[alert_queries.Line]
    notes: Sequence[DayNote]
    user: User
    assesses: bool  # has the right to, and the day has begun
    supervises: bool
    fitness: Fitness

    @property
    def digest(self) -> str:
        return self.summary.digest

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

    @cached_property
    def state(self) -> str:
        if not self.assessment and self.summary.closes <= clock.now():
            return "closed"
        return "stale" if self.is_stale else self.status

    @cached_property
    def bar(self) -> Refusal | None:
        summary = self.summary
        waiting = () if summary.has_price else self.waiting
        return bar_to_submitting(self.day, self.rules, self.assessment, summary.digest, summary.closes, waiting)

    @cached_property
    def open_alerts(self) -> list[alert_queries.Line]:
        return [line for line in self.alerts if line.wants_answer]

    @property
    def has_a_hand_in_it(self) -> bool:
        return self.assessment is not None and self.user.pk in self.assessment.current.people

    @property
    def own_deeds(self) -> str:
        return because([words for person, words in self.summary.deeds if person == self.user.pk])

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

    @cached_property
    def can_approve(self) -> bool:
        is_theirs = self.supervises and self.state == Status.SUBMITTED and not self.has_a_hand_in_it
        return is_theirs and not self.summary.undecided and self.is_fit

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

    @property
    def needs_a_human(self) -> bool:
        return any(point.needs_a_human for point in self.points)

    def _points(self) -> Iterator[Point]:
        summary, lines = self.summary, self.summary.lines
        if summary.undecided:
            yield Point("ruling to decide", 128, "bad")
        if opened := len(self.open_alerts):
            yield Point(counted(opened, "open alert"), 96, "bad")
        elif self.alerts:
            yield Point(counted(len(self.alerts), "alert"), 24)
        if any(line.judgement for line in lines) or any(each.rule == Rule.JUDGEMENT for each in summary.excluded):
            yield Point("judgement", 64)
        if any(line.is_big_move for line in lines):
            yield Point("big move", 32)
        if summary.excluded:
            yield Point(f"{len(summary.excluded)} excluded", 16)
        if lines[0].low is None:
            yield Point("no price", 8)
        if any(line.warnings for line in lines):
            yield Point("warning", 4)
        if lines[0].basis in _NOTIONAL:
            yield Point("no deals", 2, "")
        elif sum(line.deals for line in lines) == 1:
            yield Point("one deal", 1, "")


def progress(
    summaries: Mapping[MarketDay, Summary], assessments: Mapping[MarketDay, Assessment], user: User, rulebook: Rulebook
) -> list[Progress]:
    days = list(summaries)
    waiting, notes = waits_for({day: each.missing for day, each in summaries.items()}), notes_on(days)
    alerts = alert_queries.with_answers(
        {day: each.digest for day, each in summaries.items()},
        assessments,
        lambda wanted: {day: [each.as_row() for each in summaries[day].alerts] for day in wanted},
    )
    assesses, supervises = (
        set(reports_for(user, right).values_list("pk", flat=True)) for right in (Right.ASSESS, Right.SUPERVISE)
    )
    fitness = Fitness(user, days, rulebook)
    return [
        Progress(
            day=day,
            rules=rulebook.rules(day),
            assessment=assessments.get(day),
            summary=summary,
            waiting=waiting[day],
            alerts=alerts[day],
            notes=notes[day],
            user=user,
            assesses=day.market.report_id in assesses and day.date <= rulebook.today(day.market),
            supervises=day.market.report_id in supervises,
            fitness=fitness,
        )
        for day, summary in summaries.items()
    ]
