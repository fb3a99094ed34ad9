"""Numbers as people write them. Every character is understood or the value is refused; none is dropped."""

import re
from collections.abc import Iterable
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from assessor.tables.questions import Choice, Question, Topic, Undecided, quoted


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class NumberCell(str):
    """A workbook's number, written with a point whatever the text cells around it use."""

    __slots__ = ()


class Amount(NamedTuple):
    number: Decimal
    currency: str  # the sign or the unit written beside it, or blank


class Volume(NamedTuple):
    """As written: `25 kb` is 25, `bbl` and 1,000."""

    number: Decimal
    unit: str
    scale: int


MAX_WHOLE_DIGITS = 15
MAX_PLACES = 18

_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,18})?")
_FULL_WIDTH = {ord(sign) + 0xFEE0: sign for sign in "0123456789+-.()"}
LOOKALIKES = _FULL_WIDTH | dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013"), "-")
_GAPS = " \u00a0\u202f\u2009'\u2019"
_DRESSED = re.compile(
    rf"(?P<before>[-+($€£¥\s]*)(?P<digits>[0-9.,](?:[0-9.,{_GAPS}]*[0-9.,])?)"
    r"(?:[eE](?P<exponent>[-+]?[0-9]{1,3}))?(?P<after>[-)$€£¥\s]*)"
)
_SIGNS = {("", ""): "", ("+", ""): "", ("-", ""): "-", ("", "-"): "-", ("(", ")"): "-"}
_CURRENCY = re.compile("[$€£¥]")
_NOT_A_SIGN = re.compile(r"[$€£¥\s]")
_DIGITS = re.compile(rf"[0-9.,][0-9.,{_GAPS}]*")


def _notation(mark: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{thousands}{_GAPS}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    lakhs = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}|" if thousands == "," else ""
    return re.compile(rf"(?P<whole>{grouped}|{lakhs}[0-9]+|(?=[{mark}][0-9]))(?:[{mark}](?P<places>[0-9]*))?")


_NOTATIONS = {DecimalMark.POINT: _notation(".", ","), DecimalMark.COMMA: _notation(",", ".")}

_SPELLINGS = {
    ("bbl", 1): "bbl bbls barrel barrels b",
    ("bbl", 1000): "kb kbbl kbbls",
    ("gal", 1): "gal gals gallon gallons usg",
    ("gal", 1000): "kgal",
    ("mt", 1): "mt t tonne tonnes",
    ("mt", 1000): "kt kmt",
    ("lb", 1): "lb lbs",
    ("kg", 1): "kg",
    ("m3", 1): "m3 m³ cbm",
    ("l", 1): "l litre litres liter liters",
    ("mmbtu", 1): "mmbtu",
    ("mwh", 1): "mwh",
    ("gj", 1): "gj",
    ("", 1000): "k 000 000s '000 '000s thousand thousands",
}
_UNITS = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_UNITS |= {
    f"{thousands} {spelling}": (unit, 1000)
    for spelling, (unit, scale) in _UNITS.items()
    for thousands in _SPELLINGS["", 1000].split()
    if scale == 1
}
_UNITS |= {
    f"{thousand} {spelling}": (unit, 1000)
    for spelling, (unit, scale) in _UNITS.items()
    for thousand in ("1000", "1,000", "x1000", "x1,000", "x 1000", "x 1,000")
    if scale == 1
}
_VOLUME = re.compile(r"(?P<number>.*?[0-9.])\s*(?P<unit>m3|[^\W\d]+|k\s+\w+)", re.IGNORECASE)


def read_number(text: str, mark: DecimalMark | None = None) -> Decimal:
    """Read `-2.25`, `(1.25)`, `$0.50` or `1 250,5`. With no mark given, `71.125` has three places and `1,250` is
    refused."""
    return read_amount(text, mark).number


def read_amount(text: str, mark: DecimalMark | None = None) -> Amount:
    """A number together with the currency sign that it was written with."""
    if isinstance(text, NumberCell):
        mark = DecimalMark.POINT
    if mark is not DecimalMark.COMMA and _PLAIN.fullmatch(text):
        return Amount(Decimal(text) or abs(Decimal(text)), "")
    found = _DRESSED.fullmatch(text.translate(LOOKALIKES)) if len(text) <= 80 else None
    if not found:
        raise ValueError(f"{quoted(text)} is not a number.")
    sign = _SIGNS.get((_NOT_A_SIGN.sub("", found["before"]), _NOT_A_SIGN.sub("", found["after"])))
    currencies = _CURRENCY.findall(text)
    if sign is None or len(currencies) > 1:
        raise ValueError(f"{quoted(text)} is not a number.")
    number = Decimal(f"{sign}{_digits(text, found['digits'], mark)}e{found['exponent'] or 0}")
    return Amount(_bounded(number, text), "".join(currencies))


def read_volume(text: str, mark: DecimalMark | None = None) -> tuple[Decimal, str]:
    """Read `25,000`, `25k` or `25 kb` as a quantity and its unit, which is blank if none is written."""
    number, unit, scale = split_volume(text, mark)
    return scaled(number, scale), unit


def split_volume(text: str, mark: DecimalMark | None = None) -> Volume:
    found = _VOLUME.fullmatch(text.strip()) if len(text) <= 80 else None
    written = found["number"] if found else text
    unit, scale = read_unit(found["unit"]) if found else ("", 1)
    if found and not is_unit(found["unit"]):
        raise ValueError(f"{quoted(text)} is not a volume: {quoted(found['unit'])} is not a known unit.")
    if mark is None and not isinstance(text, NumberCell):
        mark = _mark_of_volume(text, written, scale)
    number, currency = read_amount(written, mark)
    if currency:
        raise ValueError(f"{quoted(text)} is an amount of money, not a volume.")
    if number <= 0:
        raise ValueError(f"A volume must be more than zero, not {quoted(text)}.")
    return Volume(number, unit, scale)


def read_percent(text: str, mark: DecimalMark | None = None) -> Decimal:
    """Read `50` or `50%`. A workbook stores 50% as 0.5, and does not tell us which it showed."""
    number = read_number(text.removesuffix("%").rstrip() if text.endswith("%") else text, mark)
    if 0 < number <= 1 and not text.endswith("%"):
        raise ValueError(
            f"{quoted(text)} could be {number}% or {scaled(number, 100)}%. Write the percent sign, as text."
        )
    return number


def is_unit(text: str) -> bool:
    return _spelt(text) in _UNITS


def read_unit(text: str) -> tuple[str, int]:
    """The usual spelling of a volume's unit and how many of it are meant: `kb` is 1,000 `bbl`. A unit that is not
    known here comes back as written."""
    word = _spelt(text)
    if word in {"m", "mm", "mb", "mbbl", "mmbbl"}:
        raise ValueError(f"{quoted(text)} means thousands to some and millions to others. Write the volume in full.")
    return _UNITS.get(word, (text.strip(), 1))


def find_volume_unit(text: str) -> str:
    """The unit at the end of a heading or a phrase: `thousand barrels` of `Traded, in thousand barrels`."""
    words = re.findall(r"[^\s_,;:()\[\]]+", text[-80:].rstrip(".").replace("1,000", "1000"))
    endings = (" ".join(words[-count:]) for count in (3, 2, 1))
    return next((ending for ending in endings if is_unit(ending) and len(ending) > 1), "")


def _spelt(unit: str) -> str:
    return " ".join(word for word in unit.lower().split() if word not in ("of", "metric", "us"))


def scaled(number: Decimal, factor: Decimal | int) -> Decimal:
    return number if factor == 1 else trimmed(number * factor)


def trimmed(number: Decimal) -> Decimal:
    """Without the trailing zeros that arithmetic adds."""
    return Decimal(f"{number.normalize():f}")


def decide_mark(values: Iterable[str], column: str, fallback: DecimalMark | None = None) -> DecimalMark:
    """The decimal mark of a whole column. `fallback` is what the rest of the file suggests."""
    proofs, doubtful = mark_evidence(values)
    if len(proofs) == 1:
        return next(iter(proofs))
    if proofs:
        point, comma = quoted(proofs[DecimalMark.POINT]), quoted(proofs[DecimalMark.COMMA])
        text = f"Column {column} has both {point} and {comma}. Which is its decimal mark?"
    elif doubtful and fallback is None:
        text = f"In column {column}, {quoted(doubtful)} can be read two ways. Which is the decimal mark?"
    else:
        return fallback or DecimalMark.POINT
    choices = Choice("point", "A point: 1,250 is 1250"), Choice("comma", "A comma: 1.250 is 1250")
    raise Undecided(Question(Topic.DECIMAL_MARK, text, choices))


def mark_evidence(values: Iterable[str]) -> tuple[dict[DecimalMark, str], str]:
    """For each mark a value that only it can read, and a value that the two read differently."""
    proofs: dict[DecimalMark, str] = {}
    doubtful = ""
    for value in values:
        if DecimalMark.POINT in proofs and "," not in value and value.count(".") < 2:
            continue  # the usual case, and it can add nothing
        if ("." in value or "," in value) and not isinstance(value, NumberCell) and (found := _DIGITS.search(value)):
            marks = list(_readings(found[0].rstrip(_GAPS)))
            if len(marks) == 1:
                proofs.setdefault(marks[0], value)
            elif marks:
                doubtful = doubtful or value
    return proofs, doubtful


def _readings(digits: str) -> dict[DecimalMark, str]:
    return {
        mark: re.sub("[^0-9]", "", found["whole"]) + "." + (found["places"] or "")
        for mark, notation in _NOTATIONS.items()
        if (found := notation.fullmatch(digits))
    }


def _digits(text: str, digits: str, mark: DecimalMark | None) -> str:
    readings = _readings(digits)
    if not readings:
        raise ValueError(f"{quoted(text)} is not a number.")
    if mark is None:
        if len(readings) > 1 and "," in digits:
            raise _two_ways(text, digits)
        return next(iter(readings.values()))
    if mark not in readings:
        raise ValueError(f"{quoted(text)} is not a number with a decimal {mark}.")
    return readings[mark]


def _mark_of_volume(text: str, written: str, scale: int) -> DecimalMark | None:
    """Nobody gives a plain volume to three places, so `25,000` is clear; `25.000` and `25,00` are suspect."""
    if scale != 1:
        return None
    if mark_evidence([written])[1] and "." in written:
        raise _two_ways(text, written.strip())
    return DecimalMark.POINT


def _two_ways(text: str, digits: str) -> ValueError:
    whole, places = re.split("[.,]", digits, maxsplit=1)
    small = f"{whole}.{places}0".rstrip("0").rstrip(".") if places.endswith("0") else f"{whole}.{places}0"
    return ValueError(f"{quoted(text)} can be read two ways. Write {whole}{places} or {small}.")


def _bounded(number: Decimal, text: str) -> Decimal:
    if number.adjusted() >= MAX_WHOLE_DIGITS:
        raise ValueError(f"{quoted(text)} is too large: a number has at most {MAX_WHOLE_DIGITS} whole digits.")
    plain = f"{number if number else abs(number):f}"
    if len(plain.partition(".")[2]) > MAX_PLACES:
        raise ValueError(f"{quoted(text)} has more than {MAX_PLACES} decimal places.")
    return Decimal(plain)
