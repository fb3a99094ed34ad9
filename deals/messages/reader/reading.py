"""Reads a message line by line, and decides which of its numbers are prices at all."""

import re
from collections.abc import Iterator
from dataclasses import replace
from types import MappingProxyType

from deals.messages.reader.context import Context, under_heading, within
from deals.messages.reader.found import Answers, Found, Question
from deals.messages.reader.levels import join_levels
from deals.messages.reader.numerals import settle_numerals
from deals.messages.reader.parties import find_parties
from deals.messages.reader.proposing import Proposer
from deals.messages.reader.scanning import scan
from deals.messages.reader.statements import Statement, statements_in
from deals.messages.reader.tokens import Role, Token, having, terms_of
from deals.messages.reader.vocabulary import Vocabulary, terms_naming

LONGEST_LINE = 600  # characters; a longer one is read sentence by sentence
MOST_CHARACTERS = 40_000  # not counting white space
MOST_INPUTS = 1000

_LINE = re.compile(r"\S[^\n\r\x0b\x0c\x85\u2028\u2029]*")
_NO_ANSWERS: Answers = MappingProxyType({})


def read(
    text: str,
    vocabulary: Vocabulary,
    *,
    market: str = "",
    subject: str = "",
    answers: Answers = _NO_ANSWERS,
    shorthand: bool = False,
) -> tuple[Found, ...]:
    """The inputs in a message, in its order.

    `market` is meant unless the text names another. `answers` settle questions, and never change the number or order
    of the inputs. With `shorthand` the text is an editor's own entry: figures stand as typed, and no kind is a deal.
    """
    proposer = Proposer(text, vocabulary, market if market in vocabulary.markets else "", shorthand)
    heading = _from_subject(subject, vocabulary)
    found: list[Found] = []
    above: Context | None = None
    budget = MOST_CHARACTERS
    for offset, line in _lines(text):
        budget -= len(line)
        if budget < 0 or len(found) >= MOST_INPUTS:
            return (*found, _too_long(offset))
        tokens = _tokens(line, offset, proposer)
        statements = statements_in(tokens, shorthand=shorthand)
        if not statements:
            heading, above = under_heading(heading, tokens, vocabulary), None
            continue
        context = above if above and not having(tokens, Role.TERM) else heading
        previous: Statement | None = None
        for statement in statements:
            if not context.terms and proposer.usual:
                _try_period_codes(statement, proposer)
            context = within(context, statement, vocabulary)
            if _is_input(statement, context, previous, proposer):
                doubt = _doubt(statement, statements)
                for side in range(len(statement.price.amounts)):
                    found.append(proposer.propose(statement, context, side, answers.get(len(found), {}), doubt))
                previous = statement
        above = context if previous and not proposer.usual else None
    return tuple(found)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for found in _LINE.finditer(text):
        start, end = found.start(), found.start() + len(found[0].rstrip())
        while end - start > LONGEST_LINE:
            limit = start + LONGEST_LINE
            cuts = (text.rfind(mark, start + 1, limit) for mark in (". ", "; ", ", ", " "))
            cut = next((place + 1 for place in cuts if place > 0), limit)
            yield start, text[start:cut]
            start = cut
        yield start, text[start:end]


def _tokens(line: str, offset: int, proposer: Proposer) -> list[Token]:
    tokens = scan(line, offset, proposer.vocabulary, shorthand=proposer.shorthand)
    tokens = join_levels(settle_numerals(tokens, proposer.vocabulary))
    return find_parties(tokens, proposer.text, shorthand=proposer.shorthand)


def _from_subject(subject: str, vocabulary: Vocabulary) -> Context:
    """Its places count up to zero, so that none is taken for a place in the text."""
    line = re.sub(r"^(?:\s*(?:re|fwd?):)+", "", subject[:LONGEST_LINE], flags=re.IGNORECASE)
    tokens = settle_numerals(scan(line, -len(line) - 1, vocabulary, shorthand=False), vocabulary)
    context = under_heading(Context(), tokens, vocabulary, is_subject=True)
    return context if vocabulary.fitting(terms_of(context.terms)) else replace(context, terms=())


def _try_period_codes(statement: Statement, proposer: Proposer) -> None:
    """With no market in the text, `c2` is still the second cycle of the market that is meant."""
    terms = [Token(Role.TERM, -1, -1, "", term=term) for term in terms_naming(proposer.usual)]
    within(Context(tuple(terms)), statement, proposer.vocabulary)


def _is_input(statement: Statement, context: Context, previous: Statement | None, proposer: Proposer) -> bool:
    if proposer.shorthand:
        return True
    vetoes = statement.having(Role.VETO) or having(context.others, Role.VETO)
    is_today = any(token.text.startswith("today") for token in statement.tokens) and not having(
        statement.tokens, Role.VETO
    )
    if statement.asked or (vetoes and not is_today and not statement.having(Role.WARNING)):
        return False
    price = statement.price
    amount = price.amounts[0]
    has_kind = bool(statement.having(Role.KIND) or having(context.others, Role.KIND))
    has_volume = bool(statement.having(Role.VOLUME))
    unknown = len(having(statement.tokens, Role.UNKNOWN))
    names_a_market = bool(having(statement.tokens, Role.TERM))
    is_quote = len(price.amounts) > 1
    if amount.per == "%" and not (has_kind and names_a_market):
        return False
    if not amount.is_bare:
        looks_priced = bool(amount.sign or amount.per or amount.cents) or is_quote
        has_market = bool(context.terms or proposer.usual)
        return (
            has_kind
            or has_volume
            or (looks_priced and (has_market or bool(amount.places or amount.per)))
            or (has_market and (not unknown or (names_a_market and bool(amount.places))))
        )
    if has_kind and (has_volume or names_a_market):
        return True
    if has_kind or has_volume or is_quote:
        return bool(
            context.terms
            or proposer.usual
            or (has_kind and amount.size >= 20)
            or has_volume
            or (is_quote and amount.is_near(price.amounts[1]) and amount.size > 31)
        ) and (not unknown or names_a_market or amount.size >= 20)
    fillers = len(having(statement.tokens, Role.FILLER))
    return (
        not unknown
        and fillers < 3
        and (
            (
                any(token.is_product for token in context.terms)
                and (names_a_market or previous is not None or not fillers)
            )
            or (bool(proposer.usual) and len(statement.tokens) == 1)
        )
    )


def _doubt(statement: Statement, statements: list[Statement]) -> str:
    """Two numbers with nothing to tell them apart may not both be prices."""
    place = next(n for n, each in enumerate(statements) if each is statement)
    for earlier, later in zip(
        statements[max(place - 1, 0) :], statements[max(place - 1, 0) + 1 : place + 2], strict=False
    ):
        is_own = any(having(later.tokens, role) for role in (Role.TERM, Role.DELIVERY))
        has_kinds = having(earlier.tokens, Role.KIND) and having(later.tokens, Role.KIND)
        is_near = earlier.price.amounts[0].is_near(later.price.amounts[0])
        is_apart = (
            later.opener
            or having(later.tokens, Role.KIND)
            or (having(later.tokens, Role.VOLUME) and having(earlier.tokens, Role.VOLUME))
        )
        if not is_own and not has_kinds and not (is_near and is_apart) and (later is statement or not later.opener):
            return "There is another number beside it."
    return ""


def _too_long(offset: int) -> Found:
    text = "The message is too long to read beyond here. Paste the rest as a message of its own, and dismiss this."
    return Found(questions=(Question(field="market", text=text),), marks={"price": ((offset, offset + 1),)})
