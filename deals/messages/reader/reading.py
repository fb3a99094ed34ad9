"""Reads a message line by line."""

import re
from collections.abc import Iterator
from dataclasses import replace
from types import MappingProxyType

from deals.messages.reader.chatter import doubt_from_neighbours, is_input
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
MOST_CHARACTERS = 40_000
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
        tokens = scan(line, offset, vocabulary, shorthand=shorthand)
        budget -= len(line) + len(having(tokens, Role.AMOUNT)) ** 2  # each number is weighed against the others
        if budget < 0 or len(found) >= MOST_INPUTS:
            return (*found, _too_long(offset))
        tokens = find_parties(join_levels(settle_numerals(tokens, vocabulary)), text, shorthand=shorthand)
        statements = statements_in(tokens, shorthand=shorthand)
        if not statements:
            heading, above = under_heading(heading, tokens, vocabulary), None
            continue
        context = above if above and not having(tokens, Role.TERM) else heading
        before = len(found)
        for statement in statements:
            if not context.terms and proposer.usual:
                _try_period_codes(statement, proposer)
            context = within(context, statement, vocabulary)
            if shorthand or is_input(statement, context, has_usual=bool(proposer.usual)):
                doubt = doubt_from_neighbours(statement, statements)
                for side in range(len(statement.price.amounts)):
                    found.append(proposer.propose(statement, context, side, answers.get(len(found), {}), doubt))
        above = context if len(found) > before else None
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


def _too_long(offset: int) -> Found:
    text = "The message is too long to read beyond here. Paste the rest as a message of its own, and dismiss this."
    return Found(questions=(Question(field="market", text=text),), marks={"price": ((offset, offset + 1),)})
