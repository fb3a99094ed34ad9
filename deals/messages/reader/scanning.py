"""Cuts a line into tokens. At each place the longest phrase or shape wins."""

import re
from collections.abc import Iterator

from assessor.markets.words import words
from deals.messages.reader.phrases import plain
from deals.messages.reader.shapes import shape_at
from deals.messages.reader.tokens import Delivery, Role, Token
from deals.messages.reader.vocabulary import Vocabulary, terms_naming, words_in

LONGEST_NAME = 6  # words

_NEXT = re.compile(r"[^\s*_\"~•·]")
_BULLET = re.compile(r"\s*(?:\d{1,2}[.)]|[-*>])\s+(?=\D)")
_WORD = re.compile(r"[^\W_]+(?:['&.][^\W_]+)*")
_CODE = re.compile(r"(?P<code>[a-z][a-z\d]*(?:-[a-z\d]+)*)(?:\.(?P<period>[a-z][a-z\d]*))?(?![\w.]\d)")
_WITH_VINTAGE = re.compile(r"(?:kau|cca|rggi|wca)(?=2\d\b)")
_RIN_CODES = {"c": "d3", "b": "d4", "a": "d5", "e": "d6"}
_RIN_LETTER = re.compile(r"\b[abce](?=2\d rins?\b)")  # B26 RINs; B24 alone is a blend
_BREAKS = {**dict.fromkeys(",()[]=", ","), **dict.fromkeys(".;!|", "."), ":": ":", "?": "?"}


def scan(typed: str, offset: int, vocabulary: Vocabulary, *, shorthand: bool) -> list[Token]:
    """`offset` is where the line begins in its message."""
    line = plain(typed)
    tokens = _leading_market(line, vocabulary) if shorthand else []
    bullet = None if shorthand else _BULLET.match(line)
    place = tokens[-1].end if tokens else bullet.end() if bullet else 0
    while found := _NEXT.search(line, place):
        start = found.start()
        step = _by_code(line, start, vocabulary) or list(_at(line, start, vocabulary, shorthand))
        tokens += step
        place = step[-1].end if step else start + 1
    for token in tokens:
        token.start += offset
        token.end += offset
    return tokens


def _at(line: str, start: int, vocabulary: Vocabulary, shorthand: bool) -> Iterator[Token]:
    letter = line[start]
    if letter == "-" and line[start - 1 : start].isdigit() and not line[start + 1 : start + 2].isalpha():
        yield Token(Role.LINK, start, start + 1, "-", "-")  # 862-868
        return
    if _RIN_LETTER.match(line, start):
        yield Token(Role.TERM, start, start + 1, letter, term=words().terms[_RIN_CODES[letter]])
        return
    end, entry = vocabulary.phrase_at(_cut_before_vintage(line, start), start, shorthand=shorthand)
    shape = shape_at(line, start, vocabulary.day)
    if shape and (shape.end > end or (shape.end == end and (shape.role is Role.KIND or _is_numeral(shape)))):
        shape.term = entry.term if entry and shape.end == end else None
        yield shape
    elif entry and entry.role is Role.TERM and not entry.term:
        yield from _naming(entry.value, line, start, end)
    elif entry:
        delivery = Delivery(code=entry.value) if entry.role is Role.DELIVERY else None
        yield Token(entry.role, start, end, line[start:end], entry.value, entry.term, delivery=delivery)
    elif letter == "x" and line[start + 1 : start + 2].isdigit():
        yield Token(Role.LINK, start, start + 1, "x", "x")
    elif word := _WORD.match(line, start):
        yield Token(Role.UNKNOWN, start, word.end(), word[0])
    elif letter in _BREAKS:
        yield Token(Role.BREAK, start, start + 1, letter, _BREAKS[letter])


def _cut_before_vintage(line: str, start: int) -> str:
    found = _WITH_VINTAGE.match(line, start)
    return line[: found.end()] if found else line


def _is_numeral(token: Token) -> bool:
    """A grade such as 62 or 380 is taken for a number, until its neighbours say otherwise."""
    return token.text.replace(".", "").isdecimal()


def _by_code(line: str, start: int, vocabulary: Vocabulary) -> list[Token]:
    found = _CODE.match(line, start)
    code = found["code"].upper() if found else ""
    if not found or code not in vocabulary.markets or not ("-" in code or found["period"]):
        return []
    tokens = list(_naming(code, line, start, found.end("code")))
    if found["period"] and found["period"].upper() in vocabulary.markets[code].period_codes:
        delivery = Delivery(code=found["period"].upper())
        tokens.append(Token(Role.DELIVERY, *found.span("period"), found["period"], delivery=delivery))
    return tokens


def _naming(code: str, line: str, start: int, end: int) -> Iterator[Token]:
    return (Token(Role.TERM, start, end, line[start:end], term=term) for term in terms_naming(code))


def _leading_market(line: str, vocabulary: Vocabulary) -> list[Token]:
    """An editor may begin with a code in spaces, or with any words of a code and name that fit no other market."""
    typed = list(re.finditer(r"[^\s,;]+", line))[:LONGEST_NAME]
    beginnings = [line[: word.end()] for word in reversed(typed)]
    for said in beginnings:
        code, dot, period = "-".join(said.replace(",", " ").split()).upper().partition(".")
        if code in vocabulary.markets:
            return list(_naming(code, line, typed[0].start(), len(said) - len(dot + period)))
    for said in beginnings:
        may_end_in_price = re.search(r" [-+$.]?[\d.]+$", said)
        if not may_end_in_price and len(parts := words_in(said)) > 1 and len(codes := vocabulary.named_by(parts)) == 1:
            return list(_naming(codes.pop(), line, typed[0].start(), len(said)))
    return []
