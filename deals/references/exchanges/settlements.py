"""What is read from an exchange's file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from assessor.engine.prices import KnownPrice
from assessor.engine.wording import day_name
from deals.references.sheet_rows import PriceRow
from deals.sheets.fates import Reading

_FIRST_ROW = 1  # stands for a price that has no row, so that it can be set aside like any other


@dataclass(frozen=True, slots=True, kw_only=True)
class SettlementRow(PriceRow):
    contract: str  # such as `RB Apr 2026`


class Expired(NamedTuple):
    """A month of a strip that no longer trades, and so is not in the file."""

    symbol: str
    day: date
    contract: str
    last_day: date
    held_by: tuple[tuple[str, date], ...]  # the series and days that may have its final settlement


@dataclass(slots=True, kw_only=True)
class Settlements(Reading[PriceRow]):
    """`notes` counts the rows that were skipped."""

    preliminary: bool = False
    cautions: list[str] = field(default_factory=list)  # what a person should see before the prices are used
    expired: list[Expired] = field(default_factory=list)


def add_expired(reading: Settlements, final_value: Callable[[str, date], Decimal | None]) -> None:
    """An expired month keeps its final settlement, which `final_value` may have from an earlier day."""
    if not reading.rows or any(each.row == _FIRST_ROW for each in reading.left_out):
        return
    for symbol, day, contract, last_day, held_by in reading.expired:
        if final_value(symbol, day) is not None:
            continue
        value = next((found for each in held_by if (found := final_value(*each)) is not None), None)
        ended = f"{contract} expired on {day_name(last_day)}"
        if value is None:
            note = f"{ended}, and that day's settlement is not known, so {symbol} gets no value."
        else:
            note = f"{ended}, so {symbol} keeps that day's settlement, {value}."
            price = KnownPrice(symbol=symbol, date=day, low=value, high=value, mean=value)
            reading.rows.insert(0, SettlementRow(row=_FIRST_ROW, prices=(price,), contract=f"{contract}, expired"))
        reading.notes = tuple(dict.fromkeys((*reading.notes, note)))
