"""Which of a market's references a differential is quoted against."""

import re
from collections.abc import Sequence

from assessor.engine.errors import EngineError
from assessor.engine.labels import futures_label
from assessor.engine.methodology import Methodology
from assessor.engine.rolls import futures_month
from assessor.engine.schema.fields import market_of
from assessor.markets.words import tags_of
from deals.messages.reader.asking import Asking
from deals.messages.reader.found import Choice
from deals.messages.reader.levels import futures_meant
from deals.messages.reader.tokens import Delivery, Role, Token
from deals.messages.reader.vocabulary import Vocabulary


def find_reference(
    over: Sequence[Token], rules: Methodology, period: str | None, vocabulary: Vocabulary, asking: Asking
) -> str | None:
    """None where the market's own is meant and no month is named."""
    symbols = rules.reference_months
    if (answer := asking.answer("against").upper()) in symbols:
        return answer
    own = rules.reference(period or rules.period_codes[0])
    if not over and own:
        return None
    fitting = [symbol for symbol in symbols if all(_fits(token, symbol, vocabulary) for token in over)] if over else []
    names_a_month = any(token.delivery for token in over)
    if not names_a_month and _may_be_the_cash_market(over, rules):
        fitting = []
    if own in fitting and not names_a_month:
        return None
    if len(fitting) > 1 and not names_a_month:
        fitting = [symbol for symbol in fitting if symbol.endswith(f".{period or rules.period_codes[0]}")] or fitting
    if len(fitting) == 1:
        return fitting[0]
    choices = (Choice(symbol, _label(symbol, vocabulary)) for symbol in fitting or symbols)
    asking.ask("against", "What is it quoted against?", choices)
    return None


def _may_be_the_cash_market(over: Sequence[Token], rules: Methodology) -> bool:
    """`jet 6 under ULSD` is as often over the place's own diesel as over the futures."""
    is_bare = len(over) == 1 and over[0].role is Role.TERM and futures_meant(over[0]) == "^NYMEX-HO"
    return is_bare and over[0].text in ("ulsd", "diesel") and "ULSD" not in tags_of(rules.code).fitting


def _fits(token: Token, symbol: str, vocabulary: Vocabulary) -> bool:
    if token.delivery and not _is_for_month(symbol, token.delivery, vocabulary):
        return False
    if token.role is Role.REFERENCE:
        return bool(re.search(token.value, symbol))
    if token.term:
        by_tags = any(tags <= tags_of(market_of(symbol)).fitting for tags in token.term.meanings)
        return by_tags or bool((pattern := futures_meant(token)) and re.search(pattern, symbol))
    return token.role is Role.DELIVERY


def _is_for_month(symbol: str, said: Delivery, vocabulary: Vocabulary) -> bool:
    market, _, period = symbol.partition(".")
    try:
        month = futures_month(symbol, vocabulary.day, vocabulary.almanac)
    except EngineError:
        return False
    if month is None and market in vocabulary.markets:
        month = next(
            (each.start for each in vocabulary.timings(market) if each.code == period and each.kind == "month"), None
        )
    return month is not None and month.month == said.month and said.year in (0, month.year)


def _label(symbol: str, vocabulary: Vocabulary) -> str:
    try:
        return futures_label(symbol, vocabulary.day, vocabulary.almanac)
    except EngineError:
        return symbol
