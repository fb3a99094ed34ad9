"""The size that a price should roughly have in any unit, so that one in cents for euros stands out with no history."""

from decimal import Decimal

from assessor.engine.errors import EngineError
from assessor.engine.units import PriceUnit, rescale

Range = tuple[Decimal | int, Decimal | int]

# Roughly how many buy a dollar. Nothing is converted by these. Currencies that lose their value fast are left out.
_TO_THE_DOLLAR = {
    "1": "USD EUR GBP CHF",
    "1.5": "AUD CAD NZD SGD",
    "4": "AED ILS MYR PEN PLN QAR RON SAR",
    "6": "BRL CNY DKK",
    "10": "HKD MAD NOK SEK",
    "20": "CZK MXN ZAR",
    "35": "THB TWD",
    "80": "GBX INR PHP",
    "140": "ISK JPY KES",
    "350": "HUF",
    "1100": "CLP KRW",
    "4000": "COP",
    "20000": "IDR VND",
}
_RATES = {code: Decimal(rate) for rate, codes in _TO_THE_DOLLAR.items() for code in codes.split()}
_LEEWAY = Decimal("1.5")  # for other countries' taxes, and the drift of the rates
_BARRELS_A_TONNE = Decimal(8)


def usual_in(unit: str, usual: Range, usual_unit: str) -> Range | None:
    """None for a currency or a quantity that is not known here."""
    try:
        given, wanted = PriceUnit.parse(usual_unit), PriceUnit.parse(unit)
        factor = rescale(_RATES[wanted.currency], given, wanted, _BARRELS_A_TONNE)
    except (EngineError, KeyError):
        return None
    return usual[0] * factor / _LEEWAY, usual[1] * factor * _LEEWAY
