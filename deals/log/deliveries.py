"""Inputs' periods in the trade's words."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from assessor.engine.errors import EngineError
from assessor.engine.labels import labels_on
from assessor.markets.rulebook import MarketDay, Rulebook
from deals.log.models import Input


def deliveries(rows: Sequence[Input]) -> list[str]:
    """One for each input, in order. It is blank where the day's rules cannot say."""
    dated = [row for row in rows if row.period]
    rulebook = Rulebook(row.market for row in dated)
    labels: dict[tuple[int, date, str], str] = {}
    for day in {MarketDay(row.market, row.day) for row in dated}:
        if rules := rulebook.rules_on(day.market, day.date):
            with suppress(EngineError):
                found = labels_on(rules, day.date, rulebook.almanac_on(day))
                labels |= {(day.market.pk, day.date, code): label.delivery for code, label in found.items()}
    return [labels.get((row.market_id, row.day, row.period), "") for row in rows]
