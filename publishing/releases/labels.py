"""The trade's names for the periods of published prices."""

from datetime import date

from assessor.engine.errors import EngineError
from assessor.engine.labels import labels_on
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook


def delivery_labels(market: Market, day: date, rulebook: Rulebook) -> dict[str, str]:
    """`Cycle 15` or `Apr`, by period code. A period that has no such name on that day is left out."""
    rules = rulebook.rules_on(market, day)
    if rules is None or rules.is_freeze:
        return {}
    try:
        labels = labels_on(rules, day, rulebook.almanac_on(MarketDay(market, day)))
    except EngineError:  # such as a year of unknown holidays: the prices are still shown, under their codes
        return {}
    return {code: label.delivery for code, label in labels.items() if code and label.delivery}
