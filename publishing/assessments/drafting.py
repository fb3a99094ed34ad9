"""Making and renewing drafts, on an editor's word or the system's."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets import locks
from assessor.markets.access import require_assessor
from assessor.markets.models import Dependency
from assessor.markets.rulebook import MarketDay, Rulebook, listed
from assessor.people.models import User
from assessor.refusals import Conflict
from publishing.assessments import versions
from publishing.assessments.book import VISIBLE
from publishing.assessments.evidence import Working
from publishing.assessments.models import Assessment, Status
from publishing.assessments.proposals import propose
from publishing.assessments.waiting import waits


@action
def draft(days: Sequence[MarketDay], *, by: User) -> list[Assessment]:
    """Draft these days, or bring their versions up to date. A current or released version is left as it is."""
    markets = {day.market for day in days}
    require_assessor(by, *markets)
    locks.lock(markets)
    require_assessable(days)
    assessments = list(versions.open_assessments(days).values())
    follow(renew(assessments, by=by))
    return assessments


@action
def draft_unaided(days: Sequence[MarketDay]) -> None:
    """The system's draft. A version that an editor adjusted or submitted is only marked stale."""
    locks.lock({day.market for day in days})
    follow(renew(versions.open_assessments(days).values(), by=None))


def require_assessable(days: Sequence[MarketDay]) -> None:
    rulebook = Rulebook(day.market for day in days)
    for day in days:
        rulebook.version(day)
        if not rulebook.publishes(day):
            raise Conflict("not_published", f"There is no assessment of {day}: it is not a publishing day.")
        if day.date > rulebook.today(day.market):
            raise Conflict("not_yet", f"The day of {day} has not begun.")


def renew(assessments: Iterable[Assessment], *, by: User | None) -> list[Assessment]:
    """Store a version wherever the proposal differs. Returns those of which other markets now see something else."""
    unreleased = [each for each in assessments if not each.is_released]
    if not unreleased:
        return []
    proposals = propose([each.day for each in unreleased])
    changed: dict[Assessment, Working] = {}
    for assessment in unreleased:
        proposal = proposals[assessment.day]
        differs = assessment.version is None or assessment.version.digest != proposal.working.digest
        if differs and (by or _is_systems(assessment)):
            changed[assessment] = proposal.working
        assessment.stale, assessment.checked = differs and assessment not in changed, proposal.revision
    pulled_back = [each for each in changed if each.status in VISIBLE]
    if versions.store(changed, by=by):
        enter("assessment.drafted", "Drafted", list(changed), by=by, after=versions.in_words(changed.values()))
    ready = _ready_to_submit({each: proposals[each.day].working for each in unreleased})
    if ready:
        versions.mark_submitted(ready, by=None)
        enter("assessment.submitted", "Submitted", ready, by=None)
    versions.save(unreleased)
    return list(dict.fromkeys([*pulled_back, *ready]))


def _is_systems(assessment: Assessment) -> bool:
    version = assessment.version
    return version is None or not (version.adjusted or version.submitter_id)


def _ready_to_submit(workings: dict[Assessment, Working]) -> list[Assessment]:
    """Derived prices that nobody adjusted, once they wait for nothing."""
    derived = {
        assessment: working
        for assessment, working in workings.items()
        if assessment.status == Status.DRAFT and not assessment.stale and not assessment.current.adjusted
        if not working.evidence.methodology.rules.has_window and working.has_price
    }
    waiting = waits(derived.values())
    return [assessment for assessment in derived if not waiting[assessment.day]]


def follow(assessments: Sequence[Assessment]) -> None:
    """Draft the same day's derived prices from these assessments, and from those in turn.

    It happens in the caller's transaction, so a desk whose broker is down can still publish them.
    """
    while assessments:
        locks.touch_downstream({each.market for each in assessments})
        assessments = renew(versions.open_assessments(_derived_days(assessments)).values(), by=None)


def _derived_days(assessments: Sequence[Assessment]) -> list[MarketDay]:
    links = Dependency.objects.filter(reads__in={each.market.code for each in assessments})
    links = links.select_related("market__report").order_by("market")
    by_code: dict[str, list[Assessment]] = defaultdict(list)
    for assessment in assessments:
        by_code[assessment.market.code].append(assessment)
    if not links:
        return []
    rulebook = Rulebook(link.market for link in links)
    days = dict.fromkeys(
        MarketDay(link.market, assessment.date, assessment.edition)
        for link in links
        for assessment in by_code[link.reads]
    )
    return [day for day in days if rulebook.publishes(day) and not rulebook.rules(day).has_window]


def enter(
    name: str,
    verb: str,
    assessments: Sequence[Assessment],
    *,
    by: User | None,
    why: str = "",
    after: Mapping[str, object] | None = None,
) -> None:
    """One trail entry for one step of these assessments."""
    about = [*assessments, *(each.market for each in assessments)]
    trail.enter(name, f"{verb} {listed([each.day for each in assessments])}", by=by, about=about, why=why, after=after)
