"""Finds the longest known phrase at a place in a line, however it is spaced or hyphenated."""

import re
import unicodedata
from functools import lru_cache
from itertools import product
from typing import Generic, TypeVar

Meaning = TypeVar("Meaning")

MOST_WORDS_JOINED = 3
_PIECE = re.compile(r"([^\W\d_]+|\d+(?:[.,]\d+)*|\.\d+|\S)(\.? +|-(?=\w)|['.](?=[^\W\d_])|(?<=\bno)\.(?=\d))?")
_LOOKALIKES = {
    **dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{FIGURE DASH}", "-"),
    **dict.fromkeys("\N{RIGHT SINGLE QUOTATION MARK}\N{LEFT SINGLE QUOTATION MARK}`", "'"),
    "\N{MULTIPLICATION SIGN}": "x",
    "\N{FRACTION SLASH}": "/",
}


def plain(text: str) -> str:
    """In lower case and without accents, letter for letter, so that places in it are places in the text."""
    return text.lower().replace("\t", " ") if text.isascii() else "".join(map(_plain_letter, text))


@lru_cache(maxsize=4096)
def _plain_letter(letter: str) -> str:
    if letter.isspace() or unicodedata.category(letter) == "Cf":
        return " "
    if unicodedata.name(letter, "").startswith("VULGAR"):
        return letter
    return _LOOKALIKES.get(letter) or unicodedata.normalize("NFKD", letter)[0].lower()[0]


class Phrases(Generic[Meaning]):
    def __init__(self) -> None:
        self._meanings: dict[str, Meaning] = {}
        self._beginnings: set[str] = set()

    def add(self, phrase: str, meaning: Meaning, *, joined: bool = False) -> None:
        """The first meaning given to a phrase stays. With `joined`, its words may also run together."""
        pieces = _PIECE.findall(plain(phrase).strip())
        gaps = [(" ", "") if joined else (" ",) for _, gap in pieces[:-1] if gap]
        for chosen in product(*gaps) if len(gaps) < MOST_WORDS_JOINED else [(" ",) * len(gaps)]:
            key, spaces = "", iter(chosen)
            for piece, gap in pieces:
                self._beginnings.add(key := key + piece)
                key += next(spaces, "") if gap else ""
            self._meanings.setdefault(key, meaning)

    def longest(self, line: str, start: int) -> tuple[int, Meaning | None]:
        """Where the phrase ends, and its meaning. `line` is plain."""
        best: tuple[int, Meaning | None] = (start, None)
        key, place = "", start
        while (found := _PIECE.match(line, place)) and (key := key + found[1]) in self._beginnings:
            end = found.end(1)
            if key in self._meanings and not (line[end - 1].isalnum() and line[end : end + 1].isalnum()):
                best = (end, self._meanings[key])
            key, place = key + (" " if found[2] else ""), found.end()
        return best
