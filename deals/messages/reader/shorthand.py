"""An editor's shorthand: one input, with its figures as typed. A name counts only if it fits exactly one."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from assessor.engine.inputs import Kind
from assessor.tables.numbers import is_unit
from deals.messages.reader.shorthand_words import Words, sort_words

LONGEST_LINE = 300
LONGEST_NAME = 6  # words


class Register(Protocol):
    def find(self, words: Sequence[str]) -> str:
        """The registered name that these words stand for, or a blank."""


@dataclass(frozen=True)
class Names:
    """Those that one editor's lines may use."""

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

    @property
    def unexplained(self) -> list[str]:
        return [word for word in self.unknown if word not in self.unregistered.values()]


def read_line(line: str, vocabulary: Names, *, market: str = "") -> Line:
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


def without_names(line: str, names: Names) -> tuple[str, dict[str, str]]:
    """The line less its registered source and `buyer/seller`, and those by field.

    The start of a name may also be a word of the trade, as in `gulf/birch`. Beside `$/mt`, it is no name at all.
    """
    line = re.sub(r"(?<=[^\W\d])\s+/\s+(?=[^\W\d])", "/", line)
    words = Words(rest=[part for word in line.split() for part in re.split(r"(?=[,;]$)", word) if part])
    _take_source(words, names.sources)
    for place in (place for place, word in enumerate(words.rest) if word.count("/") == 1):
        trial = Words(rest=list(words.rest))
        _take_parties_at(place, trial, names.companies)
        if trial.fields and not trial.unknown and not is_unit(words.rest[place].partition("/")[2]):
            return " ".join(trial.rest), words.fields | trial.fields
    return " ".join(words.rest), words.fields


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
    if place is not None:
        _take_parties_at(place, words, companies)


def _take_parties_at(place: int, words: Words, companies: Register) -> None:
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
