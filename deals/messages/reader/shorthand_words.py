"""The words of a line whose shape alone says what they are."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from assessor.engine.inputs import Channel, Flag, Kind, Pricing
from assessor.tables.dates import read_stamp
from assessor.tables.numbers import is_unit, read_number, read_volume

KEYWORDS: dict[str, tuple[str, str]] = {
    **dict.fromkeys(("deal", "done", "trade", "traded", "trades"), ("kind", Kind.DEAL)),
    **dict.fromkeys(("bid", "bids"), ("kind", Kind.BID)),
    **dict.fromkeys(("offer", "offers", "offered", "ask"), ("kind", Kind.OFFER)),
    **dict.fromkeys(("indication", "ind", "mark"), ("kind", Kind.INDICATION)),
    **dict.fromkeys(("fixed", "outright"), ("pricing", Pricing.FIXED)),
    **dict.fromkeys(("diff", "differential"), ("pricing", Pricing.DIFFERENTIAL)),
    **{str(each): ("channel", each) for each in (Channel.PHONE, Channel.CHAT, Channel.EMAIL)},
    "email": ("channel", Channel.EMAIL),
}
FLAGS = {str(flag) for flag in Flag if flag not in (Flag.VOID, Flag.HELD)}
FILLERS = {"@", "at", "for", "x"}

_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?([ap]m)?")
_LIKE_A_PRICE = re.compile(r"^[-+\N{MINUS SIGN}($]|\.")


@dataclass
class Words:
    """`fields` holds text for the form, so nothing is converted before a person has seen it."""

    fields: dict[str, str] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)
    rest: list[str] = field(default_factory=list)  # may still be a market, a period or a party
    unknown: list[str] = field(default_factory=list)
    unregistered: dict[str, str] = field(default_factory=dict)

    def take(self, name: str, value: str, *, typed: str = "") -> None:
        """A second value for a field is not understood, and never replaces the first."""
        if self.fields.setdefault(name, str(value)) != value:
            self.unknown.append(typed or value)


def sort_words(line: str) -> Words:
    words, numbers = Words(), []
    for word in _joined(re.sub(r"\s+/\s+", "/", line.replace("@", " @ ")).split()):
        plain = word.lower()
        if plain in KEYWORDS:
            words.take(*KEYWORDS[plain], typed=word)
        elif plain in FLAGS:
            words.flags.append(plain)
        elif _TIME.fullmatch(plain.replace(" ", "")) and _reads(read_stamp, word):
            words.take("time", word)
        elif _is_volume(plain):
            words.take("volume", word)
        elif _reads(read_number, word) or (_reads(read_volume, word) and not plain[-1].isalpha()):
            numbers.append(word)
        elif plain not in FILLERS:
            words.rest.append(word)
    _place_numbers(numbers, words)
    return words


def _joined(typed: list[str]) -> Iterator[str]:
    """`25 kb` and `2:15 pm` are one word each. A comma after a word is punctuation."""
    words = [word for each in typed if (word := each.rstrip(",;"))]
    while words:
        word = words.pop(0)
        follows = words[0].lower() if words and word[-1].isdigit() else ""
        is_half = follows in ("am", "pm") and ":" in word
        yield f"{word} {words.pop(0)}" if is_half or (is_unit(follows) and _is_volume(f"{word} {follows}")) else word


def _is_volume(word: str) -> bool:
    """A number with a known unit or scale. `87m` is not: it could be a grade, a thousand or a million."""
    suffix = re.sub(r"^[0-9][0-9.,]*\s*", "", word)
    return suffix != word and bool(suffix) and (suffix == "k" or is_unit(suffix)) and _reads(read_volume, word)


def _place_numbers(numbers: list[str], words: Words) -> None:
    """One bare number is the price. Of two, the one with a sign or a point is, if just one has. Else, no guess."""
    priced = [each for each in numbers if _LIKE_A_PRICE.search(each)]
    if len(numbers) == 1:
        words.take("price", numbers[0])
    elif len(numbers) == 2 and len(priced) == 1:
        words.take("price", priced[0])
        words.take("volume", next(each for each in numbers if each not in priced))
    else:
        words.unknown += numbers


def _reads(reader: Callable[[str], object], text: str) -> bool:
    try:
        reader(text)
    except ValueError:
        return False
    return True
