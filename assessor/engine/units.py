"""Units of quantity and price, and the exact factors between them."""

from dataclasses import dataclass
from decimal import Decimal

from assessor.engine.arithmetic import CONTEXT
from assessor.engine.errors import EngineError

_VOLUME, _MASS, _ENERGY = "volume", "mass", "energy"
_LITRES_A_BARREL = Decimal("158.987294928")

# Each in litres, kilograms or megajoules.
_SIZES = {
    "l": (_VOLUME, Decimal(1)),
    "gal": (_VOLUME, Decimal("3.785411784")),
    "bbl": (_VOLUME, _LITRES_A_BARREL),
    "kb": (_VOLUME, Decimal("158987.294928")),
    "m3": (_VOLUME, Decimal(1000)),
    "kg": (_MASS, Decimal(1)),
    "lb": (_MASS, Decimal("0.45359237")),
    "mt": (_MASS, Decimal(1000)),
    "kt": (_MASS, Decimal(1_000_000)),
    "mj": (_ENERGY, Decimal(1)),
    "gj": (_ENERGY, Decimal(1000)),
    "mwh": (_ENERGY, Decimal(3600)),
    "mmbtu": (_ENERGY, Decimal("1055.05585262")),
}
_SPELLINGS = {
    **dict.fromkeys(("litre", "litres", "liter", "liters"), "l"),
    **dict.fromkeys(("gals", "gallon", "gallons", "usg"), "gal"),
    **dict.fromkeys(("bbls", "barrel", "barrels"), "bbl"),
    **dict.fromkeys(("t", "tonne", "tonnes"), "mt"),
    **dict.fromkeys(("lbs", "pound", "pounds"), "lb"),
    "kbbl": "kb",
    "cbm": "m3",
}
_MONEY = {"$": ("USD", Decimal(1)), "cts": ("USD", Decimal("0.01"))}


def convert(amount: Decimal, unit: str, to: str, barrels_per_tonne: Decimal | None = None) -> Decimal:
    """A quantity in another unit. A unit not listed here, such as a certificate, converts only to itself."""
    if _plain(unit) == _plain(to):
        return amount
    if _plain(unit) in _SIZES and _plain(to) in _SIZES:
        (measures, size), (wanted, wanted_size) = _SIZES[_plain(unit)], _SIZES[_plain(to)]
        base = CONTEXT.multiply(amount, size)
        if measures == wanted:
            return CONTEXT.divide(base, wanted_size)
        if barrels_per_tonne and {measures, wanted} == {_VOLUME, _MASS}:
            a_tonne = {_MASS: Decimal(1000), _VOLUME: CONTEXT.multiply(barrels_per_tonne, _LITRES_A_BARREL)}
            return CONTEXT.divide(
                CONTEXT.multiply(base, a_tonne[wanted]), CONTEXT.multiply(a_tonne[measures], wanted_size)
            )
    raise EngineError(f"A quantity in {unit} cannot be converted to {to}.")


@dataclass(frozen=True, slots=True)
class PriceUnit:
    currency: str
    worth: Decimal  # of one unit of its money, in that currency: 0.01 for cents
    per: str

    @classmethod
    def parse(cls, text: str) -> "PriceUnit":
        money, _, per = text.partition("/")
        if money in _MONEY:
            return cls(*_MONEY[money], per)
        if len(money) == 3 and money.isalpha() and money.isupper():
            return cls(money, Decimal(1), per)
        raise EngineError(f"{text} is not a price unit such as $/bbl, cts/gal or EUR/mt.")


def rescale(price: Decimal, given: PriceUnit, wanted: PriceUnit, barrels_per_tonne: Decimal | None) -> Decimal:
    """Everything in a change of price unit but the exchange rate."""
    in_money = CONTEXT.divide(CONTEXT.multiply(price, given.worth), wanted.worth)
    return convert(in_money, wanted.per, given.per, barrels_per_tonne)


def _plain(unit: str) -> str:
    spelled = unit.strip().lower()
    return _SPELLINGS.get(spelled, spelled)
