"""Whether a price is a deal, a bid, an offer or an indication."""

from assessor.engine.inputs import Kind
from deals.messages.reader import grammar
from deals.messages.reader.asking import Asking
from deals.messages.reader.found import Choice
from deals.messages.reader.levels import PAIR
from deals.messages.reader.tokens import Token

_WARNINGS = {
    grammar.CANCELLED: "It may have been cancelled or withdrawn. If so, dismiss this and check the deal log.",
    grammar.CORRECTED: "It may correct an earlier message. If so, dismiss this and amend the input.",
    grammar.PAST: "It may be another day's business.",
}


def find_kind(
    words: list[Token], price: Token, side: int, warnings: set[str], asking: Asking, *, unsaid: Kind | None
) -> Kind | None:
    """`side` is 0, or 1 for the second price of a pair. `unsaid` is meant where no word says."""
    if asking.answer("kind") in list(Kind):
        return Kind(asking.answer("kind"))
    likely = _likely(words, price, side, unsaid)
    warning = next((text for name, text in _WARNINGS.items() if name in warnings), "")
    if len(likely) == 1 and not warning:
        return likely[0]
    choices = (Choice(kind.value, kind.value.capitalize()) for kind in dict.fromkeys([*likely, *Kind]))
    asking.ask("kind", f"Is it a deal, a bid, an offer or an indication? {warning}".strip(), choices)
    return None


def _likely(words: list[Token], price: Token, side: int, unsaid: Kind | None) -> list[Kind]:
    said = {token.value for token in words}
    kinds = list(dict.fromkeys(grammar.KINDS[token.value] for token in words if token.value in grammar.KINDS))
    if len(price.amounts) == 1:
        if said & {grammar.HIT, grammar.LIFTED}:
            return [Kind.DEAL]
        return kinds or ([unsaid] if unsaid and not said else [])
    quote = (Kind.BID, Kind.OFFER)[side]
    is_two_way = grammar.TWO_WAY in said or kinds == [Kind.BID, Kind.OFFER]
    if price.amounts[0].value >= price.amounts[1].value:
        return []
    if (is_two_way and Kind.DEAL not in kinds) or (price.value == PAIR and not kinds):
        return [quote]
    if kinds == [Kind.INDICATION] and price.value != PAIR:
        return kinds
    return list(dict.fromkeys([*kinds, quote, Kind.INDICATION, Kind.DEAL]))
