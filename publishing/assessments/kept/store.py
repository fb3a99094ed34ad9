"""Each market day's proposal and summary: as kept, or else worked out and kept."""

from collections.abc import Mapping, Sequence
from functools import partial

from django.db import transaction
from django.db.models import Exists, OuterRef
from pydantic import TypeAdapter

from assessor.audit import journal
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.assessments.alerts.background import changed_activity
from publishing.assessments.kept.packing import Packed, pack, unpack
from publishing.assessments.kept.parts import Part
from publishing.assessments.models import Assessment, Status
from publishing.assessments.proposals import Proposal, propose
from publishing.assessments.released import summarise_released
from publishing.assessments.summary import Summary, summarise
from publishing.assessments.versions import assessments_of

_PROPOSAL = Part("proposal", TypeAdapter(Packed))
_SUMMARY = Part("summary", TypeAdapter(Summary))


def proposals(days: Sequence[MarketDay], *, with_names: bool = False) -> dict[MarketDay, Proposal]:
    """What `propose` gives, for showing. An action proposes afresh, under its lock."""
    found = unpack(_PROPOSAL.read(days), with_names=with_names)
    fresh = propose([day for day in days if day not in found], with_names=with_names)
    _keep_proposals(fresh)
    found |= fresh
    return {day: found[day] for day in days}


def summaries(days: Sequence[MarketDay]) -> dict[MarketDay, Summary]:
    """Of any days but a freeze's, as they stand now. A released day's is of the version that was signed."""
    found = _current_summaries(days)
    found |= _SUMMARY.renew([day for day in days if day not in found], _summarise)
    return {day: found[day] for day in days}


def summaries_of(proposed: Mapping[MarketDay, Proposal]) -> dict[MarketDay, Summary]:
    """Of these very proposals, even if a market has moved on since, so that a digest covers what is shown with it."""
    kept = _current_summaries(list(proposed))
    found = {day: each for day, each in kept.items() if each.digest == proposed[day].working.digest}
    if fresh := summarise(each for day, each in proposed.items() if day not in found):
        assessments = assessments_of(fresh)
        unreleased = [day for day in fresh if not (day in assessments and assessments[day].is_released)]
        _SUMMARY.write({day: fresh[day] for day in unreleased}, {day: proposed[day].revision for day in unreleased})
    return {day: found.get(day) or fresh[day] for day in proposed}


def keep_after_commit(proposed: Mapping[MarketDay, Proposal]) -> None:
    """For an action that changes nothing which these days read. If keeping them fails, the action stands."""
    transaction.on_commit(partial(_keep, proposed), robust=True)


def unkept_for_sign_off() -> list[MarketDay]:
    """Days that wait for a supervisor, and that would have to be worked out first."""
    kept = _SUMMARY.current().filter(market=OuterRef("market"), date=OuterRef("date"), edition=OuterRef("edition"))
    waiting = Assessment.objects.filter(status__in=(Status.SUBMITTED, Status.APPROVED))
    days = [each.day for each in waiting.filter(~Exists(kept)).select_related("market__report").order_by("-date")]
    rulebook = Rulebook(day.market for day in days)
    return [day for day in days if not rulebook.rules(day).is_freeze]


def _current_summaries(days: Sequence[MarketDay]) -> dict[MarketDay, Summary]:
    """Whether a source is idle rests on every market's log, which no one revision covers. So that is asked again."""
    kept = _SUMMARY.read(days)
    outdated = changed_activity({day: each.activity for day, each in kept.items() if each.activity})
    return {day: each for day, each in kept.items() if day not in outdated} if outdated else kept


def _summarise(days: list[MarketDay]) -> dict[MarketDay, Summary]:
    released = {day: each for day, each in assessments_of(days).items() if each.is_released}
    signed = summarise_released(released, _SUMMARY.read(released, outdated_too=True))
    return signed | summarise(proposals([day for day in days if day not in released]).values())


def _keep(proposed: Mapping[MarketDay, Proposal]) -> None:
    kept = _SUMMARY.read(proposed)
    unkept = {day: each for day, each in proposed.items() if day not in kept and not each.working.evidence.frozen}
    over = journal.running.set(None)  # the action has committed, though it has not yet returned
    try:
        _keep_proposals(unkept)
        summaries_of(unkept)
    finally:
        journal.running.reset(over)


def _keep_proposals(proposed: Mapping[MarketDay, Proposal]) -> None:
    """A freeze's is not kept: it rests on the clock, and may have thousands of results."""
    plain = {day: each for day, each in proposed.items() if not each.working.evidence.frozen}
    _PROPOSAL.write({day: pack(each) for day, each in plain.items()}, {day: plain[day].revision for day in plain})
