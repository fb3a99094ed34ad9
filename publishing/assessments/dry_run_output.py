"""A dry run's results as JSON, CSV or a table for people."""

import json
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from assessor.engine.prices import FIGURES
from assessor.engine.results import Fate
from assessor.tables.writers import csv_chunks
from publishing.assessments.dry_run import Line

_RESULT_FIELDS = ("symbol", "date", "unit", "delivery_start", "delivery_end", *FIGURES, "basis")
_FIELDS = (*_RESULT_FIELDS, "problem", "used", "excluded", "explanation")
_FIGURE_HEADINGS = ("Low", "High", "Mean", "Last", "Weighted", "Diff low", "Diff high")


def as_json(lines: list[Line]) -> str:
    return json.dumps(list(map(_record, lines)), indent=2, default=_text) + "\n"


def as_csv(lines: list[Line]) -> str:
    records = (
        record
        | {
            "used": "; ".join(record["used"]),
            "excluded": "; ".join(f"{name}: {rule}" for name, rule in record["excluded"].items()),
            "explanation": " ".join(record["explanation"]),
        }
        for record in map(_record, lines)
    )
    return "".join(csv_chunks(_FIELDS, ([record[name] for name in _FIELDS] for record in records), newline="\n"))


def as_table(lines: list[Line]) -> str:
    """The prices, and below them how each came about if there is one day, or else what was excluded or missing."""
    one_day = len({line.result.date for line in lines}) == 1
    text = list(_grid(lines))
    for line in lines:
        if remarks := list(_remarks(line, in_full=one_day)):
            text += ["", f"{line.result.symbol}, {line.result.date}", *(f"  {remark}" for remark in remarks)]
    return "\n".join(text) + "\n"


FORMATS: dict[str, Callable[[list[Line]], str]] = {"table": as_table, "csv": as_csv, "json": as_json}


def _record(line: Line) -> dict[str, Any]:
    result = line.result
    return {name: getattr(result, name) for name in _RESULT_FIELDS} | {
        "problem": result.problem or None,
        "used": list(line.named(Fate.USED)),
        "excluded": {name: treatment.rule for name, treatment in line.named(Fate.EXCLUDED).items()},
        "outranked": list(line.named(Fate.OUTRANKED)),
        "reference": result.reference or None,
        "running_basis": result.running_basis,
        "measures": dict(result.measures),
        "warnings": result.warnings,
        "explanation": result.explanation,
    }


def _text(value: object) -> str:
    return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


def _grid(lines: list[Line]) -> Iterator[str]:
    results = [line.result for line in lines]
    columns = {
        "Symbol": [result.symbol for result in results],
        "Date": [str(result.date) for result in results],
        "Delivery": [
            " to ".join(dict.fromkeys(str(day) for day in (result.delivery_start, result.delivery_end) if day))
            for result in results
        ],
        "Unit": [result.unit for result in results],
        **{
            heading: _on_the_point([_text(getattr(result, name)) for result in results])
            for heading, name in zip(_FIGURE_HEADINGS, FIGURES, strict=True)
        },
        "Basis": [f"none ({each.running_basis} so far)" if each.running_basis else str(each.basis) for each in results],
    }
    padded = []
    for heading, cells in columns.items():
        if any(map(str.strip, cells)):
            pad = str.rjust if heading in _FIGURE_HEADINGS else str.ljust
            width = max(len(heading), *map(len, cells))
            padded.append([pad(cell, width) for cell in (heading, *cells)])
    return ("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def _on_the_point(figures: list[str]) -> list[str]:
    """Padded on the right, so that the decimal points line up."""
    tails = [len(figure) - len(figure.partition(".")[0]) for figure in figures]
    longest = max(tails, default=0)
    return [figure + " " * (longest - tail) for figure, tail in zip(figures, tails, strict=True)]


def _remarks(line: Line, *, in_full: bool) -> Iterator[str]:
    if in_full:
        yield from line.result.explanation
        for fate in (Fate.USED, Fate.OUTRANKED):
            if names := line.named(fate):
                yield f"{fate.capitalize()}: {', '.join(names)}."
    elif line.treatments and line.result.problem:
        yield line.result.problem
    for name, treatment in line.named(Fate.EXCLUDED).items():
        yield f"Excluded {name} ({treatment.rule}): {treatment.detail}"
    yield from (f"Warning: {warning}" for warning in line.result.warnings)
