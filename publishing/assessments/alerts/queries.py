"""The alerts of market days, each with its answer."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet

from assessor.canonical import digest
from assessor.engine import alerts as engine
from assessor.engine.almanac import Almanac
from assessor.engine.methodology import Methodology
from assessor.engine.postings import Account, Concern
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.assessments.alerts.background import Activity, backgrounds
from publishing.assessments.alerts.models import Alert, Answer
from publishing.assessments.alerts.references import IMPLAUSIBLE, PRELIMINARY, reference_alerts
from publishing.assessments.book import VISIBLE
from publishing.assessments.evidence import Working
from publishing.assessments.models import Assessment, Version
from publishing.assessments.moves import Move, moves
from publishing.assessments.proposals import Proposal

_DOUBTS = {*engine.PRICE_DOUBTS, IMPLAUSIBLE, PRELIMINARY}

Moves = Mapping[tuple[str, date], Move | None]


@dataclass(frozen=True)
class Line:
    alert: Alert
    answer: Answer | None

    @property
    def is_open(self) -> bool:
        return self.alert.blocks and self.answer is None

    @property
    def wants_answer(self) -> bool:
        """Even where alerts only inform, a doubt about a number is not passed over unseen."""
        return self.answer is None and (self.alert.blocks or self.alert.kind in _DOUBTS)


@dataclass(frozen=True, slots=True)
class Raised:
    """An alert that is not on record, in a form that can be kept."""

    key: str
    kind: str
    period: str
    text: str
    inputs: tuple[int, ...]
    blocks: bool

    @classmethod
    def of(cls, alert: Alert) -> "Raised":
        return cls(alert.key, str(alert.kind), alert.period, alert.text, tuple(alert.inputs), alert.blocks)

    def as_row(self) -> Alert:
        return Alert(
            key=self.key,
            kind=self.kind,
            period=self.period,
            text=self.text,
            inputs=list(self.inputs),
            blocks=self.blocks,
        )


def raised(
    proposals: Iterable[Proposal],
    known_moves: Moves | None = None,
    *,
    almanac: Almanac | None = None,
    activity: Mapping[MarketDay, Activity] | None = None,
) -> dict[MarketDay, list[Alert]]:
    """Unsaved rows, for the proposals as they stand. Whatever else is given is not fetched again."""
    found: dict[MarketDay, list[Alert]] = defaultdict(list)
    proposals = list(proposals)
    for working in (each.working for each in proposals):
        if working.outcome.account:
            found[working.evidence.day] = out_of_bounds(working.outcome.account, working.evidence.methodology.rules)
    if priced := [each for each in proposals if not each.working.evidence.methodology.rules.is_freeze]:
        workings = [each.working for each in priced]
        almanac = almanac or Rulebook([]).almanac
        changes = moves(workings, almanac=almanac) if known_moves is None else known_moves
        behind = backgrounds(workings, changes, almanac, activity)
        for proposal, working in zip(priced, workings, strict=True):
            day = working.evidence.day
            alerts = engine.raise_alerts(working.evidence.facts(), working.outcome, proposal.window, behind[day])
            found[day] = list({row.key: row for each in alerts if (row := _as_row(each, working))}.values())
    for day, alert in reference_alerts([each.working for each in proposals]):
        found[day].append(alert)
    return found


def out_of_bounds(account: Account, rules: Methodology) -> list[Alert]:
    """One alert for all such postings of a freeze, raised afresh whenever they are others."""
    doubted = [each for each in account.findings if each.concern == Concern.OUT_OF_BOUNDS]
    text = f"Postings that are out of bounds, and are counted: {len(doubted):,}."
    alert = Alert(key=digest(doubted)[:32], kind=Concern.OUT_OF_BOUNDS.value, text=text, blocks=rules.alerts.block)
    return [alert] if doubted else []


def _as_row(alert: engine.Alert, working: Working) -> Alert:
    """An amended input raises its alerts afresh, because the key names revisions. So does another figure."""
    rows = [working.standings[key].input for key in alert.inputs]
    is_of_a_figure = alert.kind is engine.AlertKind.IMPLAUSIBLE or (alert.kind is engine.AlertKind.FAR and not rows)
    figures = [_figures(working, alert.period)] if is_of_a_figure else []
    return Alert(
        key=digest([alert.kind, alert.period, [row.pk for row in rows], *figures])[:32],
        kind=alert.kind,
        period=alert.period,
        text=alert.text,
        inputs=[row.key for row in rows],
        blocks=working.evidence.methodology.rules.alerts.block,
    )


def _figures(working: Working, period: str) -> list[Decimal | None]:
    result = next(each for each in working.outcome.results if each.period == period)
    return [result.low, result.high, result.last]


def lines(
    proposals: Mapping[MarketDay, Proposal],
    assessments: Mapping[MarketDay, Assessment],
    known_moves: Moves | None = None,
) -> dict[MarketDay, list[Line]]:
    return with_answers(
        {day: each.working.digest for day, each in proposals.items()},
        assessments,
        lambda days: raised((proposals[day] for day in days), known_moves),
        freezes={day for day, each in proposals.items() if each.working.evidence.frozen},
    )


def with_answers(
    digests: Mapping[MarketDay, str],
    assessments: Mapping[MarketDay, Assessment],
    raise_for: Callable[[list[MarketDay]], Mapping[MarketDay, list[Alert]]],
    freezes: Collection[MarketDay] = (),
) -> dict[MarketDay, list[Line]]:
    """A day that is submitted, and has not changed since, keeps the alerts that were raised then.

    One that the system submitted has none on record, so they are raised as it stands, and only inform.
    """
    drafted = {day: assessments[day] for day in digests if day in assessments}
    kept = {
        each.version_id: day
        for day, each in drafted.items()
        if each.status in VISIBLE and each.current.digest == digests[day]
    }
    unaided = {day for day in kept.values() if drafted[day].current.submitter_id is None}
    settled = {day for day in kept.values() if day not in unaided or day in freezes}
    alerts = defaultdict(list, raise_for([day for day in digests if day not in settled]))
    for alert in (alert for day in unaided for alert in alerts[day]):
        alert.blocks = False
    by_version = {version: alerts[day] for version, day in kept.items()}
    for alert in Alert.objects.filter(version__in=list(kept)).order_by("pk"):
        by_version[alert.version_id].append(alert)
    answers = _answers([each.pk for day, each in drafted.items() if alerts[day]])
    own = ((day, drafted[day].pk if day in drafted else 0) for day in digests)
    return {day: [Line(each, answers.get((pk, each.key))) for each in alerts[day]] for day, pk in own}


def of_version(version: Version) -> list[Line]:
    answers = _answers([version.assessment_id])
    return [Line(each, answers.get((version.assessment_id, each.key))) for each in version.alerts.order_by("pk")]


def unanswered(versions: Sequence[Version]) -> QuerySet[Alert]:
    answers = Answer.objects.filter(assessment=OuterRef("version__assessment"), key=OuterRef("key"))
    return Alert.objects.filter(~Exists(answers), version__in=versions, blocks=True).order_by("pk")


def _answers(assessments: Sequence[int]) -> dict[tuple[int, str], Answer]:
    found = Answer.objects.filter(assessment__in=assessments).select_related("by").order_by("pk")
    return {(each.assessment_id, each.key): each for each in found}
