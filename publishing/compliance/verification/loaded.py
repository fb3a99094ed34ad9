"""Loaded history has no method to replay. It is held against its archived file instead."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from django.db.models import QuerySet

from assessor.audit.faults import Fault, examine
from assessor.canonical import digest
from deals.sheets.models import Intake
from publishing.assessments import loaded
from publishing.assessments.models import Adjustment, Version
from publishing.releases.opening import prices
from publishing.releases.opening.actions import evidence_digest


def faults(versions: QuerySet[Version]) -> Iterator[Fault]:
    rows = versions.filter(methodology=None).prefetch_related("results", "intake__file", "intake__history__decision")
    return examine(rows, partial(_faults, lru_cache(maxsize=2)(_in_file)))


def _in_file(intake: Intake) -> set[str]:
    return {digest(prices.figures_of(price)) for row in prices.reread(intake).rows for price in row.prices}


def _faults(in_file: Callable[[Intake], set[str]], versions: Sequence[Version]) -> Iterator[Fault]:
    for version in versions:
        intake = version.intake
        decision = getattr(getattr(intake, "history", None), "decision", None)
        if intake is None or not (decision and decision.approved):
            yield Fault.of(version, "has neither a methodology nor an approved file of opening history")
        elif version.corrects:
            yield from (Fault.of(version, problem) for problem in _correction_problems(version, version.corrects))
        elif version.evidence_digest != evidence_digest(intake):
            yield Fault.of(version, "was loaded from another file than the one on record")
        else:
            for result in version.results.all():
                if digest(prices.figures_of(result)) not in in_file(intake):
                    yield Fault.of(version, f"has a price for {result.symbol} that is not in its archived file")


def _correction_problems(version: Version, old: Version) -> Iterator[str]:
    signed = version.snapshot.evidence
    adjustments = [Adjustment.objects.get(pk=each["id"]) for each in signed["adjustments"]]
    seals = [each.compute_seal() for each in adjustments] == [each["seal"] for each in signed["adjustments"]]
    if digest(signed) != version.evidence_digest or signed["corrects"] != old.digest or not seals:
        yield "has other evidence than that which its digest covers"
    again = loaded.adjusted(list(old.results.all()), adjustments)
    if list(map(prices.figures_of, again)) != list(map(prices.figures_of, version.results.all())):
        yield "does not follow from the loaded price and its correction"
