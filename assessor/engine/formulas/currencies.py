"""Exchange-rate symbols. `FX-USDCNY` is so many yuan to the dollar."""

import re

EURO = "EUR"

_PAIR = re.compile(r"FX-([A-Z]{3})([A-Z]{3})")


def pair_of(symbol: str) -> tuple[str, str] | None:
    found = _PAIR.fullmatch(symbol)
    return (found[1], found[2]) if found else None


def rate_symbol(base: str, quote: str) -> str:
    return f"FX-{base}{quote}"


def routes(base: str, quote: str) -> list[dict[str, int]]:
    """The ways to a rate, best first: direct, inverted, then crossed through the euro. Each symbol has its power."""
    found = [{rate_symbol(base, quote): 1}, {rate_symbol(quote, base): -1}]
    if EURO not in (base, quote):
        found.append({rate_symbol(EURO, quote): 1, rate_symbol(EURO, base): -1})
    return found
