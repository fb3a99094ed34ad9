"""A first pass over whole columns: how their numbers and dates are written, and whether an unread one matters."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice, zip_longest
from typing import TypeVar

from assessor.tables.dates import decide_order, order_evidence
from assessor.tables.layout import fold
from assessor.tables.numbers import DecimalMark, decide_mark, mark_evidence, read_number
from assessor.tables.questions import Choice, Question, Topic, Undecided, quoted
from deals.sheets.cells import PLACEHOLDERS, Style, plain
from deals.sheets.fields import NUMERIC, Field, Shape
from deals.sheets.mapping import Mapping
from deals.sheets.matching import Match, column_of

_BATCH = 5000
_SUSPECT_RATIO = 100
_DIGITS = re.compile(r"[-+(]?\d[\d.,]*\)?")
_WORDS_AFTER = re.compile(r"\d[^\d.,]")
_PAST_THE_12TH = re.compile(r"\d{4}-\d\d-(1[3-9]|[23])")

_ALWAYS_MATTERS = re.compile(
    "void|cancel|status|delet|amend|revers|valid|exclu|currenc|ccy|swap|affiliat|related|paper|offspec|restrict"
    "|confiden|publi|flag|zone|^tz|uom|^units?$|lots|multipl|scale"
)
_MATTERS_IF_IT_VARIES = re.compile("confirm|state|type|product|grade|location|hub|market|month|period|deliver|basis")
_HARMLESS = frozenset({"n", "no", "false", "0", "ok", "done", "confirmed", "active", "live", "filled", "executed"})
_HARMLESS_STATUS = frozenset({"final", "official", "settled", "traded", "booked", "cleared", "complete", "completed"})
_DENIAL = frozenset({"n", "no", "false", "0"})
_AFFIRMING = re.compile("confirm|valid|^(for)?publi")
_UNDOING = re.compile("void|cancel|delet|revers|exclu")
_NOT_DONE = re.compile(r"\b(pending|rejected|reversed|withdrawn|error|failed|canc|killed|dead|broken)\b", re.IGNORECASE)
ALARMING = re.compile(
    r"\b(void(ed|s)?|cancel(s|l?ed|l?ations?|ad[oa])?|cxl\w*|bust(ed|s)?|delet(ed?|ions?)|unconfirmed|affiliate[sd]?"
    r"|off.spec|not for pub\w*|do not)\b",
    re.IGNORECASE,
)
_MOST_LEFT_OUT = 200  # different values that one answer leaves out

S = TypeVar("S")


class Survey:
    """What it decides does not rest on the order of the rows."""

    def __init__(self, match: Match, fields: Sequence[Field], mapping: Mapping, separator: str) -> None:
        self._match, self._mapping, self._separator = match, mapping, separator
        self._fields = [field for field in fields if field.name in match.indexes and field.shape is not Shape.TEXT]
        self._witnesses: dict[str, list[str]] = defaultdict(list)
        self._figures: dict[str, set[str]] = defaultdict(set)
        self._past_the_12th: set[str] = set()
        self._unread: dict[int, dict[str, None]] = defaultdict(dict)
        self._units: set[str] = set()

    def take(self, rows: Iterable[list[str]]) -> None:
        remaining = iter(rows)
        while batch := list(islice(remaining, _BATCH)):
            columns = dict(enumerate(zip_longest(*batch, fillvalue="")))
            for field in self._fields:
                values = dict.fromkeys(columns.get(self._match.indexes[field.name], ()))
                self._witnesses[field.name] += _telling(field, list(values))
                if field.shape is Shape.NUMBER:
                    self._figures[field.name].update(values)
                if field.shape not in NUMERIC and any(map(_PAST_THE_12TH.match, values)):
                    self._past_the_12th.add(field.name)
            for name in self._match.indexes.keys() & {"unit", "currency"}:
                self._units.update(columns.get(self._match.indexes[name], ()))
            for index in (*self._match.unused, *self._match.tested, *self._match.ignored):
                filled = [value for value in dict.fromkeys(columns.get(index, ())) if value.lower() not in PLACEHOLDERS]
                alarming = islice(filter(ALARMING.search, filled), _MOST_LEFT_OUT)
                self._unread[index] |= dict.fromkeys([*filled[: len(_HARMLESS) * 3], *alarming])

    def ignored(self) -> tuple[str, ...]:
        return tuple(self._match.header.label(index) for index in self._match.unused if self._unread[index])

    def unread_cells(self) -> list[str]:
        """Some of each column that is not read."""
        return [value for values in self._unread.values() for value in islice(values, _MOST_LEFT_OUT)]

    def units_of_rows(self) -> dict[str, list[str]]:
        """By field, what its cells write beside their numbers. Under a blank name, what the unit columns hold."""
        beside = {
            name: sorted({_DIGITS.sub(" ", value, count=1) for value in values if _WORDS_AFTER.search(value)})
            for name, values in self._figures.items()
        }
        return beside | {"": sorted(self._units)}

    def half_converted(self) -> set[str]:
        """Excel opens dates of the other order by turning round those it can, and leaving the rest as text. What is
        left is a column whose text dates are all after the 12th, and whose real dates never are."""
        evidence = {field.name: order_evidence(self._witnesses[field.name]) for field in self._fields}
        return {name for name, (proofs, doubtful) in evidence.items() if proofs and not doubtful} - self._past_the_12th

    def decide(self) -> tuple[dict[str, Style], list[Question]]:
        """Each field's style, and what has to be asked first."""
        styles: dict[str, Style] = {}
        questions: dict[Topic, Question] = {}
        for field in self._fields:
            try:
                styles[field.name] = self._mark(field) if field.shape in NUMERIC else self._order(field)
            except Undecided as doubt:
                questions.setdefault(doubt.question.topic, doubt.question)
        return styles, [
            *questions.values(),
            *filter(None, map(self._about_unread, (*self._match.unused, *self._match.tested))),
        ]

    def _order(self, field: Field) -> Style:
        elsewhere = _sole(order_evidence(self._all_witnesses(numeric=False))[0])
        return self._mapping.date_order or decide_order(self._witnesses[field.name], self._label(field), elsewhere)

    def _mark(self, field: Field) -> Style:
        if self._mapping.decimal_mark:
            return self._mapping.decimal_mark
        values = self._witnesses[field.name]
        doubtful = [value for value in values if mark_evidence([value])[1]]
        has_point, has_comma = (any(sign in value for value in doubtful) for sign in ".,")
        proofs = mark_evidence(self._all_witnesses(numeric=True))[0]
        fallback = _sole(proofs)
        if not proofs and self._separator == "," and not has_comma:
            fallback = DecimalMark.POINT
        if not proofs and field.shape is Shape.VOLUME and any(",000" in value for value in doubtful):
            fallback = DecimalMark.POINT
        if field.shape is Shape.VOLUME and (has_point if fallback is DecimalMark.POINT else has_comma):
            fallback = None  # nothing but the column itself can show that 25.000 is a volume of 25
        mark = decide_mark(values, self._label(field), fallback)
        if outliers := _out_of_scale(self._figures[field.name], mark):
            return decide_mark(outliers, self._label(field))
        return mark

    def _about_unread(self, index: int) -> Question | None:
        header, values = self._match.header, list(self._unread[index])
        heading = fold(header.headings[index])
        harmless = (_HARMLESS - _DENIAL) | {"y", "yes", "true", "1"} if _AFFIRMING.search(heading) else _HARMLESS
        telling = [value for value in values if ALARMING.search(value)]
        if "status" in heading:
            harmless |= _HARMLESS_STATUS
            telling += filter(_NOT_DONE.search, values)
        elif _UNDOING.search(heading) or _AFFIRMING.search(heading):
            telling += [value for value in values if value.lower() not in harmless]
        undone = list(dict.fromkeys(telling))[:_MOST_LEFT_OUT]
        if index in self._match.tested:
            # The mapping has this column in hand, but was written for a file that did not have these values.
            kept = {plain(value) for rule in self._mapping.leave_out for value in rule.other_than}
            telling = undone = [value for value in undone if plain(value) not in kept]
        elif _ALWAYS_MATTERS.search(heading) or _AFFIRMING.search(heading):
            telling += [value for value in values if value.lower() not in harmless]
        elif _MATTERS_IF_IT_VARIES.search(heading):
            telling += values[1:]
        if not telling:
            return None
        text = (
            f"Column {header.label(index)} is not read, but holds {quoted(telling[0])}, which may change what a row "
            "means. Map it to a field or a flag, leave rows out by it, or ignore it."
        )
        column = column_of(header, index)
        choices = [Choice(column, "Ignore this column, and count those rows" if undone else "Ignore this column")]
        if undone:
            listed = ", ".join(undone[:3])[:120] + (", ..." if len(undone) > 3 else "")
            rule: dict[str, object] = {"column": column, "values": undone, "why": f"marked {listed}"}
            choices.insert(0, Choice(rule, f"Leave those rows out: {listed}"))
        return Question(Topic.IGNORE, text, tuple(choices))

    def _all_witnesses(self, *, numeric: bool) -> list[str]:
        fields = [field for field in self._fields if (field.shape in NUMERIC) == numeric]
        return [value for field in fields for value in self._witnesses[field.name]]

    def _label(self, field: Field) -> str:
        return self._match.header.label(self._match.indexes[field.name])


def _telling(field: Field, values: list[str]) -> list[str]:
    if field.shape not in NUMERIC:
        orders, doubtful = order_evidence(values)
        return [*orders.values(), doubtful]
    found = []
    for with_comma in (False, True):
        marks, doubtful = mark_evidence(value for value in values if ("," in value) == with_comma)
        found += [*marks.values(), doubtful]
    return found


def _sole(proofs: dict[S, str]) -> S | None:
    return next(iter(proofs)) if len(proofs) == 1 else None


def _out_of_scale(values: set[str], mark: DecimalMark) -> list[str]:
    """A `71,125` beside a price like `72.5` is likelier a slip of the mark than a price a thousand times higher."""
    thousands = "," if mark is DecimalMark.POINT else "."
    if not (suspects := {value for value in values if thousands in value and mark_evidence([value])[1]}):
        return []
    sizes = {}
    for value in values:
        with suppress(ValueError):
            sizes[value] = abs(read_number(value, mark))
    least = min((size for value, size in sizes.items() if size and value not in suspects), default=None)
    return sorted(value for value in suspects if least and sizes.get(value, 0) > least * _SUSPECT_RATIO)
