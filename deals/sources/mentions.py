"""Finding names in prose, however they are shortened, spaced or cased. No Django."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

_LEGAL = frozenset(
    """ab ag as asa bv co company corp corporation dmcc fze gmbh group holding holdings inc incorporated kk limited
    llc llp lp ltd nv oy plc pte pty sa sarl sas spa srl the""".split()  # noqa: SIM905
)
_GENERIC = _LEGAL | frozenset(
    """agency air america american americas asia asian associates atlantic back bank bay broker brokerage brokers
    broking bunker bunkering bunkers canada capital carbon cargo central chemical chemicals china city coast
    commodities commodity crude demo desk diesel east eastern energies energy europe european exchange first for
    freight fuel fuels futures gas gasoline general global gulf harbor harbour industries international jet lng
    logistics london lpg marine market marketing markets mexico midstream midwest national natural new north northern
    northwest of office oil oils pacific partners petrochemical petrochemicals petroleum pipeline pipelines platform
    port power price prices product products refiners refinery refining renewable renewables resources retail sales
    second services shipping singapore south southern spot states storage supply terminal terminals third trade trader
    traders trading transport uk united us usa west western world york""".split()  # noqa: SIM905
)
"""Of many names, and of any market report. One of these is never a short name by itself."""

_ORDINARY = _GENERIC | frozenset(
    """all an any are at be best big bp but by can close deal do direct fair firm flat from go has high in is it last
    long low mean more next no not on one open or our out range real set short so summit to top total two up was we
    week""".split()  # noqa: SIM905
)
"""As a name, one of these counts only with a capital."""

_WORD = re.compile(r"[^\W_]+")
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[^a-z])|\n\s*\n")
_JOIN = re.compile(r"(?<=[a-z]{3})(?=[A-Z][a-z]{2})")  # as in ExxonMobil, which is Exxon for short
_SHORTEST_RUN_TOGETHER = 5  # letters, so that "as a" is not taken for ASA


@dataclass(frozen=True)
class Mention:
    written: str
    sentence: str

    @property
    def mark(self) -> str:
        """The same for the same name in the same sentence, whatever its case, spacing and punctuation."""
        return f"{key_of(self.written)}: {' '.join(_words(self.sentence))}"


@dataclass(frozen=True)
class _Form:
    words: int
    needs_capital: bool = False


class Names:
    def __init__(self, names: Iterable[str], *, shortened: bool = True) -> None:
        self._forms: dict[str, _Form] = {}
        for name in names:
            words = _words(name)
            parted = _words(_JOIN.sub(" ", name))
            for own, form in (*_forms(words), *_forms(parted)) if shortened else [(words, _Form(len(words)))]:
                known = self._forms.get(key := "".join(own), form)
                self._forms[key] = _Form(max(form.words, known.words), form.needs_capital and known.needs_capital)
        self._beginnings = {key[:length] for key in self._forms for length in range(1, len(key) + 1)}

    def mentions(self, text: str, *, but: Sequence["Names"] = ()) -> list[Mention]:
        """The longest at each place, in order. One that lies within a name of `but` is left out."""
        text = _plain(text)
        found, covered = [], [span for names in but for span in names._spans(text)]
        ends = [0, *(each.end() for each in _SENTENCE_END.finditer(text)), len(text)]
        for start, end in sorted(self._spans(text), key=lambda span: (span[0], -span[1])):
            if not any(first <= start and end <= last for first, last in covered):
                covered.append((start, end))
                sentence = text[max(it for it in ends if it <= start) : min(it for it in ends if it >= end)]
                found.append(Mention(" ".join(text[start:end].split()), " ".join(sentence.split())))
        return found

    def _spans(self, text: str) -> Iterator[tuple[int, int]]:
        words = [each for each in _WORD.finditer(text) if each[0].casefold() != "and"]
        folded = [each[0].casefold() for each in words]
        for first, word in enumerate(words):
            for last, key in enumerate(accumulate(folded[place] for place in range(first, len(words))), first):
                plural = self._forms.get(key[:-1]) if len(key) > 4 and key.endswith("s") else None
                if (form := self._forms.get(key) or plural) and _fits(form, folded[first : last + 1], word[0]):
                    yield word.start(), words[last].end()
                if key not in self._beginnings:
                    break


def key_of(name: str) -> str:
    """`Alder Energy Ltd.` and `alder-energy` have the same."""
    return "".join(_without_legal_form(_words(name)))


def _fits(form: _Form, pieces: Sequence[str], first_as_written: str) -> bool:
    if form.needs_capital and (first_as_written.islower() or (len(pieces) > 1 and max(map(len, pieces)) > 1)):
        return False
    is_spelt_out = all(len(each) == 1 for each in pieces)
    return len(pieces) <= form.words or is_spelt_out or sum(map(len, pieces)) >= _SHORTEST_RUN_TOGETHER


def _forms(words: list[str]) -> Iterator[tuple[list[str], _Form]]:
    """The whole name, its telling beginnings, and each later word that could stand for it."""
    if not words:
        return
    core = _without_legal_form(words)
    beginnings = (core[:count] for count in range(1, len(core)))
    for own in (words, core, *(each for each in beginnings if any(map(_is_telling, each)))):
        if len(own) > 1 or own == words or _is_telling(own[0]):
            yield own, _Form(len(own), needs_capital="".join(own) in _ORDINARY)
    for word in core[1:]:
        if len(word) > 2 and _is_telling(word) and word not in _ORDINARY:
            yield [word], _Form(1, needs_capital=True)


def _is_telling(word: str) -> bool:
    return len(word) > 1 and word not in _GENERIC and not word.isdigit()


def _without_legal_form(words: list[str]) -> list[str]:
    words = words[1:] if len(words) > 1 and words[0] == "the" else words
    while len(words) > 1 and words[-1] in _LEGAL:
        words = words[:-1]
    return words


def _words(text: str) -> list[str]:
    return [word for word in _WORD.findall(_plain(text).casefold()) if word != "and"]


def _plain(text: str) -> str:
    """Without accents, or characters that take no room."""
    return "".join(it for it in unicodedata.normalize("NFKD", text) if unicodedata.category(it) not in ("Mn", "Cf"))
