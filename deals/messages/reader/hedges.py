"""Words that take back what their neighbours seem to say: `not confidential`, `above 71`, `the 70s`."""

import re
from dataclasses import replace

from deals.messages.reader.tokens import Role, Token, at

_DENIALS = ("not", "isn't", "isnt", "no longer", "non", "previously")
_ARTICLES = ("the", "a", "an", "our", "your", "my")
_CHANGE = re.compile(r"(?:from|on|since|vs\.?|versus) (?:yesterday|yday|last week)")
_OTHER_PRICES = ("last", "that", "previous", "prior", "last at", "last seen")


def weigh_hedges(tokens: list[Token]) -> None:
    for place, token in enumerate(tokens):
        if token.role is Role.FLAG:
            _drop_if_denied(tokens, place)
        elif token.role is Role.AMOUNT and (doubt := _doubt(tokens, place)):
            token.amounts = tuple(replace(amount, doubt=amount.doubt or doubt) for amount in token.amounts)


def _drop_if_denied(tokens: list[Token], place: int) -> None:
    denial = at(tokens, place - 1 - (at(tokens, place - 1).text in (*_ARTICLES, "-")))
    if denial.text in _DENIALS:
        denial.role = tokens[place].role = Role.FILLER


def _doubt(tokens: list[Token], place: int) -> str:
    before = at(tokens, place - 1)
    if before.role is Role.SIDE and before.text != "back":
        return f"It is only said to be {before.text} this."
    if re.fullmatch(r"\$?\d+0s", tokens[place].text):
        return "It is a rough level."
    if _CHANGE.match(at(tokens, place + 1).text) and at(tokens, place + 2).role is not Role.AMOUNT:
        return "It may be the day's change."
    if at(tokens, place + 1).is_a(Role.LINK, "side") and not tokens[place].over and _is_a_price(tokens, place + 2):
        return "It may be measured from another price."
    return ""


def _is_a_price(tokens: list[Token], place: int) -> bool:
    """`1 over the bid` is measured from one, and `1 over bid` is a bid."""
    has_article = at(tokens, place).text in _ARTICLES
    word = at(tokens, place + has_article)
    return word.text in _OTHER_PRICES or (has_article and (word.role is Role.KIND or word.text in ("close", "market")))
