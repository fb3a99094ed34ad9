"""CME's settlement report as fixed-width text. The widths have changed over the years, so the heading gives them."""

import re
from collections.abc import Iterator
from datetime import date
from functools import partial

from assessor.engine.almanac import Almanac
from assessor.engine.errors import EngineError
from assessor.engine.wording import day_name
from assessor.tables.questions import Unreadable
from assessor.tables.table import Table
from deals.references.exchanges.report import Entry, Report, Sort, is_named_month, trade_date

_TITLE = re.compile(
    r"\s*(?P<state>[A-Z -]*)PRICES AS OF +(?P<day>\d+/\d+/\d+)(?: +(?P<hour>\d+):\d\d *(?P<half>[AP]M))?"
)
_HEADING = re.compile(r"\s*STRIKE\s+OPEN\s+HIGH\s+LOW\s+LAST\s+(SETT\w*)")
_FIGURES = re.compile(r"(?:[-+.,'\d]+[AB]?|CAB|UNCH|NEW)(?:\s+|$)")
_OPTION = re.compile(r"\b(?:CALL|PUT)S?\b|\bOPTIONS?\b", re.IGNORECASE)
_CELL = re.compile(r"\S+")

_PLACE, _CELLS = 4, 10  # the settlement comes after open, high, low and last
_SLACK = 2  # characters by which a figure may miss the right edge of its heading
_EARLIEST_HOUR = 6


def recognise(table: Table) -> Report | None:
    if not _TITLE.match(table.content[:400].decode("utf-8", "ignore")):
        return None
    lines = [line.expandtabs() for line in re.split(r"\r\n?|\n", table.content.decode().rstrip())]
    title = next(filter(None, map(_TITLE.match, lines)), None)
    if title is None or not any(map(_HEADING.match, lines[:20])):
        raise Unreadable("This starts as CME's settlement report, but lacks the heading STRIKE, OPEN, HIGH, LOW.")
    day, cautions = _day(title)
    final = "FINAL" in title["state"] and "PRELIM" not in title["state"]
    return Report(
        exchange="CME",
        title="CME's settlement report",
        table=Table(rows=lambda: ((row, [line]) for row, line in enumerate(lines, 1))),
        entries=partial(_entries, lines, day.isoformat()),
        price_heading="SETT",
        preliminary=not final,
        notes=("Its prices are final, from before clearing.",) if final and "PRE-" in title["state"] else (),
        cautions=cautions,
    )


def _day(title: re.Match[str]) -> tuple[date, tuple[str, ...]]:
    """The title has the time at which the report was made, which may be after midnight."""
    try:
        stamped = trade_date(title["day"])
        if title["half"] != "AM" or int(title["hour"]) % 12 >= _EARLIEST_HOUR:
            return stamped, ()
        day = Almanac().previous_open("NYMEX", stamped)
    except (ValueError, EngineError) as error:
        raise Unreadable(f"The date in the first line cannot be used. {error}") from None
    return day, (f"The report was made in the early hours of {day_name(stamped)}, so it is read as {day_name(day)}.",)


def _entries(lines: list[str], day: str) -> Iterator[Entry]:
    code, name, sort, column = "", "", Sort.FILLER, (0, 0)
    for row, line in enumerate(lines, 1):
        label, _, rest = line.strip().partition(" ")
        rest = rest.strip()
        if heading := _HEADING.match(line):
            column = heading.span(1)
        elif label == "TOTAL":
            code, name, sort = "", "", Sort.FUTURE
        elif not label or label == "MTH/" or "PRICES AS OF" in line:
            pass
        elif is_named_month(label) and sort is Sort.FUTURE:
            price, damage = _settlement(line, *column)
            yield Entry(row, [line], sort, code, name, label, day, price, damage=damage)
            continue
        elif is_named_month(label) or (rest and not _FIGURES.sub("", rest)):
            yield Entry(row, [line], Sort.OPTION if sort is Sort.OPTION else Sort.BY_DAY)
            continue
        else:
            code, name = label, rest
            by_day = is_named_month(rest.partition(" ")[0])
            sort = Sort.OPTION if _OPTION.search(rest) else Sort.BY_DAY if by_day else Sort.FUTURE
        yield Entry(row, [line], Sort.FILLER)


def _settlement(line: str, start: int, end: int) -> tuple[str, str]:
    """The cell, and why it cannot be trusted. Other cells may be empty, so counting them is not enough."""
    cells = list(_CELL.finditer(line))[1:]
    if len(cells) == _CELLS:
        return cells[_PLACE][0], ""
    for place, cell in enumerate(cells[: _PLACE + 1]):
        if cell.start() < end and cell.end() > start:
            is_last = cell is cells[-1]
            if cell.end() < end and is_last:
                return cell[0], "The line ends inside its settlement, so the file may be cut short."
            if place == _PLACE or abs(cell.end() - end) <= _SLACK:
                return cell[0], ""
            break
    else:
        if sum(cell.start() < end for cell in cells) <= _PLACE:
            return "", ""
    return "", "The line's figures are not under their headings, so its settlement cannot be told from the others."
