"""What it means for a text to hold a word, a number or a phrase. Search, its marks and keywords all ask here.

A text is cut into runs of letters and numbers, as the index `WORDS` cuts it. So `-12.50/-11.75` holds two prices.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

_PIECE = re.compile(r"(?:(?<![^\W_])(?P<sign>[-+\u2212\u2013]))?(?P<number>[0-9]+(?:\.[0-9]+)?)|[^\W0-9_]+")
_TYPED = re.compile(r'["“”]([^"“”]*)["“”]?|([^\s"“”]+)')
_MINUS, _PLUS = "(?:[-\u2212\u2013] ?|minus )", r"(?:\+ ?|plus )"


@dataclass(frozen=True)
class Piece:
    text: str
    is_number: bool
    sign: str  # as a pattern


@dataclass(frozen=True)
class Term:
    """Pieces that follow each other, whatever the case, spaces and punctuation."""

    pieces: tuple[Piece, ...]
    is_stem: bool  # typed with a final *, so its last word may go on

    @classmethod
    def of(cls, typed: str) -> "Term | None":
        """None if it has no letter or digit."""
        pieces = tuple(
            Piece(it["number"] or it[0], bool(it["number"]), {None: "", "+": _PLUS}.get(it["sign"], _MINUS))
            for it in _PIECE.finditer(typed)
        )
        return cls(pieces, typed.rstrip().endswith("*") and not pieces[-1].is_number) if pieces else None

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(self._pattern(letter=r"[^\W0-9_]", gap=r"[\W_]"), re.IGNORECASE)

    @property
    def sql_pattern(self) -> str:
        return self._pattern(letter="[[:alpha:]]", gap="[^[:alnum:]]")

    @property
    def tsquery(self) -> str:
        """Every piece, in any order. The index holds no order, so the pattern checks that."""
        return " & ".join(f"'{piece.text}'" for piece in self.pieces) + (":*" if self.is_stem else "")

    def _pattern(self, letter: str, gap: str) -> str:
        first, last = self.pieces[0], self.pieces[-1]
        parts = [first.sign or (r"(?<![0-9])(?<![0-9]\.)" if first.is_number else f"(?<!{letter})")]
        parts.append(re.escape(first.text))
        for before, piece in pairwise(self.pieces):
            may_touch = piece.sign or before.is_number != piece.is_number
            parts += [gap, "*" if may_touch else "+", piece.sign, re.escape(piece.text)]
        parts.append(r"(?!\.?[0-9])" if last.is_number else f"{letter}*" if self.is_stem else f"(?!{letter})")
        return "".join(parts)


def terms_in(typed: str) -> list[Term]:
    """Each word of a search, and each phrase in quotes."""
    return [term for phrase, word in _TYPED.findall(typed) if (term := Term.of(phrase or word))]
