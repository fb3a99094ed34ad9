"""A deal sheet's prices, held against their markets' plausible ranges."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import cache

from assessor.engine.doubts import PlausibleRange
from assessor.engine.inputs import Flag, Pricing
from assessor.engine.methodology import Methodology
from assessor.markets.models import Market
from assessor.markets.plausible import plausible_range
from assessor.markets.rulebook import Rulebook
from deals.log.models import Input
from deals.references.queries import in_force

MOST_NAMED = 3


def question(rows: Mapping[int, Input]) -> str:
    """What the uploader has to confirm, if anything. One fault in every row is one question."""
    found = sorted(doubts(rows).items())
    if not found:
        return ""
    named = " ".join(f"Row {row}: {doubt}" for row, doubt in found[:MOST_NAMED])
    return f"Rows whose price is not plausible: {len(found):,}. {named} These prices, and their unit, are right."


def doubts(rows: Mapping[int, Input]) -> dict[int, str]:
    """By the row of the sheet."""
    if not rows:
        return {}
    rulebook = Rulebook({row.market for row in rows.values()})
    span = min(row.day for row in rows.values()), max(row.day for row in rows.values())

    @cache
    def limits(market: Market, day: date) -> tuple[Methodology | None, PlausibleRange | None]:
        rules = rulebook.rules_on(market, day)
        return rules, plausible_range(rules) if rules else None

    @cache
    def settlements(symbol: str) -> dict[date, Decimal | None]:
        return {each.date: each.mean for each in in_force().filter(series__symbol=symbol, date__range=span)}

    found = {}
    for number, row in rows.items():
        rules, bounds = limits(row.market, row.day)
        if rules is None or bounds is None or row.spread_period or Flag.VOID in row.flags:
            continue
        differential = (row.pricing or rules.quoted) == Pricing.DIFFERENTIAL
        over = row.against or rules.reference(row.period or rules.period_codes[0]) if differential else ""
        base = settlements(over).get(row.day) if over else None
        if doubt := bounds.doubt(row.price, differential=differential, base=base):
            found[number] = doubt
    return found
