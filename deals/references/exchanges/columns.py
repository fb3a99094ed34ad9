"""The layouts that have a row of headings: CME's CSV and clearing files, and ICE's end-of-day file."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice

from assessor.tables.layout import fold
from assessor.tables.table import Table
from deals.references.exchanges.products import Exchange
from deals.references.exchanges.report import Entry, Report, Sort

_Cell = Callable[[str], str]  # from a folded heading; blank if there is no such column

_HEADER_WITHIN = 10
_PRELIMINARY = re.compile(r"prelim|\.e\.csv", re.IGNORECASE)  # in a file's name; CME marks an early file with an e
_NOT_ONE_MONTH = re.compile(
    r"cal|bal|q[1-4]|[1-4]q|summer|winter|week|next|\d\d? [a-z]{3} \d\d$|\w{5} ?- ?\w{5}$", re.I
)


def _cme_csv(row: int, cells: list[str], cell: _Cell) -> Entry:
    if cell("putcall"):
        return Entry(row, cells, Sort.OPTION)
    if cell("contractday").strip("0"):
        return Entry(row, cells, Sort.BY_DAY)
    month = cell("contractyear") + cell("contractmonth").zfill(2)
    code, name = cell("productsymbol"), cell("productdescription")
    return Entry(row, cells, Sort.FUTURE, code, name, month, cell("tradedate"), cell("settle"))


def _cme_clearing(row: int, cells: list[str], cell: _Cell) -> Entry:
    kind, month = cell("sectyp").upper(), cell("mmy")
    if kind.startswith("O") or (kind != "FUT" and cell("strkpx").strip("0.")):
        return Entry(row, cells, Sort.OPTION)
    if kind not in ("", "FUT") or (month.isalnum() and month[6:].strip("0")):
        return Entry(row, cells, Sort.BY_DAY)
    code, product = cell("sym"), cell("id")
    if product and re.fullmatch(r"[FGHJKMNQUVXZ]\d\d?", code.removeprefix(product)):
        code = product
    return Entry(row, cells, Sort.FUTURE, code, "", month, cell("bizdt"), cell("settleprice"), cell("lasttrddt"))


def _ice(row: int, cells: list[str], cell: _Cell) -> Entry:
    kind, strip = cell("contracttype").upper(), cell("strip")
    if kind in ("C", "P"):
        return Entry(row, cells, Sort.OPTION)
    if kind != "F" or _NOT_ONE_MONTH.match(strip):
        return Entry(row, cells, Sort.BY_DAY)
    day, price = cell("tradedate"), cell("settlementprice")
    return Entry(row, cells, Sort.FUTURE, cell("contract"), cell("product"), strip, day, price, cell("expirationdate"))


@dataclass(frozen=True)
class _Layout:
    exchange: Exchange
    title: str
    marks: str  # the folded headings by which it is known, that of the price last
    entry: Callable[[int, list[str], _Cell], Entry]


_LAYOUTS = (
    _Layout("CME", "CME's settlement file", "productsymbol contractmonth contractyear tradedate settle", _cme_csv),
    _Layout("CME", "CME's clearing file", "bizdt sym mmy settleprice", _cme_clearing),
    _Layout("ICE", "ICE's end-of-day file", "tradedate product strip contract contracttype settlementprice", _ice),
)


def recognise(table: Table, file_name: str) -> Report | None:
    for row, cells in islice(table.rows(), _HEADER_WITHIN):
        places = {fold(heading): place for place, heading in enumerate(cells) if heading}
        for layout in _LAYOUTS:
            if places.keys() >= set(marks := layout.marks.split()):
                return Report(
                    exchange=layout.exchange,
                    title=layout.title,
                    table=table,
                    entries=partial(_entries, table, layout, row, places, places[marks[-1]]),
                    headings=tuple(cells),
                    price_heading=cells[places[marks[-1]]],
                    preliminary=bool(_PRELIMINARY.search(file_name)),
                )
    return None


def _entries(table: Table, layout: _Layout, header: int, places: dict[str, int], price: int) -> Iterator[Entry]:
    width, headings = max(places.values()) + 1, []
    for row, cells in table.rows():
        if row == header:
            headings = cells
        if row <= header or cells == headings or sum(map(bool, cells)) < 2:
            yield Entry(row, cells, Sort.FILLER)
            continue
        entry = layout.entry(row, cells, partial(_cell, cells, places))
        if table.separator and len(cells) <= price + 1 and len(cells) < width:
            entry = entry._replace(damage="The row ends early, so the file may be cut short.")
        elif any(cells[width:]):
            entry = entry._replace(damage="The row has more cells than there are headings.")
        elif table.separator == ";":  # as a spreadsheet saves it where the decimal mark is a comma
            entry = entry._replace(price=entry.price.replace(",", "."))
        yield entry


def _cell(cells: list[str], places: dict[str, int], heading: str) -> str:
    place = places.get(heading)
    return cells[place] if place is not None and place < len(cells) else ""
