"""What a sheet says of its prices' currency and unit, in a heading, a column or a sign."""

import re

from assessor.tables.numbers import read_unit

CENTS = "cts"

_SPELLINGS = {
    "USD": "$ us$ usd",
    CENTS: "cts ct c cent cents ¢ usc",
    "EUR": "€ eur",
    "GBP": "£ gbp",
    "CNY": "cny rmb",
    **{code: code.lower() for code in ("AUD", "CAD", "CHF", "JPY", "KRW", "NZD", "SGD")},
}
_CURRENCIES = {spelling: code for code, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_SIGNS = {"$": {"USD", "AUD", "CAD", "NZD", "SGD"}, "¥": {"CNY", "JPY"}}


def is_price_unit(text: str) -> bool:
    return _split(text)[0] in _CURRENCIES


def compare(written: str, unit: str) -> str:
    """Raise ValueError if prices marked as `written` cannot be in `unit`. Returns a caution, or blank.

    Traders write a dollar sign, or USD, on prices in cents too, so that alone is a caution and converts nothing.
    """
    (money, per), (own_money, own_per) = _split(written), _split(unit)
    meant, own = _SIGNS.get(money) or {_CURRENCIES.get(money, money.upper())}, _CURRENCIES.get(own_money)
    if own == CENTS and "USD" in meant and not per:
        return f"Prices marked {written} were read as they stand, in {unit}, and not multiplied by 100."
    if (own or own_money.upper()) not in meant or (per and own_per and read_unit(per) != read_unit(own_per)):
        raise ValueError(f"The price is marked {written}, but the market is quoted in {unit}. Convert it first.")
    return ""


def _split(text: str) -> tuple[str, str]:
    money, *per = re.split(r"\s*/\s*|\s+per\s+", text.lower().strip().replace("cpg", "cts/gal"), maxsplit=1)
    return money, "".join(per)
