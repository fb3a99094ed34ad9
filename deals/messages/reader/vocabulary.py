"""All that the reader knows of a desk on one day: its markets, the words for them, and its companies."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Self

from assessor.engine.almanac import Almanac
from assessor.engine.errors import EngineError
from assessor.engine.labels import labels_on
from assessor.engine.methodology import Methodology
from assessor.engine.periods import periods_on
from assessor.markets.words import Facet, Term, tags_of, words
from deals.messages.reader import grammar
from deals.messages.reader.phrases import Phrases, plain
from deals.messages.reader.tokens import Role


@dataclass(frozen=True, slots=True)
class Entry:
    """What a phrase means."""

    role: Role
    value: str = ""
    term: Term | None = None


@dataclass(frozen=True, slots=True)
class Timing:
    """One of a market's periods, on the day."""

    code: str
    kind: str
    label: str
    start: date | None
    end: date | None


class Vocabulary:
    """Make one for a day and use it for every message. Only markets that take inputs are in it."""

    def __init__(self, methodologies: Iterable[Methodology], day: date, almanac: Almanac) -> None:
        self.markets = {rules.code: rules for rules in methodologies if rules.takes_inputs}
        self.day = day
        self.almanac = almanac
        self._timings: dict[str, tuple[Timing, ...]] = {}
        self._by_tag: dict[str, set[str]] = defaultdict(set)
        self._by_word: dict[str, set[str]] = defaultdict(set)
        self._taught: Phrases[Entry] = Phrases()
        self._taught_words: dict[str, str] = {}
        self._companies: Phrases[Entry] = Phrases()
        self._derived: Phrases[Entry] = Phrases()
        for code, rules in self.markets.items():
            self._learn(code, rules.name)

    def with_words(self, markets: Mapping[str, str]) -> Self:
        """With further words for markets, by code. They outrank the catalogue's, and any that were given before."""
        other = copy(self)
        other._taught_words = self._taught_words | {
            said: code for said, code in markets.items() if code in self.markets
        }
        other._taught = Phrases()
        for said, code in reversed(other._taught_words.items()):
            other._taught.add(said, Entry(Role.TERM, code))
        return other

    def with_names(self, names: Iterable[str]) -> Self:
        """With the names of companies. A name's first word stands for it too, unless that word has a meaning."""
        other = copy(self)
        other._companies = Phrases()
        for name in names:
            for said in (name, *name.split()[:1]):
                other._companies.add(said, Entry(Role.NAME))
        return other

    def phrase_at(self, line: str, start: int, *, shorthand: bool) -> tuple[int, Entry | None]:
        tables = (self._taught, *([_shorthand()] if shorthand else []), _shipped(), self._derived, self._companies)
        best: tuple[int, Entry | None] = (start, None)
        for table in tables:
            if (found := table.longest(line, start))[0] > best[0]:
                best = found
        return best

    def fitting(self, terms: Iterable[Term]) -> set[str]:
        """The markets of which all this could be said."""
        codes: set[str] | None = None
        for term in terms:
            fit = set[str]().union(*(self._with_tags(tags) for tags in term.meanings))
            codes = fit if codes is None else codes & fit
        return set(self.markets) if codes is None else codes

    def named_by(self, typed: set[str]) -> set[str]:
        """The markets that have all these words in their code or name."""
        return set.intersection(*(self._by_word.get(word, set()) for word in typed)) if typed else set()

    def timings(self, code: str) -> tuple[Timing, ...]:
        if code not in self._timings:
            self._timings[code] = self._work_out_timings(self.markets[code])
        return self._timings[code]

    def _with_tags(self, tags: Iterable[str]) -> set[str]:
        return set.intersection(*(self._by_tag.get(tag, set()) for tag in tags))

    def _learn(self, code: str, name: str) -> None:
        tagged = tags_of(code)
        for tag in tagged.fitting:
            self._by_tag[tag].add(code)
        for word in words_in(f"{code} {name}"):
            self._by_word[word].add(code)
        self._derived.add(name, Entry(Role.TERM, code))
        for term in terms_naming(code):
            (part,) = term.meanings[0]
            if part not in words().facets and not part.isdecimal():
                self._derived.add(part, Entry(Role.TERM, term=Term(term.facet, term.meanings)))

    def _work_out_timings(self, rules: Methodology) -> tuple[Timing, ...]:
        try:
            labels = labels_on(rules, self.day, self.almanac)
            periods = periods_on(rules, self.day, self.almanac)
        except EngineError:  # a calendar does not reach this day, so periods are known only by their codes
            return tuple(Timing(rule.code, rule.kind, rule.code, None, None) for rule in rules.periods)
        return tuple(
            Timing(period.code, rule.kind, labels[period.code].delivery, period.start, period.end)
            for rule, period in zip(rules.periods, periods, strict=True)
        )


def words_in(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", plain(text)))


@cache
def terms_naming(code: str) -> tuple[Term, ...]:
    """A market's code as the terms that it is made of. A part that the catalogue lacks is a place if it leads."""
    parts = tags_of(code).parts
    usual = [Facet.PLACE if place == 0 and len(parts) > 1 else Facet.PRODUCT for place in range(len(parts))]
    return tuple(
        Term(words().facets.get(part, facet), (frozenset({part}),), code)
        for part, facet in zip(parts, usual, strict=True)
    )


@cache
def _shipped() -> Phrases[Entry]:
    phrases: Phrases[Entry] = Phrases()
    for spelling, pattern in words().references.items():
        phrases.add(spelling, Entry(Role.REFERENCE, pattern))
    for spelling, term in words().terms.items():
        phrases.add(spelling, Entry(Role.TERM, term=term))
    for spelling, role, value in grammar.common_words():
        phrases.add(spelling, Entry(role, value))
    for spelling, term in words().terms.items():
        phrases.add(spelling, Entry(Role.TERM, term=term), joined=True)
    return phrases


@cache
def _shorthand() -> Phrases[Entry]:
    phrases: Phrases[Entry] = Phrases()
    for spelling, role, value in grammar.shorthand_words():
        phrases.add(spelling, Entry(role, value))
    return phrases
