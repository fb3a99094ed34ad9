"""The European Central Bank's euro reference rates, as the bank publishes them."""

import re
from collections.abc import Sequence

from defusedxml import ElementTree

from assessor.tables import limits
from assessor.tables.numbers import NumberCell
from assessor.tables.questions import Unreadable
from assessor.tables.table import Table

_NAMESPACE = "http://www.ecb.int/vocabulary/2002-08-01/eurofxref"
_CURRENCY = re.compile("[A-Z]{3}")


def symbol(currency: str) -> str:
    """Units of the currency per euro."""
    return f"FX-EUR{currency}"


def is_header(headings: Sequence[str]) -> bool:
    """The bank's CSV files, daily and historical, start with these three columns and have only currencies after."""
    return list(headings[:3]) == ["Date", "USD", "JPY"] and all(map(_CURRENCY.fullmatch, filter(None, headings[3:])))


def is_xml(content: bytes) -> bool:
    return _NAMESPACE.encode() in content[:1000]


def xml_table(content: bytes) -> Table:
    """The XML file laid out as the CSV files are, with a row for each day."""
    limits.require_size(len(content))
    try:
        days = ElementTree.fromstring(content).findall(f".//{{{_NAMESPACE}}}Cube[@time]")
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise Unreadable(f"This is not valid XML: {error}.") from None
    rates = [{cube.get("currency", ""): NumberCell(cube.get("rate", "")) for cube in day} for day in days]
    currencies = list(dict.fromkeys(["USD", "JPY", *(currency for day in rates for currency in day)]))
    if not is_header(["Date", *currencies]) or any(
        len(rate) != len(day) for rate, day in zip(rates, days, strict=True)
    ):
        raise Unreadable("Each rate of a day must have its own currency of three letters.")
    rows = [["Date", *currencies]]
    for day, rate in zip(days, rates, strict=True):
        rows.append([day.get("time"), *(rate.get(currency, "") for currency in currencies)])
    return Table(rows=lambda: enumerate(rows, 1))
