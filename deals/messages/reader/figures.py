"""Prices and volumes as they are written: `-2 1/2`, `$905/mt`, `21.25 cpp`, `25kb`."""

import re
import unicodedata
from decimal import Decimal

from deals.messages.reader.tokens import Amount, Quantity

NUMBER = r"(?:(?:\d{1,3}(?:,\d{3}){1,3}(?!\d)|\d{1,10})(?:\.\d{1,6})?|\.\d{1,6})"
END = r"(?![a-wyz\d]|x[a-z]|\.\d)"  # an x may join two figures

_CURRENCIES = {
    "$": r"\$|dollars?|bucks?|dlrs?",
    "USD": r"us\$|usd",
    "AUD": r"au?\$|aud",
    "NZD": r"nz\$|nzd",
    "CAD": r"ca?\$|cad",
    "SGD": r"s\$|sgd",
    "EUR": r"€|euros?|eur",
    "GBP": r"£|gbp|pence",
    "CNY": r"¥|cny|rmb|yuan",
    "KRW": r"₩|krw|won",
}
_UNITS = {
    "bbl": r"barrels?|bbls?|bls?",
    "gal": r"gallons?|gals?|usg",
    "short ton": r"short tons?",
    "mt": r"metric tons?|tonnes?|tons?|mts?|tco2e?|te|t",
    "lb": r"pounds?|lbs?",
    "m3": r"m3|cbm",
    "l": r"litres?|liters?",
    "kg": r"kg",
    "MMBtu": r"mmbtu",
    "MWh": r"mwh",
    "railcar": r"rail ?cars?|cars?|r/c|rcs?",
}
_COUNTED = r"rins?|s?recs?|credits?|allowances?|nzus?|accus?|ccas?|units?|offsets?|certificates?"
_DIGITS = "zero|one|two|three|four|five|six|seven|eight|nine"
_TEENS = "ten|eleven|twelve|thirteen|fourteen|fifteen|sixteen|seventeen|eighteen|nineteen"
_TENS = "twenty|thirty|forty|fifty|sixty|seventy|eighty|ninety"
_SPELT = {word: Decimal(size) for size, word in enumerate(f"{_DIGITS}|{_TEENS}".split("|"))}
_SPELT |= {word: Decimal(10 * tens) for tens, word in enumerate(_TENS.split("|"), 2)}
_PARTS = {
    "half": Decimal("0.5"),
    "quarter": Decimal("0.25"),
    "three quarters": Decimal("0.75"),
    "eighth": Decimal("0.125"),
    "three eighths": Decimal("0.375"),
    "five eighths": Decimal("0.625"),
    "seven eighths": Decimal("0.875"),
}
_COINS = {"penny": Decimal(1), "cent": Decimal(1), "nickel": Decimal(5), "dime": Decimal(10)}
_SCALES = {"": (1,), "k": (1000,), "thousand": (1000,), "m": (1000, 1_000_000)}  # any other is a million

CURRENCY = "|".join(_CURRENCIES.values())
UNIT = "|".join(_UNITS.values())
CENTS = r"cents?|cts?|c|¢|cpg|cpp|pts?|points?"
_FRACTION = r"(?:1/2|[13]/4|[1357]/8|(?:[13579]|1[135])/16)(?![\d]|\.\d)"
_WHOLE = rf"(?:(?:{_TENS})(?:[ -](?:{_DIGITS}))?|{_TEENS}|{_DIGITS})\b"
_PART = "|".join(_PARTS)
_AND = r" and (?:an? |one )?"
_JOINED_KIND = r"(?=(?:bid|ofr|offer|offered|done|o)\b|b[ /]+[-+$]?[\d.,]+o\b)"  # 862bid, 860b 865o
SPELT = (
    rf"(?:(?:an? |one )?(?:{_PART})(?: (?:of )?a(?= cent))?"
    rf"|{_WHOLE}(?:{_AND}(?:{_PART})| point(?: (?:{_DIGITS})\b){{1,4}})?"
    r"|a(?= cent| dollar| buck)|a (?:penny|nickel|dime))"
)


def _verbose(pattern: str) -> str:
    return pattern.replace(" ", r"\ ")


AMOUNT = re.compile(
    rf"""(?P<sign>\+\ ?|-)?(?:(?P<before>{CURRENCY}|ws)\ ?)?(?P<late_sign>[-+])?
    (?:(?P<comma>\d{{1,4}},\d{{1,2}}(?![\w.,/]))
      |(?P<number>{NUMBER})(?:(?:[ -]|\ and\ )(?P<fraction>{_FRACTION})|\ ?(?P<glyph>[¼½¾⅛⅜⅝⅞])
        |{_verbose(_AND)}(?P<part>{_verbose(_PART)}))?
      |(?P<lone>[¼½¾⅛⅜⅝⅞]))
    (?:\ ?(?P<scale>k|mn|mm|m|million|mil)(?![a-z\d]))?
    (?:\ ?(?:us\ ?)?(?P<cents>{CENTS})(?![a-z\d]|&f|\+f)|\ ?(?P<after>{CURRENCY})(?![a-z\d.]))?
    (?:(?:\ ?/\ ?|\ per\ |\ an?\ |\ ?p(?=mt|b))(?P<per>{_verbose(UNIT)}|{_COUNTED}|b|g|st|month|mo|day|d)(?![a-z\d])
      |\ ?(?P<percent>%|pct\b|percent\b)|\ ?(?P<monthly>pcm\b))?
    (?:(?<![\d])\ (?P<loose>gal|lb|bbl|mt)\b)?(?:ish|s\b)?(?:{END}|{_JOINED_KIND})""",
    re.VERBOSE,
)
BRACKETED = re.compile(rf"\((?P<number>{NUMBER})\)")
LONE_FRACTION = re.compile(rf"(?P<sign>[-+])?(?P<fraction>{_FRACTION})(?: ?(?P<cents>{CENTS})\b)?")
WORDS = re.compile(rf"(?P<size>{SPELT})(?: (?P<cents>cents?)| (?P<after>dollars?|bucks?))?\b")
VOLUME = re.compile(
    rf"""(?P<number>{NUMBER})
    (?:\ ?(?P<scale>k|thousand|million|mill?|mln|mn|mm|m)??\ ?(?P<unit>{_verbose(UNIT)}|lots?|contracts?)(?![a-wyz])
      |(?:(?<!\.\d)(?<!\.\d\d)(?<!\.\d\d\d)\ )?(?P<barrels>k|mm|m)b(?P<daily>/?p?d)?
      |\ ?(?P<bare>k|thousand|million|mill?|mln|mn|mm|m)
      |(?<=000)(?=\ (?:{_COUNTED})\b))
    (?P<rate>/d(?:ay)?|\ per\ day|\ a\ day|/mo(?:nth)?|\ per\ month|\ a\ month)?{END}""",
    re.VERBOSE,
)


def amount_of(found: re.Match[str]) -> Amount:
    parts = found.groupdict("")
    doubt = ""
    if parts["comma"]:
        size, doubt = (
            Decimal(parts["comma"].replace(",", ".")),
            "The comma may be a decimal mark, or divide two numbers.",
        )
    else:
        size = _number(parts["number"] or "0") + _fraction(parts["fraction"] or parts["glyph"] or parts["lone"])
        size += _PARTS.get(parts["part"], 0)
    if parts["scale"]:
        size = Decimal(f"{(size * _SCALES.get(parts['scale'], (1_000_000,))[-1]).normalize():f}")
    cents, per = parts["cents"], parts["per"] or parts["loose"]
    if cents.startswith("p"):  # a point is a hundredth of a cent
        size /= 100
    per = (
        {"cpg": "gal", "cpp": "lb"}.get(cents)
        or {"b": "bbl", "g": "gal", "st": "short ton", "mo": "month"}.get(per)
        or per
    )
    per = "%" if parts["percent"] else "month" if parts["monthly"] else "WS" if parts["before"] == "ws" else per
    return Amount(
        size=size,
        sign=_sign(parts["sign"] or parts["late_sign"]),
        currency=_named(_CURRENCIES, parts["before"] or parts["after"]),
        cents=bool(cents),
        per="" if re.fullmatch(_COUNTED, per) else _named(_UNITS, per) or per,
        doubt=doubt,
    )


def bracketed_of(found: re.Match[str]) -> Amount:
    return Amount(size=_number(found["number"]), sign=-1)


def fraction_of(found: re.Match[str]) -> Amount:
    return Amount(size=_fraction(found["fraction"]), sign=_sign(found["sign"]), cents=bool(found["cents"]))


def spelt_of(found: re.Match[str]) -> Amount:
    text, _, decimals = found["size"].replace("-", " ").partition(" point ")
    part = next((each for each in sorted(_PARTS, key=len, reverse=True) if each in text), "")
    words = re.sub(rf"(?:one )?{part}", "", text).split() if part else text.split()
    coin = next((word for word in words if word in _COINS), "")
    size = sum((_SPELT[word] for word in words if word in _SPELT), _PARTS.get(part, Decimal(0)))
    size += sum(_SPELT[word] / 10**place for place, word in enumerate(decimals.split(), 1))
    if not size and "zero" not in words:
        size = _COINS.get(coin, Decimal(1))
    return Amount(size=size, cents=bool(found["cents"] or coin), currency="$" if found["after"] else "")


def quantity_of(found: re.Match[str]) -> Quantity:
    parts = found.groupdict("")
    scale = parts["scale"] or parts["barrels"] or parts["bare"]
    unit = "bbl" if parts["barrels"] else _named(_UNITS, parts["unit"]) or parts["unit"]
    if parts["rate"] or parts["daily"]:
        unit = "a rate"
    return Quantity(_number(parts["number"]), unit, _SCALES.get(scale, (1_000_000,)))


def _number(text: str) -> Decimal:
    return Decimal(text.replace(",", ""))


def _fraction(text: str) -> Decimal:
    above, _, below = unicodedata.normalize("NFKD", text).replace("\N{FRACTION SLASH}", "/").partition("/")
    return Decimal(above) / Decimal(below) if text else Decimal(0)


def _sign(text: str | None) -> int:
    return 0 if not text else -1 if text == "-" else 1


def _named(patterns: dict[str, str], text: str) -> str:
    return next((name for name, pattern in patterns.items() if re.fullmatch(pattern, text)), "") if text else ""
