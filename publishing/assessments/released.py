"""Released days summed up as they were signed. No method runs."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, time

from django.db.models import prefetch_related_objects

from assessor.engine import hours
from assessor.engine.almanac import Almanac
from assessor.engine.errors import EngineError
from assessor.engine.labels import Label, labels_on
from assessor.engine.methodology import Methodology
from assessor.engine.tape import Tape
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.assessments import snapshots
from publishing.assessments.evidence import Working
from publishing.assessments.models import Assessment, Result
from publishing.assessments.moves import earlier_prices
from publishing.assessments.summary import Summary, compared, line_of, outline


def summarise_released(
    assessments: Mapping[MarketDay, Assessment], known: Mapping[MarketDay, Summary]
) -> dict[MarketDay, Summary]:
    """A `known` summary of the very version that was released spares reading its evidence back."""
    if not assessments:
        return {}
    versions = {day: each.current for day, each in assessments.items()}
    prefetch_related_objects(list(versions.values()), "results", "methodology")
    same = {day: each for day, each in known.items() if each.digest == versions[day].digest}
    others = [version for day, version in versions.items() if day not in same]
    prefetch_related_objects(others, "snapshot")
    workings = snapshots.restore([each for each in others if hasattr(each, "snapshot")], with_names=False)
    rulebook = Rulebook(day.market for day in assessments)
    rules = {
        day: each.methodology.rules if each.methodology else _rules(day, rulebook) for day, each in versions.items()
    }
    earlier = earlier_prices((day.date, symbol) for day, each in rules.items() if each for symbol in each.symbols)
    found = {}
    for day, version in versions.items():
        rows, almanac = list(version.results.all()), rulebook.almanac_on(day)
        if day in same:
            summary = _as_signed(same[day])
        elif version.pk in workings:
            summary = _as_signed(_from_evidence(workings[version.pk], almanac))
        else:
            summary = _from_figures(day, version.digest, rows, rules[day], almanac)
        found[day] = summary
        if own := rules[day]:
            with suppress(EngineError):  # loaded history may be older than any calendar
                found[day] = compared(summary, own, rows, earlier[day.date], almanac)
    return found


def _rules(day: MarketDay, rulebook: Rulebook) -> Methodology | None:
    """Loaded history may be older than the first methodology."""
    versions = rulebook.versions(day.market)
    return rulebook.rules_on(day.market, day.date) or (versions[-1].rules if versions else None)


def _as_signed(summary: Summary) -> Summary:
    """Nothing is awaited any more, and the alerts are those on record. Running differentials were never published."""
    lines = tuple(
        line if line.outright is not None else replace(line, low=None, high=None, basis="none")
        for line in summary.lines
    )
    return replace(summary, lines=lines, undecided=0, alerts=(), missing=(), looked_back=(), activity=None)


def _from_evidence(working: Working, almanac: Almanac) -> Summary:
    evidence = working.evidence
    day, rules = evidence.day, evidence.methodology.rules
    window = hours.window(rules, day.date, almanac, edition=day.edition, closed_at=evidence.closed_at)
    return outline(working, window.closes, almanac)


def _from_figures(
    day: MarketDay, digest: str, rows: Sequence[Result], rules: Methodology | None, almanac: Almanac
) -> Summary:
    """For loaded history, and for a day whose evidence has been disposed of."""
    labels: dict[str, Label] = {}
    closes = datetime.combine(day.date, time.max, day.market.report.tz)
    if rules:
        with suppress(EngineError):
            labels = labels_on(rules, day.date, almanac)
            closes = hours.window(rules, day.date, almanac, edition=day.edition).closes
    lines = tuple(
        line_of(snapshots.engine_result(row, {}), labels.get(row.period, Label("", "")), Tape((), closes))
        for row in rows
    )
    return Summary(digest=digest, closes=closes, lines=lines)
