"""The series that the desk knows. One from the catalogue gets its row when it is first written to."""

from collections.abc import Iterable
from dataclasses import asdict
from decimal import Decimal

from assessor.engine.formulas.currencies import pair_of
from assessor.markets import catalogue, locks
from assessor.refusals import Invalid
from deals.references.models import Series

PRICE_TOLERANCE = Decimal(10)
RATE_TOLERANCE = Decimal(5)


def usual_tolerance(symbol: str) -> Decimal:
    return RATE_TOLERANCE if pair_of(symbol) else PRICE_TOLERANCE


def known_series() -> dict[str, Series]:
    """By symbol, in order. Those that only the catalogue has are not saved."""
    shipped = {it.symbol: Series(**asdict(it), tolerance=usual_tolerance(it.symbol)) for it in catalogue.series()}
    return dict(sorted((shipped | Series.objects.in_bulk(field_name="symbol")).items()))


def series_named(symbol: str) -> Series:
    if series := known_series().get(symbol):
        return series
    raise Invalid(symbol=unknown(symbol))


def unknown(symbol: str) -> str:
    return f'"{symbol}" is not a reference series. Check the symbol, or add it under Reference prices.'


def hold(series: Iterable[Series]) -> dict[str, Series]:
    """Lock the markets that read these series, and then the series, saving any that are new."""
    wanted = sorted(series, key=lambda each: each.symbol)
    symbols = [each.symbol for each in wanted]
    locks.touch_readers_of(symbols)
    Series.objects.bulk_create([each for each in wanted if each.pk is None], ignore_conflicts=True)
    held = Series.objects.filter(symbol__in=symbols).order_by("symbol").select_for_update(no_key=True)
    return {each.symbol: each for each in held}


def symbols() -> Iterable[str]:
    return known_series()


def units() -> dict[str, str]:
    return {symbol: series.unit for symbol, series in known_series().items()}
