"""Submitting, approving and returning. Each takes all the days given, or none."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from assessor import clock
from assessor.audit.trail import action
from assessor.engine.methodology import Methodology
from assessor.markets import locks
from assessor.markets.access import require_assessor, require_supervisor
from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Refusal, require_text
from assessor.rota.fitness import Fitness
from assessor.rota.rules import Act
from deals.log.models import Ruling
from deals.messages.tally import require_none_open
from publishing.assessments import snapshots, versions
from publishing.assessments.alerts import queries as alerts
from publishing.assessments.alerts.models import Alert
from publishing.assessments.book import VISIBLE
from publishing.assessments.drafting import enter, follow, require_assessable
from publishing.assessments.freezes import require_decided
from publishing.assessments.hands.deeds import because
from publishing.assessments.kept.store import keep_after_commit
from publishing.assessments.models import Approval, Assessment, Exclusion, Return, Status, Version
from publishing.assessments.proposals import Proposal, propose
from publishing.assessments.waiting import Wait, waits

Seen = Mapping[MarketDay, str]
"""The digest that was in front of the person, for each day."""


@action
def submit(seen: Mapping[MarketDay, str | None], *, by: User) -> list[Assessment]:
    """Hand the proposals that the editor saw to a supervisor. With no digest, whatever the proposal is now."""
    days, markets = list(seen), {day.market for day in seen}
    require_assessor(by, *markets)
    locks.lock(markets)
    require_assessable(days)
    passed = (fitness := Fitness(by, days)).require(Act.SUBMIT)
    assessments, proposals = versions.open_assessments(days), propose(days)
    waiting = waits(proposal.working for proposal in proposals.values())
    for day, assessment in assessments.items():
        if refusal := bar_to_submission(assessment, proposals[day], waiting[day]):
            raise refusal
        if seen[day] not in (None, proposals[day].working.digest):
            raise Conflict("stale", f"{day} has changed since you saw it. Look at the new proposal, then submit.")
        assessment.stale, assessment.checked = False, proposals[day].revision
    workings = {assessment: proposals[day].working for day, assessment in assessments.items()}
    versions.store({each: working for each, working in workings.items() if not _is_draft(each, working.digest)}, by=by)
    submitted = list(workings)
    _keep_alerts(assessments, proposals)
    versions.mark_submitted(submitted, by=by)
    versions.save(submitted)
    fitness.record_cover()
    enter("assessment.submitted", "Submitted", submitted, by=by, after=passed | versions.in_words(workings.values()))
    follow(submitted)
    keep_after_commit(proposals)
    return submitted


def _keep_alerts(assessments: Mapping[MarketDay, Assessment], proposals: Mapping[MarketDay, Proposal]) -> None:
    raised = alerts.raised(proposals.values())
    for day, rows in raised.items():
        for alert in rows:
            alert.version = assessments[day].current
    Alert.store_all([alert for rows in raised.values() for alert in rows])


def bar_to_submission(assessment: Assessment | None, proposal: Proposal, waiting: Sequence[Wait]) -> Refusal | None:
    working = proposal.working
    day, rules, waiting = working.evidence.day, working.evidence.methodology.rules, () if working.has_price else waiting
    return bar_to_submitting(day, rules, assessment, working.digest, proposal.window.closes, waiting)


def bar_to_submitting(
    day: MarketDay,
    rules: Methodology,
    assessment: Assessment | None,
    digest: str,
    closes: datetime,
    waiting: Sequence[Wait],
) -> Refusal | None:
    """`waiting` is empty for a day that has any price."""
    if assessment and assessment.is_released:
        return Conflict("released", f"{day} is released. Only a correction can change it.")
    if assessment and assessment.status in VISIBLE and assessment.current.digest == digest:
        return Conflict("already_submitted", f"{day} is already {assessment.status}.")
    if rules.has_window and not rules.submit_any_time and clock.now() < closes:
        closes = closes.astimezone(rules.tz)
        message = f"The window of {day} is open until {closes:%H:%M %Z}. A supervisor can close it early."
        return Conflict("window_open", message)
    if waiting:
        message = f"{day} waits for {waiting[0]}. To go on without it, mark the periods as not assessed."
        return Conflict("waiting", message)
    return None


def _is_draft(assessment: Assessment, digest: str) -> bool:
    return assessment.status == Status.DRAFT and assessment.version is not None and assessment.version.digest == digest


@action
def approve(seen: Seen, *, by: User) -> list[Assessment]:
    """Sign the versions that the supervisor saw, and with them the exclusions that they show."""
    assessments = take(seen, by)
    for assessment in assessments:
        if assessment.status != Status.SUBMITTED:
            raise Conflict(
                "not_submitted", f"{assessment} is {assessment.get_status_display().lower()}, not submitted."
            )
        require_independent(by, assessment.current)
        require_seen(assessment, seen)
    passed = Fitness(by, seen).require(Act.APPROVE)
    for day, proposal in require_current(_in_doubt(assessments)).items():
        if proposal.undecided:
            raise Conflict("undecided", f"{day} has an exclusion or admission by judgement. Decide that first.")
    require_decided(assessments)
    require_none_open(list(seen))
    if alert := alerts.unanswered([each.current for each in assessments]).first():
        raise Conflict("unanswered", f"An alert on {alert.version.assessment} needs an answer first. {alert.text}")
    sign([each.current for each in assessments], by=by)
    move(assessments, Status.APPROVED)
    enter("assessment.approved", "Approved", assessments, by=by, after=passed | _digests(assessments))
    return assessments


@action
def send_back(days: Iterable[MarketDay], *, reason: str, by: User) -> list[Assessment]:
    """Return submitted or approved versions to their editor."""
    assessments = take(days, by)
    require_text(reason=reason)
    for assessment in assessments:
        if assessment.status not in (Status.SUBMITTED, Status.APPROVED):
            raise Conflict("not_submitted", f"{assessment} is {assessment.status}, so it cannot be returned.")
    Return.store_all([Return(version=each.current, reason=reason, by=by, at=clock.now()) for each in assessments])
    move(assessments, Status.RETURNED)
    enter("assessment.returned", "Returned", assessments, by=by, why=reason)
    follow(assessments)
    return assessments


def take(days: Iterable[MarketDay], by: User) -> list[Assessment]:
    """Lock these days for a supervisor, and read their assessments afresh."""
    days = list(dict.fromkeys(days))
    markets = {day.market for day in days}
    locks.lock(markets)
    require_supervisor(by, *markets)
    found = versions.assessments_of(days)
    if undrafted := next((day for day in days if day not in found), None):
        raise Conflict("not_drafted", f"{undrafted} has not been drafted.")
    return [found[day] for day in days]


def require_independent(by: User, version: Version) -> None:
    """Four eyes: a rule of its own, which no permission lifts."""
    if by.pk in version.people:
        deeds = snapshots.deeds_of(by.pk, version)
        how = because(deeds) or " or in what it reads"
        raise Forbidden("four_eyes", f"You had a hand in {version.assessment}{how}. Another supervisor must approve.")


def require_seen(assessment: Assessment, seen: Seen) -> None:
    if assessment.current.digest != seen[assessment.day]:
        raise Conflict("stale", f"{assessment} has another version than the one you saw. Look at it first.")


def _in_doubt(assessments: Sequence[Assessment]) -> list[Assessment]:
    """Those that may have changed, and those that may read an input with an undecided ruling."""
    disputed = set(Ruling.objects.filter(decision=None).values_list("input__market__code", flat=True))
    if disputed:
        disputed = set(locks.with_readers(disputed).values_list("code", flat=True))
    return [each for each in assessments if not each.is_known_current or each.market.code in disputed]


def require_current(assessments: Sequence[Assessment]) -> dict[MarketDay, Proposal]:
    """Work each day out again, under its lock, and refuse unless that gives the very same version."""
    proposals = propose([each.day for each in assessments])
    for assessment in assessments:
        if proposals[assessment.day].working.digest != assessment.current.digest:
            raise Conflict(
                "stale", f"Something that {assessment} rests on has changed. An editor must submit it again."
            )
    return proposals


def sign(signed: Sequence[Version], *, by: User) -> None:
    shown: dict[int, list[int]] = defaultdict(list)
    for version_id, exclusion in (
        Exclusion.objects.filter(version__in=signed).order_by("pk").values_list("version", "pk")
    ):
        shown[version_id].append(exclusion)
    Approval.store_all(
        [
            Approval(version=each, digest=each.digest, exclusions_reviewed=shown[each.pk], by=by, at=clock.now())
            for each in signed
        ]
    )


def move(assessments: Sequence[Assessment], status: Status) -> None:
    Assessment.objects.filter(pk__in=[each.pk for each in assessments]).update(status=status)
    for assessment in assessments:
        assessment.status = status


def _digests(assessments: Sequence[Assessment]) -> dict[str, str]:
    return {str(each): each.current.digest for each in assessments}
