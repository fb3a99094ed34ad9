"""What every exchange's layout comes down to."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from assessor.engine.wording import MONTHS
from assessor.tables.dates import DateOrder, read_date
from assessor.tables.questions import quoted
from assessor.tables.table import Table
from deals.references.exchanges.products import Exchange

_MONTHS = {name.upper(): number for number, name in enumerate(MONTHS, 1)} | {"JLY": 7}
_NAMED_MONTH = re.compile(r"([A-Z]{3})[- ]?(?:20)?(\d\d)")
_NUMBERED_MONTH = re.compile(r"(20\d\d)(\d\d)(?:00)?")


class Sort(StrEnum):
    FUTURE = "a monthly future"
    OPTION = "an option"
    BY_DAY = "a balance-of-month or other contract that is not for one month"
    FILLER = "a heading, total or blank line"


class Entry(NamedTuple):
    """A row, with its cells as they are written."""

    row: int
    cells: list[str]
    sort: Sort
    code: str = ""
    name: str = ""
    month: str = ""
    day: str = ""
    price: str = ""
    expires: str = ""
    damage: str = ""  # why its price cannot be trusted


@dataclass(frozen=True, kw_only=True)
class Report:
    exchange: Exchange
    title: str  # of the layout
    table: Table
    entries: Callable[[], Iterator[Entry]]
    headings: tuple[str, ...] = ()
    price_heading: str
    preliminary: bool = False
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def is_named_month(text: str) -> bool:
    return bool((found := _NAMED_MONTH.fullmatch(text.upper())) and found[1] in _MONTHS)


def contract_month(text: str) -> date:
    """From `APR26`, `202604` or `4/1/2026`. Raises `ValueError`."""
    with suppress(ValueError, KeyError):
        if found := _NAMED_MONTH.fullmatch(text.upper()):
            return date(2000 + int(found[2]), _MONTHS[found[1]], 1)
        if found := _NUMBERED_MONTH.fullmatch(text):
            return date(int(found[1]), int(found[2]), 1)
        if (day := trade_date(text)).day == 1:
            return day
    raise ValueError(
        f"{quoted(text)} is not a contract month. A spreadsheet may have changed it: use the file as it was downloaded."
    )


def trade_date(text: str) -> date:
    """Both exchanges put the month first. Raises `ValueError`."""
    if re.match(r"\d\d?\.", text):  # a spreadsheet's own way, with the day first
        raise ValueError(f"{quoted(text)} is not a date as the exchange writes it.")
    return read_date(text, DateOrder.MONTH_FIRST)
