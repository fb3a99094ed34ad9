"""Telling an exchange's file from any other."""

import re
from dataclasses import replace

from assessor.engine.wording import listed
from assessor.tables.files import File, open_tables
from assessor.tables.layout import fold
from assessor.tables.questions import Undecided, Unreadable, quoted
from deals.references.exchanges import cme_text, columns
from deals.references.exchanges.report import Report
from deals.sheets.mapping import Mapping

_NO_FILE = re.compile(rb"\A\W*<.*(?:No Files Available|Settlement_Reports|ICE SSO)", re.DOTALL | re.IGNORECASE)


def open_report(file: File, mapping: Mapping) -> Report | None:
    """None too if the mapping picks the file's columns for itself."""
    if _NO_FILE.match(file.content[:5000]):
        raise Unreadable(
            "This is a web page, not a settlement file. ICE serves one for a day that has no file, and when you are "
            "not signed in. Check the date, and download it again."
        )
    try:
        tables = open_tables(file, encoding=mapping.encoding, separator=mapping.separator)
    except (Undecided, Unreadable):
        return None
    named = [table for table in tables if table.name == mapping.worksheet] or tables
    found = [report for table in named if (report := cme_text.recognise(table) or columns.recognise(table, file.name))]
    if not found or _is_mapped(found[0], mapping):
        return None
    if len(found) > 1:
        names = listed(quoted(report.table.name) for report in found)
        return replace(found[0], cautions=(f"The worksheets {names} have settlements, and only the first was read.",))
    return found[0]


def refuse_settlements(file: File, mapping: Mapping | None = None) -> None:
    """For a reader of something else. Raises `Unreadable`."""
    if report := open_report(file, mapping or Mapping()):
        raise Unreadable(
            f"This is {report.title}. Load it under Reference prices, or give it to a dry run with --prices."
        )


def _is_mapped(report: Report, mapping: Mapping) -> bool:
    """A dry run has one mapping for all its price files, so this one may be meant for another."""
    headings = set(map(fold, report.headings))
    rules = (rule.column for rule in mapping.leave_out if rule.column)
    named = [*mapping.columns.values(), *(each.column for each in mapping.series), *rules]
    return bool(headings and named) and all(isinstance(each, int) or fold(each) in headings for each in named)
