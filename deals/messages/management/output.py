"""The inputs of a dry run, as JSON or as a table for people."""

import json
from collections.abc import Callable
from decimal import Decimal

from deals.messages.reader import Found

Row = tuple[str, Found]  # with the message that it came from

_COLUMNS = ("market", "period", "kind", "price", "against", "volume", "buyer", "seller", "time", "flags")


def as_json(rows: list[Row]) -> str:
    return (
        json.dumps([{"text": text, **_fields(found), "questions": _questions(found)} for text, found in rows], indent=2)
        + "\n"
    )


def as_table(rows: list[Row]) -> str:
    """Each input is a row, with its questions under it."""
    if not rows:
        return "No inputs.\n"
    cells = [[name.capitalize() for name in _COLUMNS], *(_cells(found) for _, found in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    heading, *body = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    lines = [heading]
    for line, (_, found) in zip(body, rows, strict=True):
        lines.append(line)
        for question in found.questions:
            choices = "".join(f"  {number} {choice.label}" for number, choice in enumerate(question.choices, 1))
            lines.append(f"  {question.text}{choices}")
    return "\n".join(lines) + "\n"


def _fields(found: Found) -> dict[str, str | list[str] | None]:
    return {
        "market": found.market,
        "period": found.period,
        "kind": found.kind,
        "pricing": found.pricing,
        "against": found.against,
        "price": _figure(found.price),
        "volume": _figure(found.volume),
        "buyer": found.buyer,
        "seller": found.seller,
        "time": found.time.isoformat("seconds" if found.time.second else "minutes") if found.time else None,
        "delivery_start": found.delivery_start.isoformat() if found.delivery_start else None,
        "delivery_end": found.delivery_end.isoformat() if found.delivery_end else None,
        "flags": list(found.flags),
    }


def _questions(found: Found) -> list[dict[str, object]]:
    return [
        {"field": each.field, "text": each.text, "choices": [choice.value for choice in each.choices]}
        for each in found.questions
    ]


def _cells(found: Found) -> list[str]:
    fields, asked = _fields(found), {question.field for question in found.questions}
    values = ("?" if name in asked else fields[name] or "" for name in _COLUMNS)
    return [" ".join(value) if isinstance(value, list) else value for value in values]


def _figure(number: Decimal | None) -> str | None:
    return None if number is None else f"{number:f}"


FORMATS: dict[str, Callable[[list[Row]], str]] = {"table": as_table, "json": as_json}
