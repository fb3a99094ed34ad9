"""Find a price's unit in what people write: `$/gal`, `Dollars per Gallon`, `price_usd_bbl`, `231 cpg`."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from assessor.tables.numbers import LOOKALIKES, Amount, DecimalMark, read_amount

WHOLE, HUNDREDTH, POINT = Decimal(1), Decimal("0.01"), Decimal("0.0001")
_LONGEST = 400


@dataclass(frozen=True, slots=True, kw_only=True)
class StatedUnit:
    """As much of a unit as was written. `$` has no quantity, and `per gallon` no money."""

    text: str
    currencies: frozenset[str] = frozenset()  # those that could be meant; empty for any
    worth: Decimal | None = None  # of its money, in that currency: 0.01 for cents
    per: str = ""  # the usual spelling of the quantity, if it is a known one
    count: int = 1  # of that quantity: 1000 in `EUR/1000 l`
    is_code: bool = False  # a lone `USD`, which is written beside prices in cents too

    @property
    def is_whole(self) -> bool:
        return self.worth is not None and bool(self.per)


class _Money(NamedTuple):
    currencies: frozenset[str]
    worth: Decimal


_CODES = "usd eur gbp cny aud cad chf jpy krw nzd sgd mxn brl inr hkd zar sek nok dkk pln czk huf aed myr thb twd idr"
_DOLLARS = "USD AUD CAD NZD SGD HKD MXN TWD"
_CENTS = ("cents", "cent", "cts", "ct", "c", "¢", "centavos")
_NATIONS = {
    "USD": ("us", "usd", "american"),
    "CAD": ("canadian", "cad", "can", "ca", "cdn"),
    "AUD": ("australian", "aud", "au"),
    "NZD": ("new zealand", "nzd", "nz"),
    "SGD": ("singapore", "sgd", "sg"),
    "MXN": ("mxn", "mx"),
    "HKD": ("hong kong", "hkd", "hk"),
    "TWD": ("twd", "nt"),
}


def _moneys() -> Iterator[tuple[str, str, Decimal]]:
    yield from ((code, code.upper(), WHOLE) for code in _CODES.split())
    yield from ((word, "", HUNDREDTH) for word in _CENTS)
    for currencies, words in {
        _DOLLARS: "$, dollars, dollar, dlrs, dol, dols, dolares, dólares",
        "CAD": "c$",
        "AUD": "a$",
        "SGD": "s$",
        "BRL": "r$, reais",
        "EUR": "€, euros, euro",
        "GBP": "£, pounds sterling, sterling",
        "CNY": "rmb, yuan",
        "JPY": "yen",
        "CNY JPY": "¥",
        "KRW": "won",
        "MXN": "pesos, peso",
        "INR": "rupees, rs",
    }.items():
        yield from ((word, currencies, WHOLE) for word in words.split(", "))
    for currency, nations in _NATIONS.items():
        for nation in nations:
            yield from ((f"{nation}{word}", currency, WHOLE) for word in ("$", " $", " dollars", " dollar"))
            yield from ((f"{nation} {word}", currency, HUNDREDTH) for word in _CENTS)
    for currency, words in {
        "USD": "usc, us¢, usdc, us dc, uscts, uscents, usx",
        "EUR": "euro cents, euro cent, eurocents, eurocent, eur cents, eur cts, eur ct, €c, €ct, c€",
        "GBP": "pence, gbx, p",
    }.items():
        yield from ((word, currency, HUNDREDTH) for word in words.split(", "))
    yield from ((word, "USD", POINT) for word in ("points", "pts"))
    yield "mills", "USD", Decimal("0.001")
    yield from ((word, _DOLLARS, Decimal(1000)) for word in ("$000", "$'000", "k$", "$k", "thousand dollars"))


_MONEYS = {word: _Money(frozenset(currencies.split()), worth) for word, currencies, worth in _moneys()}
_QUANTITIES = {
    spelling: quantity
    for quantity, spellings in {
        "gal": "gal, gals, gallon, gallons, us gal, us gallon, us gallons, usg, g, gl, galon, galón",
        "bbl": "bbl, bbls, barrel, barrels, bl, b",
        "l": "l, lt, ltr, litre, litres, liter, liters, litro",
        "hl": "hl, hectolitre",
        "kl": "kl, kilolitre",
        "m3": "m3, cbm, cubic metre, cubic meter",
        "mt": "mt, t, te, tonne, tonnes, metric ton, metric tons, metric tonne, metric tonnes, tco2e, t co2e, tco2",
        "short ton": "short ton, short tons, st",
        "kg": "kg, kilo, kilogram",
        "lb": "lb, lbs, pound, pounds",
        "mmbtu": "mmbtu, mm btu, million btu, million btus, dth, dekatherm",
        "therm": "therm, therms, th",
        "mwh": "mwh, megawatt hour",
        "kwh": "kwh, k wh",
        "gj": "gj, gigajoule",
        "": "unit, each, credit, certificate, allowance",
    }.items()
    for spelling in spellings.split(", ")
}
_MULTIPLES = {"hl": ("l", 100), "kl": ("l", 1000)}
_SHORT_FORMS = {"cpg": "cts/gal", "cpgal": "cts/gal", "cpl": "cts/l", "cplb": "cts/lb", "ppl": "pence/l"}
_SHORT_FORMS |= {"dpg": "$/gal", "$pg": "$/gal", "$ p/": "$/"}
_ORDINARY_WORDS = frozenset(
    {"c", "ct", "p", "won", "rs", "dol", "euro", "dollar", "cent", "sterling", "peso", "points", "pts"}
)
"""These are money only where a quantity follows them, or they stand alone."""


def _any_of(words: dict[str, object]) -> str:
    return "|".join(
        ("(?<![a-z])" if word[0].isalpha() else "") + re.escape(word) + ("(?![a-z])" if word[-1].isalnum() else "")
        for word in sorted(words, key=len, reverse=True)
    )


_PER = r"(?:\s*/\s*|[\s-]*\b(?:per|por|pro)\b[\s-]*)"
_COUNT = r"(?:(?P<count>10{1,3}|1[,.]000|thousand)\s*)?"
_LONG_QUANTITIES = _any_of({word: None for word in _QUANTITIES if len(word) > 2 or word in ("mt", "lb", "m3", "kg")})
_UNIT = re.compile(
    rf"(?P<money>{_any_of(dict(_MONEYS))})"
    rf"(?:{_PER}{_COUNT}(?:(?P<known>{_any_of(dict(_QUANTITIES))})|(?P<unknown>[a-z]+))"
    rf"|(?:\s+an?\s+|[\s.-]+)(?P<loose>{_LONG_QUANTITIES}))?"
    rf"|{_PER}(?P<alone>{_LONG_QUANTITIES})"
    rf"|(?<=[(\[])(?!(?:px|{_any_of(dict(_QUANTITIES))})/)(?P<foreign>[^\W\d]{{1,3}}/(?:l|t|{_LONG_QUANTITIES}))(?=[)\]])"
)
_SHORT_FORM = re.compile(_any_of(dict(_SHORT_FORMS)))
_RUN_TOGETHER = re.compile(r"\b(usd|usc|eur|gbp|cents|cts|dollars)(?:per)?(gal|gallon|bbl|barrel|mt|tonne|mmbtu|lb)\b")
_HUMPS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])")
_PADDING = re.compile(r"\b(?:in|units?)\b|[\W_]")
_AN_AMOUNT = re.compile(r"(?<![\d.])(?<!table )(?<!figure )(?<!sheet )\d+\.\d+\s*$")
_A_QUANTITY = re.compile(rf"(?:{_LONG_QUANTITIES})\s*$")
_SCALE_BEFORE = re.compile(
    r"(?:\b1/10+(?:th)?|\b(?:(?:ten|hundred|thousand)ths?|thousands?|millions?))(?: of)?(?: a)? $"
)
_SCALE_AFTER = re.compile(r"[\s,)(]*(?:[x*\u00d7]|times) ?1[0,]+")
_WITH_A_UNIT = re.compile(r"(?P<sign>[-+(]?)(?P<before>[^\d(+-]*?)(?P<number>[-+(]?[\d.,]+[-)]?)(.*)")
_ONLY_A_UNIT = re.compile(r"(?:[\w\s/.$€£¥¢()]|(?<=[a-z])-(?=[a-z]))*", re.IGNORECASE)


def _normalised(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:_LONGEST]).replace("\u2044", "/")
    # Market data vendors write the hundredth of a currency with a small last letter.
    text = re.sub(r"\bUSd\b", "usc", re.sub(r"\bGBp\b", "gbx", text)).replace("P/L", "profit")
    text = " ".join(_HUMPS.sub(" ", text).casefold().replace("_", " ").replace("u.s.", "us ").split())
    text = re.sub(r"(?<=[a-z])\.(?=[a-z/ ]|$)", " ", text)
    return _RUN_TOGETHER.sub(r"\1/\2", _SHORT_FORM.sub(lambda found: _SHORT_FORMS[found[0]], " ".join(text.split())))


def _found_in(text: str) -> Iterator[tuple[StatedUnit, re.Match[str]]]:
    for found in _UNIT.finditer(text):
        word, before, after = found["money"], text[: found.start()], text[found.end() :]
        spelling = found["known"] or found["loose"] or found["alone"] or found["unknown"] or ""
        stands_alone = bool(re.search(r"(^|\bin |[(\[])$", before) and re.match(r"$|[)\],;]", after))
        is_slip = word in _ORDINARY_WORDS and (found["unknown"] if len(word) < 3 else not spelling and not stands_alone)
        is_letter = word in ("c", "p", "ct", "mills") and not spelling
        has_amount = _AN_AMOUNT.search(before) or (
            not spelling and re.match(r"\d" if before.endswith("in ") else r"\s?\d", after)
        )
        if is_slip or is_letter or has_amount or (found["alone"] and _A_QUANTITY.search(before)):
            continue
        scales = [scale[0] if scale else "" for scale in (_SCALE_BEFORE.search(before), _SCALE_AFTER.match(after))]
        if found["foreign"] or any(scales):  # nothing converts from this, so a person is asked
            whole = found[0].join(scales)
            yield StatedUnit(text=whole, worth=WHOLE, per=whole), found
            continue
        per, count = _MULTIPLES.get(per := _QUANTITIES.get(spelling, spelling), (per, 1))
        count *= int(re.sub(r"\D", "", (found["count"] or "1").replace("thousand", "1000")))
        currencies, worth = _MONEYS[word] if word else (frozenset[str](), None)
        shown = re.sub(
            r"\b[a-z]{3}\b", lambda code: code[0].upper() if code[0] in _CODES.split() else code[0], found[0]
        )
        is_code = not per and word in _CODES.split()
        yield (
            StatedUnit(text=shown.strip(), currencies=currencies, worth=worth, per=per, count=count, is_code=is_code),
            found,
        )


@lru_cache(maxsize=4096)
def find_units(text: str) -> tuple[StatedUnit, ...]:
    """The units that a heading, title or note states. That of an amount, as in `settled at 2.31 $/gal`, is not one."""
    units = [unit for unit, _ in _found_in(_normalised(text))]
    money, per = ([unit for unit in units if not unit.is_whole and bool(unit.per) == want] for want in (False, True))
    if len(units) == 2 and money and per:  # Price per gallon ($)
        first, second = money[0], per[0]
        text = f"{first.text} {second.text}"
        return (StatedUnit(text=text, currencies=first.currencies, worth=first.worth, per=second.per),)
    return tuple(dict.fromkeys(units))


def find_unit(text: str) -> StatedUnit | None:
    """The fullest of the units in the text."""
    return max(find_units(text), key=lambda unit: unit.is_whole, default=None)


def without_unit(text: str) -> str:
    """What is left of a heading, in small letters: `settle` of `Settle, in dollars per gallon`."""
    rest = _normalised(text)
    for _, found in reversed(list(_found_in(rest))):
        rest = f"{rest[: found.start()]} {rest[found.end() :]}"
    return " ".join(_PADDING.sub(" ", rest).split())


def is_price_unit(text: str) -> bool:
    """Whether the text is a unit and nothing more."""
    return bool(find_units(text)) and not without_unit(text)


def unit_in_a_column(text: str) -> StatedUnit | None:
    """A unit column may also hold a lone quantity, such as `Gallon`."""
    if per := _QUANTITIES.get(_normalised(text)):
        return StatedUnit(text=f"per {text}", per=per)
    return find_unit(text)


def read_price(text: str, mark: DecimalMark | None = None) -> Amount:
    """A number with whatever unit its cell gives: `$2.31/gal`, `231 cpg`, `USD 71.80`."""
    try:
        return read_amount(text, mark)
    except ValueError:
        found = _WITH_A_UNIT.fullmatch(text.translate(LOOKALIKES)) if len(text) <= 80 else None
        unit = f"{found['before'].strip()} {found[4].strip()}".strip().replace(" /", "/") if found else ""
        unit = "cents" if unit == "c" else unit
        if not found or not _ONLY_A_UNIT.fullmatch(unit) or not is_price_unit(unit):
            raise
        number, sign = read_amount(found["sign"] + found["number"], mark)
        assert not sign
        return Amount(number, unit)
