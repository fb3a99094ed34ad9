"""A fault that many rows share is said once."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from assessor.tables.questions import Choice, Question, Topic, Undecided
from deals.sheets.fates import Bad, Problem
from deals.sheets.matching import column_of
from deals.sheets.sheet import Sheet

MOST_MENDED_BY_HAND = 10
_FEWEST_TO_GROUP = 3
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|-?\d[\d.,:-]*|\b(Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day\b""")


def grouped(problems: Iterable[Problem]) -> list[list[Problem]]:
    """Those of one column whose causes differ only in the values that they quote."""
    groups: dict[tuple[str, str], list[Problem]] = defaultdict(list)
    for problem in problems:
        groups[problem.field, _PARTICULARS.sub("", problem.cause)].append(problem)
    return list(groups.values())


def in_brief(problems: Iterable[Problem]) -> Iterator[str]:
    """A line for each problem, or one for all of a kind."""
    for group in grouped(problems):
        if len(group) < _FEWEST_TO_GROUP:
            yield from map(str, group)
        else:
            others = ", ".join(str(each.row) for each in group[1:11]) + (", ..." if len(group) > 11 else "")
            yield f"{group[0]} {len(group) - 1:,} more rows have this fault: {others}"


def common_fault(bad: Sequence[Bad]) -> str:
    """The fault that all these rows have, if they are many."""
    return _said(group) if (group := _common(bad)) else ""


def ask_about_a_common_fault(sheet: Sheet, bad: Sequence[Bad]) -> None:
    """For a file without one good row. Raises `Undecided` if the fault lies with the file or the mapping."""
    group = _common(bad)
    field = next((each for each in sheet.fields if group and each.name == group[0].field), None)
    if not group or (field and field.is_mended_by_name):
        return
    header = sheet.match.header
    others = sheet.match.unused if field else ()
    choices = tuple(Choice(column_of(header, index), f"Column {header.label(index)}") for index in others)
    advice = (
        f"Does another column hold the {field.label.lower()}?" if field and choices else "Mend the file or the mapping."
    )
    raise Undecided(Question(Topic.COLUMN, f"{_said(group)} {advice}", choices, field.name if field else ""))


def _common(bad: Sequence[Bad]) -> list[Problem]:
    groups = grouped(problem for row in bad for problem in row.problems) if len(bad) > MOST_MENDED_BY_HAND else []
    return next((group for group in groups if len(group) == len(bad)), [])


def _said(group: list[Problem]) -> str:
    return f"All {len(group):,} rows have the same fault. The first is {group[0]}"
