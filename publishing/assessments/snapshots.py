"""Reading a stored version back, and replaying it."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import prefetch_related_objects

from assessor.engine import results as engine
from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.inputs import Rule
from assessor.engine.prices import MemoryBook
from deals.log.models import Input
from deals.log.standing import Standing
from publishing.assessments.book import Origin
from publishing.assessments.evidence import Evidence, Working
from publishing.assessments.freezes import Frozen, account_in
from publishing.assessments.models import Adjustment, Result, Version


def restore(versions: Sequence[Version]) -> dict[int, Working]:
    """Each version's working as it was signed, by version id. Nothing is recomputed. Loaded history has none."""
    prefetch_related_objects(versions, "snapshot", "results", "methodology", "assessment__market")
    stored = {version: version.snapshot.evidence for version in versions if version.methodology_id}
    rows = Input.objects.select_related("source", "buyer", "seller", "by", "market")
    inputs = rows.in_bulk({each["id"] for evidence in stored.values() for each in evidence["inputs"]})
    adjustments = Adjustment.objects.select_related("by").in_bulk(
        {each["id"] for evidence in stored.values() for each in evidence["adjustments"]}
    )
    return {version.pk: _working(version, evidence, inputs, adjustments) for version, evidence in stored.items()}


def replay(working: Working) -> engine.Outcome:
    """Run the engine again on nothing but what the version recorded."""
    book = MemoryBook(origin.price for origin in working.origins)
    return assess(working.evidence.facts(), book, Almanac.recorded(working.outcome.consulted))


def _working(
    version: Version, stored: dict[str, Any], inputs: dict[int, Input], adjustments: dict[int, Adjustment]
) -> Working:
    assert version.methodology is not None
    evidence = Evidence(
        day=version.assessment.day,
        methodology=version.methodology,
        closed_at=datetime.fromisoformat(stored["closed_at"]) if stored["closed_at"] else None,
        inputs=tuple(Standing.from_json(each, inputs[each["id"]]) for each in stored["inputs"]),
        adjustments=tuple(adjustments[each["id"]] for each in stored["adjustments"]),
        frozen=Frozen.from_json(stored["postings"]) if "postings" in stored else None,
    )
    origins = tuple(Origin.from_json(each) for each in stored["prices"])
    outcome = engine.Outcome(
        results=tuple(engine_result(row, stored["notes"].get(row.symbol, {})) for row in version.results.all()),
        treatments=tuple(_treatment(each) for each in stored["treatments"]),
        read=tuple(origin.price for origin in origins),
        consulted=stored["almanac"],
        account=account_in(stored["postings"]) if "postings" in stored else None,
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
