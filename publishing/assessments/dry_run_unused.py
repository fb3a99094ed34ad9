"""What was supplied to a dry run and is in none of its prices, with why."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from difflib import get_close_matches

from assessor.engine.prices import KnownPrice
from assessor.engine.wording import counted, listed
from deals.log.sheet_rows import InputRow
from publishing.assessments.dry_run import DryRun

_MOST_NAMED = 12
_MOST_SYMBOLS = 8
_MOST_MONTHS = 2
_MONTH = re.compile(r"\.M\d+$")


def unused_prices(run: DryRun, supplied: Sequence[KnownPrice]) -> Iterator[str]:
    """A sentence for each reason, the rarest first: it is the likeliest to be a surprise."""
    found: dict[str, dict[str, list[date]]] = defaultdict(lambda: defaultdict(list))
    for price in supplied:
        if why := run.why_unused(price):
            found[why][price.symbol].append(price.date)
    counts = {why: sum(map(len, by_symbol.values())) for why, by_symbol in found.items()}
    for why in sorted(found, key=lambda why: (counts[why], why)):
        named = list(_named(found[why]))
        if len(named) > _MOST_SYMBOLS + 1:
            named[_MOST_SYMBOLS:] = [f"and {counted(len(named) - _MOST_SYMBOLS, 'more symbol')}"]
        yield f"{counted(counts[why], 'supplied price')} not used, as {why}: {'; '.join(named)}."
    given = {price.symbol for price in supplied}
    for wanted in sorted(run.symbols_missed - given):
        if near := get_close_matches(wanted, given - run.symbols_read, n=1, cutoff=0.8):
            yield f"{wanted} is needed and was not supplied. {near[0]} was, and nothing reads it."


def unused_inputs(run: DryRun, rows: Sequence[InputRow]) -> Iterator[str]:
    found: dict[str, list[str]] = defaultdict(list)
    for row in rows:
        if row.row not in run.rows_read:
            found[run.why_unread(row)].append(str(row.row))
    if found:
        yield f"Not assessed, being of other markets or days: {sum(map(len, found.values()))} of {len(rows)} inputs."
    for why, numbers in found.items():
        more = [f"{len(numbers) - _MOST_NAMED:,} more"] if len(numbers) > _MOST_NAMED else []
        which = listed(numbers[:_MOST_NAMED] + more)
        yield f"Not assessed, as {why}: {'row' if len(numbers) == 1 else 'rows'} {which}."


def _named(days_of: dict[str, list[date]]) -> Iterator[str]:
    """The months of a future are counted, since an exchange's file has dozens."""
    families: dict[tuple[str, str], list[str]] = defaultdict(list)
    for symbol, days in sorted(days_of.items()):
        families[_MONTH.sub("", symbol), _days(days)].append(symbol)
    for (family, when), symbols in families.items():
        for name in symbols if len(symbols) <= _MOST_MONTHS else [f"{len(symbols)} months of {family}"]:
            yield f"{name} {when}"


def _days(days: list[date]) -> str:
    if len(days) > _MOST_NAMED:
        return f"on {len(days):,} days from {min(days)} to {max(days)}"
    return f"on {listed(map(str, sorted(days)))}"
