"""What must be true of an input before it can be logged at all."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

from assessor.engine.arithmetic import LARGEST
from assessor.engine.errors import EngineError
from assessor.engine.inputs import Kind, Pricing, Terms
from assessor.engine.methodology import Methodology
from assessor.engine.schema.methods import Weighted
from assessor.engine.schema.periods import PeriodRule
from assessor.engine.units import convert
from assessor.engine.wording import listed

_YEARS = range(1900, 2201)
_LEAST_VOLUME = Decimal("1E-9")

_Refusals = Iterator[tuple[str, str]]


def check_terms(methodology: Methodology, terms: Terms) -> dict[str, str]:
    """Each field that must be refused at entry, with a sentence that says what to change."""
    if not methodology.log_market:
        return {"market": f"{methodology.code} is calculated from other prices and takes no deals or quotes."}
    if unreadable := dict(_unreadable(terms)):
        return unreadable
    return dict(
        chain(
            _periods(methodology, terms),
            _price(methodology, terms),
            _volume(methodology, terms),
            _dates(methodology, terms),
        )
    )


def log_periods(methodology: Methodology) -> tuple[PeriodRule, ...]:
    """The periods that the inputs it reads were logged under."""
    method = methodology.method
    return method.log_periods if isinstance(method, Weighted) and method.log_periods else methodology.periods


def volume_of(methodology: Methodology, terms: Terms) -> Decimal | None:
    """The volume in the market's unit."""
    if terms.volume is None or not terms.unit:
        return terms.volume
    return convert(terms.volume, terms.unit, methodology.volume_unit, methodology.barrels_per_tonne)


def is_part_floating(terms: Terms) -> bool:
    return terms.fixed_share is not None and terms.fixed_share < 100


def _unreadable(terms: Terms) -> _Refusals:
    for field in ("price", "volume", "fixed_share", "floating_premium"):
        number = getattr(terms, field)
        if number is not None and (not number.is_finite() or number.copy_abs() >= LARGEST):
            yield field, "Give a number of at most 15 digits before the decimal point."
    for field in ("time", "until", "delivery_start", "delivery_end"):
        moment = getattr(terms, field)
        if moment is not None and moment.year not in _YEARS:
            yield field, f"The year must be from {_YEARS[0]} to {_YEARS[-1]}."


def _periods(methodology: Methodology, terms: Terms) -> _Refusals:
    if not (terms.period or terms.spread_period):
        return
    codes = [rule.code for rule in log_periods(methodology)]
    advice = f"Choose {listed(codes, 'or')}." if codes[0] else "Leave it blank."
    for field, code in (("period", terms.period), ("spread_period", terms.spread_period)):
        if code and code not in codes:
            yield field, f"{methodology.log_market} has no period {code}. {advice}"
    undated = not (terms.delivery_start or terms.delivery_end)
    if terms.spread_period and terms.spread_period == (terms.period or (codes[0] if undated else "")):
        yield "spread_period", "A calendar spread needs two different periods."


def _price(methodology: Methodology, terms: Terms) -> _Refusals:
    allowed = methodology.reference_months
    differential = (terms.pricing or methodology.quoted) is Pricing.DIFFERENTIAL
    if terms.spread_period:
        if terms.against or is_part_floating(terms):
            yield "spread_period", "A calendar spread is a plain difference, with no reference or floating part."
    elif differential and not allowed:
        yield "pricing", f"{methodology.code} takes fixed prices only: it has nothing for a differential to be against."
    elif terms.against and not differential:
        yield "against", "Only a differential is quoted against another price. Clear this, or change the pricing."
    elif differential and (terms.against or methodology.reference(methodology.period_codes[0])) not in allowed:
        yield "against", f"A differential in {methodology.code} must be against {listed(allowed, 'or')}."
    if terms.fixed_share is not None and not 0 <= terms.fixed_share <= 100:
        yield "fixed_share", "The fixed share is a percentage from 0 to 100."
    elif terms.floating_premium and terms.fixed_share is None:
        yield "fixed_share", "Give the fixed share of a price that has a floating premium."
    elif is_part_floating(terms) and differential:
        yield "fixed_share", "Only a fixed price can be part floating."


def _volume(methodology: Methodology, terms: Terms) -> _Refusals:
    if terms.volume is None and terms.kind is Kind.DEAL:
        yield "volume", "A deal needs a volume."
    elif terms.volume is not None and terms.volume < _LEAST_VOLUME:
        yield "volume", "The volume must be more than zero."
    if terms.unit:
        try:
            convert(Decimal(1), terms.unit, methodology.volume_unit, methodology.barrels_per_tonne)
        except EngineError as error:
            yield "unit", f"{error} Give the volume in {methodology.volume_unit}."


def _dates(methodology: Methodology, terms: Terms) -> _Refusals:
    if terms.delivery_start and terms.delivery_end and terms.delivery_end < terms.delivery_start:
        yield "delivery_end", "Delivery cannot end before it starts."
    if methodology.by_delivery_day and not (terms.delivery_start or terms.delivery_end):
        yield "delivery_start", f"{methodology.code} is priced by delivery day, so give the delivery date."
    if terms.until and terms.kind is Kind.DEAL:
        yield "until", "Only a quote can be withdrawn. To cancel a deal, void it."
    elif terms.until and terms.until.timestamp() < terms.time.timestamp():
        yield "until", "A quote cannot be withdrawn before it was posted."
