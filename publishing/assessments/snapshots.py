"""Reading a stored version back, and replaying it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import prefetch_related_objects

from assessor.audit.disposal import Disposed
from assessor.audit.models import Certificate
from assessor.audit.names.history import as_recorded
from assessor.engine import results as engine
from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.inputs import Rule
from assessor.engine.postings import Posted
from assessor.engine.prices import MemoryBook
from assessor.markets.models import MethodologyVersion
from assessor.markets.rulebook import MarketDay, written
from assessor.refusals import Conflict
from deals.log.models import Input
from deals.log.standing import Standing
from publishing.assessments.book import Origin
from publishing.assessments.evidence import Evidence, Working
from publishing.assessments.freezes import Frozen, account_in
from publishing.assessments.hands.deeds import Hand
from publishing.assessments.models import Adjustment, Result, Snapshot, Version


def restore(versions: Sequence[Version], *, with_names: bool = True) -> dict[int, Working]:
    """Each version's working as it was signed, by version id. Nothing is recomputed. Loaded history has none."""
    prefetch_related_objects(versions, "snapshot", "results", "methodology", "assessment__market")
    require_evidence(versions)
    stored = {version: version.snapshot.evidence for version in versions if version.methodology_id}
    inputs = inputs_of((each for evidence in stored.values() for each in evidence["inputs"]), with_names=with_names)
    adjustments = adjustments_of(stored.values())
    return {
        version.pk: working_of(version, evidence, version.results.all(), inputs, adjustments)
        for version, evidence in stored.items()
    }


def with_names_of_the_time(working: Working) -> Working:
    """For showing as evidence: its people and parties are called what they were when each record was made."""
    evidence = working.evidence
    batches = evidence.frozen.batches if evidence.frozen else ()
    as_recorded([*(each.input for each in evidence.inputs), *evidence.adjustments, *batches])
    return working


def inputs_of(standings: Iterable[dict[str, Any]], *, with_names: bool) -> dict[int, Input]:
    rows = Input.objects.select_related("source", "buyer", "seller", "by", "market") if with_names else Input.objects
    return rows.in_bulk({each["id"] for each in standings})


def adjustments_of(snapshots: Iterable[dict[str, Any]]) -> dict[int, Adjustment]:
    ids = {each["id"] for stored in snapshots for each in stored["adjustments"]}
    return Adjustment.objects.select_related("by").in_bulk(ids)


def deeds_of(person: int, version: Version) -> list[str]:
    """What the person did alone that shaped it, in words, without reading the rest of its snapshot."""
    signed = Snapshot.objects.filter(version=version).values_list("evidence__hands", flat=True).first()
    own = [Hand.from_json(each) for each in signed or () if each["by"] == person]
    rows = Input.objects.in_bulk({key for hand in own for key in hand.inputs})
    return [hand.in_words(rows) for hand in own]


def require_evidence(versions: Sequence[Version]) -> None:
    for version in versions:
        if version.methodology_id and not hasattr(version, "snapshot") and (certificate := disposal_of(version)):
            when = written(certificate.at.date())
            raise Conflict(
                "disposed", f"The evidence of {version.assessment} was disposed of on {when}: {certificate}."
            )


def disposal_of(version: Version) -> Certificate | None:
    """A certificate lists the versions that it stripped of their evidence. They themselves stay."""
    return Disposed().certificate(Version, version.pk)


def replay(working: Working, posted: Posted | None = None) -> engine.Outcome:
    """Run the engine again on nothing but what the version recorded. `posted` stands in for the database's postings."""
    book = MemoryBook(origin.price for origin in working.origins)
    evidence = working.evidence
    facts = evidence.facts() if posted is None else replace(replace(evidence, frozen=None).facts(), posted=posted)
    return assess(facts, book, Almanac.recorded(working.outcome.consulted))


def working_of(
    version: Version,
    stored: dict[str, Any],
    results: Iterable[Result],
    inputs: dict[int, Input],
    adjustments: dict[int, Adjustment],
) -> Working:
    assert version.methodology is not None
    noted = tuple(engine_result(row, stored["notes"].get(row.symbol, {})) for row in results)
    return read_back(version.assessment.day, version.methodology, stored, noted, inputs, adjustments)


def read_back(
    day: MarketDay,
    methodology: MethodologyVersion,
    stored: dict[str, Any],
    results: tuple[engine.Result, ...],
    inputs: dict[int, Input],
    adjustments: dict[int, Adjustment],
) -> Working:
    evidence = Evidence(
        day=day,
        methodology=methodology,
        closed_at=datetime.fromisoformat(stored["closed_at"]) if stored["closed_at"] else None,
        inputs=tuple(Standing.from_json(each, inputs[each["id"]]) for each in stored["inputs"]),
        adjustments=tuple(adjustments[each["id"]] for each in stored["adjustments"]),
        frozen=Frozen.from_json(stored["postings"]) if "postings" in stored else None,
        engine=stored.get("engine", 1),
        hands=tuple(map(Hand.from_json, stored.get("hands", ()))),
    )
    origins = tuple(Origin.from_json(each) for each in stored["prices"])
    outcome = engine.Outcome(
        results=results,
        treatments=tuple(_treatment(each) for each in stored["treatments"]),
        read=tuple(origin.price for origin in origins),
        consulted=stored["almanac"],
        account=account_in(stored["postings"]) if "postings" in stored else None,
        engine=evidence.engine,
    )
    return Working(evidence, outcome, origins)


def engine_result(row: Result, notes: dict[str, Any]) -> engine.Result:
    values = row.published()
    del values["edition"]
    values.update(
        period=row.period,
        basis=engine.Basis(row.basis),
        measures={name: Decimal(value) for name, value in row.measures.items()},
        problem=notes.get("problem", ""),
        missing=tuple((symbol, date.fromisoformat(day)) for symbol, day in notes.get("missing", ())),
        warnings=tuple(notes.get("warnings", ())),
        explanation=tuple(notes.get("explanation", ())),
        widened_low=_number(notes.get("widened_low")),
        widened_high=_number(notes.get("widened_high")),
    )
    if "running_basis" in notes:
        values.update(
            running_basis=engine.Basis(notes["running_basis"]),
            reference=notes["reference"],
            differential_low=Decimal(notes["differential_low"]),
            differential_high=Decimal(notes["differential_high"]),
        )
    return engine.Result(**values)


def _number(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def _treatment(stored: dict[str, Any]) -> engine.Treatment:
    typed: dict[str, Any] = {
        "fate": engine.Fate(stored["fate"]),
        "rule": Rule(stored["rule"]) if stored["rule"] else None,
        "value": _number(stored["value"]),
    }
    return engine.Treatment(**stored | typed)
