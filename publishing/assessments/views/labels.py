"""The trade's words for a market's periods and futures months, for pages and forms."""

from collections import Counter
from datetime import date

from assessor.engine.almanac import Almanac
from assessor.engine.errors import EngineError
from assessor.engine.labels import futures_label, labels_on
from assessor.engine.methodology import Methodology
from assessor.markets.rulebook import Rulebook
from publishing.assessments.display import Shown


def labels_of(rules: Methodology, day: date, almanac: Almanac) -> dict[str, str]:
    """By period code and futures symbol. The code stands in where there are no words, or two periods share them."""
    try:
        words = {code: label.delivery for code, label in labels_on(rules, day, almanac).items()}
        months = {symbol: futures_label(symbol, day, almanac) for symbol in rules.reference_months}
    except EngineError:
        words, months = dict.fromkeys(rules.period_codes, ""), {}
    times = Counter(words.values())
    periods = {code: f"{each} ({code})" if each and times[each] > 1 else each or code for code, each in words.items()}
    return months | periods


def labels_in(shown: Shown, almanac: Almanac | None = None) -> dict[str, str]:
    """By the calendar as the working read it."""
    recorded = Almanac.recorded(shown.working.outcome.consulted, otherwise=almanac or Rulebook([]).almanac)
    return labels_of(shown.rules, shown.day.date, recorded)
