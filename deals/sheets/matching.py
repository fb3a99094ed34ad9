"""Match a table's headings to fields."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from assessor.tables.layout import Header, find_header, fold
from assessor.tables.numbers import find_volume_unit
from assessor.tables.price_units import find_units, without_unit
from assessor.tables.questions import Choice, Question, Topic, Unreadable, quoted
from assessor.tables.table import Table
from deals.sheets.fields import Field, Shape
from deals.sheets.mapping import Column, Mapping

_BRACKETED = re.compile(r"(.+?)\s*[(\[](.+)[)\]]", re.DOTALL)
_TWO_PARTS = re.compile(r"(.+)[\s_,]+(\S+)", re.DOTALL)
_LONGEST_HEADING = 200


@dataclass(frozen=True, slots=True, kw_only=True)
class Match:
    header: Header
    indexes: dict[str, int]  # each field's column, from 0
    qualifiers: dict[str, str]  # what a field's heading adds to its name
    unused: tuple[int, ...]  # columns that nothing in the mapping mentions
    questions: tuple[Question, ...]
    tested: tuple[int, ...] = ()  # columns that only pick rows to leave out
    ignored: tuple[int, ...] = ()

    def completing(self, mapping: Mapping) -> Mapping:
        """The mapping with what was found. It pins no row, so it fits the sender's next file too."""
        columns = {name: column_of(self.header, index) for name, index in self.indexes.items()}
        return mapping.changed(columns=columns, **({} if self.header.row else {"header_row": 0}))


def suggest(table: Table, fields: Sequence[Field], given: Mapping | None = None) -> Mapping:
    """`given`, with a column for each further field that the headings settle."""
    given = given or Mapping()
    return match(table, fields, given).completing(given)


def match(table: Table, fields: Sequence[Field], mapping: Mapping) -> Match:
    by_name = {fold(name): field for field in fields for name in field.names}
    mentioned = [*mapping.ignore, *mapping.columns.values(), *_rule_columns(mapping)]
    known = {fold(column) for column in mentioned if isinstance(column, str)} | by_name.keys()
    header = find_header(table, lambda cell: not known.isdisjoint(_stems(cell)), mapping.header_row)

    given = {name: _places(header, column) for name, column in mapping.columns.items()}
    # A column that only picks rows to leave out may still be a field's.
    taken = {index for places in given.values() for index in places}
    taken |= {index for column in mapping.ignore for index in _places(header, column)}
    taken |= {index_of(header, rule.column) for rule in mapping.flags}
    sure, unsure = _candidates(header, by_name, taken)

    indexes, questions = {}, []
    for field in fields:
        exact = [index for index in sure[field.name] if fold(header.headings[index]) == fold(field.name)]
        best = _best_ranked(field, header, sure[field.name]) or exact or sure[field.name]
        places = given.get(field.name, exact if field.name in mapping.constants else best)
        if field.name not in {*given, *mapping.constants} and (rivals := _rivals(field, header, by_name, taken, best)):
            questions.append(_which(field, "A heading has words that may change", header, [*rivals, *places]))
        elif len(places) == 1:
            indexes[field.name] = places[0]
        elif places:
            questions.append(_which(field, "More than one column could hold", header, places))
        elif field.name in given:
            missing = f"The mapping names {quoted(str(mapping.columns[field.name]))}, which is not here, as"
            questions.append(_which(field, missing, header, range(len(header.headings))))
        elif unsure[field.name] and field.name not in mapping.constants:
            questions.append(_which(field, "A heading has words that may change", header, unsure[field.name]))

    settled = {*indexes, *mapping.constants, *(question.field for question in questions)}
    free = [index for index in range(len(header.headings)) if index not in {*taken, *indexes.values()}]
    lacking = "No heading is recognised as" if header.row else "The file has no header to show"
    questions += [
        _which(field, lacking, header, free)
        for field in fields
        if field.required and not {field.name, field.unless} & settled
    ]
    tested = {index_of(header, column) for column in _rule_columns(mapping)}
    return Match(
        header=header,
        indexes=indexes,
        qualifiers={name: _qualifier(header, index, by_name, name) for name, index in indexes.items()},
        unused=tuple(index for index in free if index not in tested),
        questions=tuple(questions),
        tested=tuple(index for index in free if index in tested),
        ignored=tuple(index for column in mapping.ignore for index in _places(header, column)),
    )


def index_of(header: Header, column: Column) -> int:
    places = _places(header, column)
    if len(places) != 1:
        fault = "has more than once; give its number instead" if places else "does not have"
        raise Unreadable(f"The mapping names the column {quoted(str(column))}, which the file {fault}.")
    return places[0]


def column_of(header: Header, index: int) -> Column:
    """How a mapping names this column: by heading, unless that is blank or shared."""
    heading = header.headings[index] if index < len(header.headings) else ""
    return heading if heading and _places(header, heading) == [index] else index + 1


def _places(header: Header, column: Column) -> list[int]:
    if isinstance(column, int):
        return [column - 1] if column <= len(header.headings) else []
    same = [index for index, heading in enumerate(header.headings) if heading == column]
    for names in (header.headings, *reversed(header.titles)):  # a key above the header names its column too
        same = same or [at for at, name in enumerate(names[: len(header.headings)]) if fold(name) == fold(column) != ""]
    return same


def _rule_columns(mapping: Mapping) -> list[Column]:
    return [rule.column for rule in mapping.flags] + [rule.column for rule in mapping.leave_out if rule.column]


def _candidates(
    header: Header, by_name: dict[str, Field], taken: set[int]
) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    """For each field, the columns whose headings name it, and those that name it and add something unknown."""
    sure: dict[str, list[int]] = defaultdict(list)
    unsure: dict[str, list[int]] = defaultdict(list)
    for index, heading in enumerate(header.headings):
        if index in taken:
            continue
        stem, qualifier = _split(heading)
        if field := by_name.get(fold(heading)):
            sure[field.name].append(index)
        elif (field := by_name.get(_stems(heading)[-1])) and field.shape is Shape.NUMBER and find_units(heading):
            (sure if field.understands else unsure)[field.name].append(index)
        elif field := by_name.get(fold(stem)):
            (sure if field.understands and field.understands(qualifier) else unsure)[field.name].append(index)
    return sure, unsure


def _best_ranked(field: Field, header: Header, places: list[int]) -> list[int]:
    ranked = ([at for at in places if {*map(fold, rank)} & {*_stems(header.headings[at])}] for rank in field.ranks)
    return next(filter(None, ranked), [])


def _rivals(field: Field, header: Header, by_name: dict[str, Field], taken: set[int], best: list[int]) -> list[int]:
    """`Last` must not be taken in silence because `Exchange Settlement` is not a known heading."""
    pattern = field.rivals
    if not pattern or any({*map(fold, field.ranks[0])} & {*_stems(header.headings[at])} for at in best):
        return []
    unknown = (at for at, heading in enumerate(header.headings) if _stems(heading)[-1] not in by_name)
    return [at for at in unknown if at not in {*taken, *best} and pattern.match(header.headings[at].replace("_", " "))]


def _stems(heading: str) -> tuple[str, ...]:
    """A heading as it is, without its last part, and without its unit."""
    has_unit = len(heading) <= _LONGEST_HEADING and find_units(heading)
    return fold(heading), fold(_split(heading)[0]), fold(without_unit(heading) if has_unit else heading)


def _split(heading: str) -> tuple[str, str]:
    found = len(heading) <= _LONGEST_HEADING and (_BRACKETED.fullmatch(heading) or _TWO_PARTS.fullmatch(heading))
    return (found[1], found[2].strip()) if found else (heading, "")


def _qualifier(header: Header, index: int, by_name: dict[str, Field], name: str) -> str:
    heading, under = header.headings[index], "".join(header.units[index : index + 1]).strip("()[]")
    field = by_name.get(fold(name))
    if under and field and field.understands and field.understands(under):
        return under
    if field and field.shape is Shape.VOLUME and (unit := find_volume_unit(heading)):
        return unit
    stem, qualifier = _split(heading)
    is_one_name = fold(heading) in by_name and fold(qualifier) != ""
    return qualifier if not is_one_name and (fold(stem) in by_name or heading.endswith((")", "]"))) else ""


def _which(field: Field, lead: str, header: Header, places: Sequence[int]) -> Question:
    choices = tuple(Choice(column_of(header, index), f"Column {header.label(index)}") for index in places)
    return Question(Topic.COLUMN, f"{lead} the {field.label.lower()}. Which column holds it?", choices, field.name)
