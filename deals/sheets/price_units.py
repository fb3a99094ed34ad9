"""Turn a price in the unit that a file states into the unit that the desk keeps."""

from collections.abc import Callable
from decimal import Decimal

from assessor.engine.arithmetic import CONTEXT
from assessor.engine.errors import EngineError
from assessor.engine.units import convert
from assessor.tables.numbers import trimmed
from assessor.tables.price_units import HUNDREDTH, WHOLE, StatedUnit, find_unit, is_price_unit

__all__ = ["CENTS", "Converter", "StatedUnit", "Unclear", "compare", "converter", "find_unit", "is_price_unit"]

CENTS = "cts"
CONVERTED_PLACES = 8

Converter = Callable[[Decimal], Decimal]

_IN_OTHERS = {"short ton": ("lb", Decimal(2000)), "therm": ("mmbtu", Decimal("0.1")), "kwh": ("mwh", Decimal("0.001"))}
_MEASURES = frozenset({"gal", "bbl", "l", "m3", "mt", "kg", "lb", "mmbtu", "mwh", "gj", *_IN_OTHERS})


class Unclear(ValueError):
    """What is stated could mean the desk's unit or another. A person has to say."""


def as_it_stands(price: Decimal) -> Decimal:
    return price


def converter(stated: StatedUnit, unit: str) -> Converter:
    """Raises `Unclear`, or a `ValueError` if no arithmetic leads from the one unit to the other."""
    by = factor(stated, unit)
    return as_it_stands if by == 1 else lambda price: trimmed(round(CONTEXT.multiply(price, by), CONVERTED_PLACES))


def factor(stated: StatedUnit, unit: str) -> Decimal:
    own = kept_in(unit)
    if own is None or own.worth is None:
        if stated.is_whole:
            raise Unclear(f"The prices are marked {stated.text}, but are kept in {unit}.")
        return WHOLE
    if is_a_rate(own):
        return _of_a_rate(stated, own)
    refusal = ValueError(f"The price is marked {stated.text}, but the market is quoted in {unit}. Convert it first.")
    if stated.currencies and own.currencies and not stated.currencies & own.currencies:
        raise refusal
    same_money, same_per = stated.worth in (None, own.worth), (stated.per, stated.count) == (own.per, own.count)
    if same_money and (same_per or not stated.per):
        return WHOLE
    if stated.worth is None or not stated.per or not (same_per or {stated.per, own.per} <= _MEASURES):
        raise Unclear(f"The prices are marked {stated.text}, but are kept in {unit}.")
    try:
        quantity = WHOLE if same_per else _how_many(stated, own)
    except EngineError:
        raise refusal from None
    return CONTEXT.multiply(CONTEXT.divide(stated.worth, own.worth), quantity)


def kept_in(unit: str) -> StatedUnit | None:
    """One of the desk's own units. Its `$` is the US dollar, and so are its cents unless they are by the litre."""
    own = find_unit(unit)
    if own and (unit.startswith("$") or (unit.startswith(CENTS) and own.per != "l")):
        return StatedUnit(text=unit, currencies=frozenset({"USD"}), worth=own.worth, per=own.per, count=own.count)
    return own


def is_a_rate(own: StatedUnit) -> bool:
    """Such as `USD/EUR`."""
    per = find_unit(own.per)
    return bool(per and per.is_code)


def readings(unit: str) -> list[str]:
    """The units that prices kept in `unit` are likely to be written in, that one last."""
    own = kept_in(unit)
    if own is None or own.worth not in (WHOLE, HUNDREDTH) or is_a_rate(own):
        return [unit]
    quantities = {"gal": ("gal", "bbl"), "bbl": ("bbl", "gal")}.get(own.per, (unit.partition("/")[2],))
    currency = min(own.currencies, default="")
    moneys = {"USD": ("$", CENTS), "": (CENTS,)}.get(currency, (currency, f"{currency} {CENTS}"))
    likely = (f"{money}/{quantity}" for quantity in quantities for money in moneys)
    return [*(each for each in likely if each not in (unit, f"{CENTS}/bbl") and is_price_unit(each)), unit]


def compare(written: str, unit: str) -> str:
    """Raise ValueError if prices marked as `written` cannot stand as prices in `unit`. Returns a caution, or blank."""
    stated = find_unit(written)
    try:
        if stated and factor(stated, unit) == 1:
            return ""
    except Unclear:
        if stated and not stated.per and stated.worth == WHOLE:
            return f"Prices marked {written} were read as they stand, in {unit}, and not multiplied by 100."
    raise ValueError(f"The price is marked {written}, but the market is quoted in {unit}. Convert it first.")


def _of_a_rate(stated: StatedUnit, own: StatedUnit) -> Decimal:
    """`EUR/USD` is written for a rate either way up, so only words tell that it is inverted."""
    if " per " in stated.text and stated.currencies and not stated.currencies & own.currencies:
        raise ValueError(f"The rate is marked {stated.text}, but is kept in {own.text}. Invert it first.")
    if stated.worth not in (None, own.worth) or stated.count != own.count:
        raise ValueError(f"The rate is marked {stated.text}, but is kept in {own.text}. Convert it first.")
    return WHOLE


def _how_many(stated: StatedUnit, own: StatedUnit) -> Decimal:
    """Of the stated quantity, in one of the desk's."""
    (given, size), (wanted, wanted_size) = (_IN_OTHERS.get(each.per, (each.per, WHOLE)) for each in (stated, own))
    return CONTEXT.divide(convert(own.count * wanted_size, wanted, given), stated.count * size)
