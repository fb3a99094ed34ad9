"""A written amount as a price in its market's unit, and whether it is outright or a differential."""

from dataclasses import dataclass
from decimal import Decimal

from assessor.engine.errors import EngineError
from assessor.engine.inputs import Pricing
from assessor.engine.methodology import Methodology
from assessor.engine.units import PriceUnit, rescale
from assessor.markets.plausible import implausible, plausible_range
from deals.messages.reader.asking import Asking, figure
from deals.messages.reader.found import Choice
from deals.messages.reader.tokens import Amount

SURELY_OUTRIGHT = Decimal("0.1")  # of the top of the plausible range: no differential is expected to be as large
MOST_PLACES = 6
_DOLLARS = ("USD", "AUD", "NZD", "CAD", "SGD")


@dataclass(frozen=True, slots=True)
class Reading:
    price: Decimal
    pricing: Pricing


@dataclass(frozen=True, slots=True)
class Readings:
    """One with no doubt is the price. Otherwise they are the choices."""

    options: tuple[Reading, ...]
    doubt: str = ""


def could_be(amount: Amount, rules: Methodology) -> bool:
    return any(_is_plausible(each, rules) for each in _readings(amount, rules, None).options)


def find_price(
    amount: Amount,
    rules: Methodology,
    said: Pricing | None,
    asking: Asking,
    *,
    doubt: str = "",
    shorthand: bool = False,
) -> Reading | None:
    """`said` is the pricing that the words give, if they do."""
    readings = _as_typed(amount, rules, said) if shorthand else _readings(amount, rules, said)
    if (answer := asking.number("price")) is not None:
        return _answered(answer, asking.answer("price"), readings, rules, said)
    doubt = doubt or amount.doubt or readings.doubt
    if not doubt:
        return readings.options[0]
    asking.ask(
        "price", f"What is the price, in {rules.unit}? {doubt}", (_choice(each, rules) for each in readings.options)
    )
    return None


def _choice(reading: Reading, rules: Methodology) -> Choice:
    """A differential's value has a sign and an outright price's has none, which tells them apart in the answer."""
    if reading.pricing is Pricing.DIFFERENTIAL:
        return Choice(f"{reading.price:+f}", f"{reading.price:+f} {rules.unit}")
    return Choice(f"{reading.price:f}", f"{reading.price:f} {rules.unit}{' outright' if rules.over else ''}")


def _answered(price: Decimal, typed: str, readings: Readings, rules: Methodology, said: Pricing | None) -> Reading:
    if chosen := next((each for each in readings.options if _choice(each, rules).value == typed), None):
        return chosen
    if not rules.reference_months:
        return Reading(price, Pricing.FIXED)
    if typed[0] == "+" or price < 0:
        return Reading(price, Pricing.DIFFERENTIAL)
    return Reading(price, Pricing.FIXED if _is_surely_outright(price, rules) else said or rules.quoted)


def _as_typed(amount: Amount, rules: Methodology, said: Pricing | None) -> Readings:
    """An editor's own figure stands. The form asks about one that is far from the market."""
    size = _in_unit(amount, rules) if amount.cents or amount.per else amount.size
    if size is None:
        return _readings(amount, rules, said)
    return Readings((Reading(_with_sign(size, amount.sign), said or rules.quoted),))


def _readings(amount: Amount, rules: Methodology, said: Pricing | None) -> Readings:
    size = _in_unit(amount, rules)
    if size is None:
        return Readings((), "It is written in another unit.")
    bounds = plausible_range(rules)
    if bounds and bounds.is_spread and not rules.over:
        if amount.sign or not size:
            return _checked(Reading(_with_sign(size, amount.sign), Pricing.FIXED), rules)
        return Readings(tuple(Reading(each, Pricing.FIXED) for each in (size, -size)), "It has no sign.")
    if amount.sign and said is not Pricing.FIXED:
        return _differential(amount, size, rules)
    sizes = [size] if amount.has_unit else [size, *_in_other_money(size, rules)]
    outright = [Reading(_with_sign(each, amount.sign), Pricing.FIXED) for each in sizes]
    plausible = [each for each in outright if _is_plausible(each, rules)]
    if said is Pricing.FIXED or (not rules.over and said is None):
        if plausible and plausible[0] is not outright[0] and not _is_written_as(plausible[0].price, amount, rules):
            return Readings((*plausible, outright[0]), "It may be in dollars or in cents.")
        return _checked((plausible or outright)[0], rules)
    if not size:
        return Readings((Reading(size, Pricing.DIFFERENTIAL),))
    if (
        said is None
        and plausible
        and _is_surely_outright(plausible[0].price, rules)
        and (plausible[0] is outright[0] or amount.places >= 4)
    ):
        return Readings((plausible[0],))
    signed = [Reading(each, Pricing.DIFFERENTIAL) for each in (size, -size)] if rules.reference_months else []
    return Readings((*signed, *plausible), "It has no sign.")


def _differential(amount: Amount, size: Decimal, rules: Methodology) -> Readings:
    reading = Reading(_with_sign(size, amount.sign), Pricing.DIFFERENTIAL)
    if not rules.reference_months:
        outright = Reading(size, Pricing.FIXED)
        options = (outright,) if not amount.relative and _is_plausible(outright, rules) else ()
        return Readings(options, "It is written as a differential, and this market takes outright prices.")
    if rules.unit.startswith("cts") and not amount.has_unit and size < 1 and amount.places > 2:
        in_cents = Reading(figure(reading.price * 100), Pricing.DIFFERENTIAL)
        if amount.places > 3 and size * 16 % 1:
            return _checked(in_cents, rules)
        if amount.places > 3 or size * 8 % 1:
            return Readings((in_cents, reading), "It may be in dollars or in cents.")
    return _checked(reading, rules)


def _is_written_as(price: Decimal, amount: Amount, rules: Methodology) -> bool:
    """Dollars in a market of cents have their decimals: `.7825`, not `2`."""
    return price < amount.size or amount.places >= 2


def _checked(reading: Reading, rules: Methodology) -> Readings:
    return Readings((reading,), implausible(rules, reading.price, differential=reading.pricing is Pricing.DIFFERENTIAL))


def _is_plausible(reading: Reading, rules: Methodology) -> bool:
    return not _checked(reading, rules).doubt


def _is_surely_outright(price: Decimal, rules: Methodology) -> bool:
    bounds = plausible_range(rules)
    return bool(bounds and bounds.high and bounds.holds(price) and price >= bounds.high * SURELY_OUTRIGHT)


def _with_sign(size: Decimal, sign: int) -> Decimal:
    return -size if sign < 0 and size else size


def _in_other_money(size: Decimal, rules: Methodology) -> list[Decimal]:
    """Gallons, pounds and RINs are spoken of in both dollars and cents."""
    if rules.unit.startswith("cts"):
        return [figure(size * 100)]
    return [figure(size / 100)] if rules.unit in ("$/lb", "$/gal") else []


def _in_unit(amount: Amount, rules: Methodology) -> Decimal | None:
    """None if it would take an exchange rate, a density or rounding."""
    if not amount.has_unit:
        return amount.size
    try:
        wanted = PriceUnit.parse(rules.unit)
    except EngineError:
        return amount.size if amount.per == rules.unit else None
    currency = wanted.currency if amount.currency == "$" and wanted.currency in _DOLLARS else amount.currency
    if currency not in ("", wanted.currency):
        return None
    per = amount.per or wanted.per
    per = wanted.per if per == "mt" and wanted.per in ("short ton", "NZU") else per
    if not currency and not amount.cents:
        sizes = [amount.size, *_in_other_money(amount.size, rules)] if not amount.sign else [amount.size]
        plausible = [each for each in sizes if not implausible(rules, each)]
        return None if per != wanted.per else (plausible or sizes)[0]
    try:
        size = rescale(
            amount.size, PriceUnit(wanted.currency, Decimal("0.01" if amount.cents else 1), per), wanted, None
        )
    except EngineError:
        return None
    if size == amount.size:
        return amount.size
    return figure(size) if size == round(size, MOST_PLACES) else None
