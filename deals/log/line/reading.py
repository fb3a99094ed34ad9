"""The words that name a market, a period or a party. A name counts only if it fits exactly one."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from assessor.engine.inputs import Kind
from deals.log.line.words import Words, sort_words
from deals.sources.models import fold

LONGEST_LINE = 300
LONGEST_NAME = 6  # words


class Register:
    """Each spelling of a party, folded, with its registered name."""

    def __init__(self, spellings: Iterable[tuple[str, str]]) -> None:
        self._names = {fold(spelling): name for spelling, name in spellings}

    def find(self, words: Sequence[str]) -> str:
        """The whole name, or else the start of just one."""
        typed = fold(" ".join(words))
        started = {name for key, name in self._names.items() if len(typed) > 1 and key.startswith(typed)}
        return self._names.get(typed) or (started.pop() if len(started) == 1 else "")


@dataclass(frozen=True)
class Vocabulary:
    markets: Mapping[str, str]  # code to name
    periods: Callable[[str], Sequence[str]]  # of a market, by its code
    companies: Register
    sources: Register


@dataclass(frozen=True)
class Line:
    market: str
    fields: dict[str, str | list[str]]
    unknown: list[str]
    unregistered: dict[str, str] = field(default_factory=dict, compare=False)  # unknown words in a party's place


def read_line(line: str, vocabulary: Vocabulary, *, market: str = "") -> Line:
    """`market` is meant unless the line starts with another."""
    words = sort_words(line[:LONGEST_LINE])
    _take_source(words, vocabulary.sources)
    _take_parties(words, vocabulary.companies)
    market = _take_market(words, vocabulary.markets) or market
    for word in list(words.rest) if market else ():
        if word.upper() in vocabulary.periods(market):
            words.rest.remove(word)
            words.take("period", word.upper(), typed=word)
    side = {Kind.BID.value: "buyer", Kind.OFFER.value: "seller"}.get(words.fields.get("kind", ""))
    if side and side not in words.fields and (party := vocabulary.companies.find(words.rest)):
        words.fields[side], words.rest = party, []
    fields: dict[str, str | list[str]] = {**words.fields, **({"flags": words.flags} if words.flags else {})}
    unknown = [*words.rest, *words.unknown, *filter(None, [line[LONGEST_LINE:].strip()])]
    return Line(market, fields, unknown, words.unregistered)


def _take_source(words: Words, sources: Register) -> None:
    place = next((place for place, word in enumerate(words.rest) if word.lower() == "via"), None)
    if place is not None:
        name, count = _longest(sources, words.rest[place + 1 :])
        if name:
            words.fields["source"] = name
            del words.rest[place : place + 1 + count]


def _take_parties(words: Words, companies: Register) -> None:
    """`buyer/seller`. Either may be blank, and either may run over several words."""
    place = next((place for place, word in enumerate(words.rest) if word.count("/") == 1), None)
    if place is None:
        return
    left, right = words.rest[place].split("/")
    before, after = [*words.rest[:place], left], [right, *words.rest[place + 1 :]]
    buyer, back = _longest(companies, before, from_end=True) if left else ("", 1)
    seller, on = _longest(companies, after) if right else ("", 1)
    words.fields |= {side: name for side, name in (("buyer", buyer), ("seller", seller)) if name}
    for side, typed, name in (("buyer", left, buyer), ("seller", right, seller)):
        if typed and not name:
            words.unknown.append(typed)
            if any(map(str.isalpha, typed)):
                words.unregistered[side] = typed
    words.rest = [*before[:-back], *after[on:]]


def _longest(register: Register, words: Sequence[str], *, from_end: bool = False) -> tuple[str, int]:
    for count in range(min(len(words), LONGEST_NAME), 0, -1):
        if name := register.find(words[-count:] if from_end else words[:count]):
            return name, count
    return "", 1


def _take_market(words: Words, markets: Mapping[str, str]) -> str:
    """By its code, with spaces or hyphens, or else by words of its code and name that fit no other."""
    counts = range(min(len(words.rest), LONGEST_NAME), 0, -1)
    for count in counts:
        code, _, period = "-".join(words.rest[:count]).upper().partition(".")
        if code in markets:
            words.rest[:count] = filter(None, [period])
            return code
    for count in counts:
        typed = _parts(" ".join(words.rest[:count]))
        fitting = [code for code, name in markets.items() if len(typed) > 1 and typed <= _parts(f"{code} {name}")]
        if len(fitting) == 1:
            del words.rest[:count]
            return fitting[0]
    return ""


def _parts(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", text.casefold()))
