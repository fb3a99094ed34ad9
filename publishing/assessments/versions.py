"""Storing versions. These run inside an action that holds the markets' locks and writes the trail."""

from collections.abc import Iterable, Mapping, Sequence

from django.db.models import Max

from assessor import clock
from assessor.engine.results import Fate
from assessor.engine.wording import counted
from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from publishing.assessments.evidence import Working
from publishing.assessments.models import Assessment, Exclusion, Reading, Result, Snapshot, Status, Submission, Version


def assessments_of(days: Iterable[MarketDay]) -> dict[MarketDay, Assessment]:
    wanted = set(days)
    if not wanted:
        return {}
    found = Assessment.objects.filter(market__in={day.market for day in wanted}, date__in={day.date for day in wanted})
    found = found.select_related("market__report", "version__submission")
    for assessment in found:
        if assessment.version:
            assessment.version.assessment = assessment  # spares a query for each
    return {assessment.day: assessment for assessment in found if assessment.day in wanted}


def open_assessments(days: Sequence[MarketDay]) -> dict[MarketDay, Assessment]:
    """The days' assessments, made where they are missing. A new one needs a version before the action ends."""
    found = assessments_of(days)
    new = [Assessment(market=day.market, date=day.date, edition=day.edition) for day in days if day not in found]
    found |= {assessment.day: assessment for assessment in Assessment.objects.bulk_create(new)}
    return {day: found[day] for day in days}


def store(workings: Mapping[Assessment, Working], *, by: User | None, correcting: bool = False) -> list[Version]:
    """A new version of each assessment. A correction's versions stay aside until it is released."""
    if not workings:
        return []
    numbers = next_numbers(workings)
    versions = [
        Version(
            assessment=assessment,
            number=numbers[assessment.pk],
            methodology=working.evidence.methodology,
            corrects=assessment.version if correcting else None,
            evidence_digest=working.evidence_digest,
            digest=working.digest,
            contributors=sorted(working.contributors),
            adjusted=bool(working.evidence.adjustments),
            by=by,
            at=clock.now(),
        )
        for assessment, working in workings.items()
    ]
    Version.store_all(versions)
    pairs = list(zip(versions, workings.values(), strict=True))
    for version, working in pairs:
        for result in working.results:
            result.version = version
    Result.store_all([result for _, working in pairs for result in working.results])
    Snapshot.store_all([Snapshot(version=version, evidence=working.snapshot) for version, working in pairs])
    Exclusion.store_all([row for version, working in pairs for row in exclusions(version, working)])
    Reading.store_all([row for version, working in pairs for row in readings(version, working)])
    if not correcting:
        for version in versions:
            version.assessment.version, version.assessment.status = version, Status.DRAFT
    return versions


def next_numbers(assessments: Iterable[Assessment]) -> dict[int, int]:
    ids = [assessment.pk for assessment in assessments]
    highest = Version.objects.filter(assessment__in=ids).values_list("assessment").annotate(Max("number"))
    return dict.fromkeys(ids, 1) | {assessment: number + 1 for assessment, number in highest}


def exclusions(version: Version, working: Working) -> list[Exclusion]:
    return [
        Exclusion(version=version, input=working.standings[each.input].input, rule=str(each.rule), detail=each.detail)
        for each in working.outcome.treatments
        if each.fate is Fate.EXCLUDED
    ]


def readings(version: Version, working: Working) -> list[Reading]:
    return [
        Reading(version=version, result_id=origin.result_id, reference_id=origin.reference_id)
        for origin in working.origins
    ]


def mark_submitted(assessments: Sequence[Assessment], *, by: User | None) -> None:
    Submission.store_all([Submission(version=each.current, by=by, at=clock.now()) for each in assessments])
    for assessment in assessments:
        assessment.status = Status.SUBMITTED


def save(assessments: Iterable[Assessment]) -> None:
    """One upsert for all: `bulk_update` builds a CASE for every row and field."""
    Assessment.objects.bulk_create(
        assessments,
        update_conflicts=True,
        unique_fields=["pk"],
        update_fields=["version", "status", "checked", "stale"],
    )


def in_words(workings: Iterable[Working]) -> dict[str, str]:
    """The prices, for a trail entry."""
    words = {}
    for working in workings:
        if working.evidence.frozen:
            words[str(working.evidence.day)] = counted(sum(each.mean is not None for each in working.results), "price")
        else:
            words |= {f"{result.symbol} {result.date}": result.range_text for result in working.results}
    return words
