"""The files of a dry run. Whatever is wrong with one is said with its name."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TypeVar

from assessor.engine import methodology_files
from assessor.engine.almanac import Almanac
from assessor.engine.errors import MethodologyError
from assessor.engine.methodology import Methodology
from assessor.engine.prices import KnownPrice
from assessor.engine.schema.fields import market_of
from assessor.engine.wording import counted
from assessor.markets import catalogue
from assessor.tables import limits
from assessor.tables.encodings import decode
from assessor.tables.files import File
from assessor.tables.layout import Filler
from assessor.tables.questions import quoted
from deals.log.sheet_rows import InputRow, read_inputs
from deals.references import exchanges, plausible
from deals.references.exchanges import products
from deals.references.price_builder import NO_PRICE, KeptAs, in_the_catalogue
from deals.references.sheet_rows import PriceRow, read_prices
from deals.sheets import mapping_files
from deals.sheets.common_faults import in_brief
from deals.sheets.fates import Reading
from deals.sheets.mapping import Mapping
from publishing.assessments.dry_run import Rules

T = TypeVar("T")
Tell = Callable[[str], None]

UNNAMED_SOURCE = "unnamed source"


class Refused(Exception):
    """Input that the dry run cannot read. The message may have several lines."""


def methodology_at(path: Path) -> Methodology:
    with _naming(path):
        return methodology_files.parse(decode(_file(path).content)[0]).methodology


def mapping_at(path: Path | None) -> Mapping | None:
    if path is None:
        return None
    with _naming(path):
        return mapping_files.parse(decode(_file(path).content)[0])


def inputs_at(path: Path, mapping: Mapping | None, rules: Rules, market: str, tell: Tell) -> list[InputRow]:
    with _naming(path):
        exchanges.refuse_settlements(file := _file(path), mapping)
        reading = read_inputs(file, rules.on, mapping, market=market, source=UNNAMED_SOURCE)
    return _rows(path, reading, "--mapping", tell)


def prices_at(
    paths: list[Path], mapping: Mapping | None, tell: Tell, own: Methodology | None = None
) -> list[KnownPrice]:
    """A TOML file among them has product codes, for the exchanges' files. `own` is a methodology from a file."""
    series = {each.symbol: each for each in catalogue.series()}
    units = {symbol: each.unit for symbol, each in series.items()}
    codes = [path for path in paths if path.suffix.lower() == ".toml"]
    known = products.with_shipped(product for path in codes for product in _products_at(path, units))
    readings: list[tuple[Path, Reading[PriceRow]]] = []
    for path in (each for each in paths if each not in codes):
        with _naming(path):
            file = _file(path)
            settlements = exchanges.read_settlements(file, mapping, products=known, units=units, almanac=Almanac())
            readings.append((path, settlements or read_prices(file, mapping, kept_as=partial(_kept_as, own))))
    final = {(price.symbol, price.date): price.mean for _, it in readings if _is_final(it) for price in _prices(it)}
    found: dict[object, tuple[Path, KnownPrice]] = {}
    for path, reading in readings:
        if isinstance(reading, exchanges.Settlements):
            exchanges.add_expired(reading, lambda symbol, day: final.get((symbol, day)))
        superseded = 0
        for row in _rows(path, reading, "--prices-mapping", tell):
            for price in row.prices:
                if not _is_final(reading) and (price.symbol, price.date) in final:
                    superseded += 1
                    continue
                other_path, other = found.setdefault((price.symbol, price.date), (path, price))
                if other != price:
                    raise Refused(
                        f"{path}: row {row.row}: {other_path} has another price for {price.symbol} on {price.date}."
                    )
        if superseded:
            tell(f"{path}: Not used, since another file has the final one: {counted(superseded, 'price')}.")
        for doubt in plausible.doubts(_prices(reading), series):
            tell(f"{path}: {doubt}")
    return [price for _, price in found.values()]


def _kept_as(own: Methodology | None, symbol: str) -> KeptAs | None:
    """What a methodology averages, or is quoted over, has its unit. A formula may read anything."""
    if own and market_of(symbol) == own.code:
        return KeptAs(own.unit, is_market=True)
    shares_its_unit = own and symbol in own.reads() and (own.method_name == "average" or symbol in own.reference_months)
    return in_the_catalogue(symbol) or (KeptAs(own.unit, is_market=False) if own and shares_its_unit else None)


def _prices(reading: Reading[PriceRow]) -> Iterator[KnownPrice]:
    return (price for row in reading.rows for price in row.prices)


def _is_final(reading: Reading[PriceRow]) -> bool:
    return not (isinstance(reading, exchanges.Settlements) and reading.preliminary)


def _products_at(path: Path, units: dict[str, str]) -> tuple[products.Product, ...]:
    """Series that the catalogue lacks are added to `units`, in their product's own unit."""
    with _naming(path):
        own = products.parse(decode(_file(path).content)[0])
        for product in own:
            if not product.places(units):
                units |= {f"{product.family}.M{place}": product.unit for place in (1, 2)}
            if problems := product.problems(units):
                raise ValueError(f"{product.code}: {' '.join(problems.values())}")
    return own


def _file(path: Path) -> File:
    with path.open("rb") as stream:
        content = stream.read(limits.MAX_BYTES + 1)
    limits.require_size(len(content))
    return File(path.name, content)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refused(f"{path}: {error.strerror}.") from None
    except MethodologyError as error:
        raise Refused("\n".join(f"{path}: {problem}" for problem in error.problems)) from None
    except ValueError as error:
        raise Refused(f"{path}: {error}") from None


def _rows(path: Path, reading: Reading[T], option: str, tell: Tell) -> list[T]:
    if not reading.clean:
        raise Refused("\n".join(_objections(path, reading, option)))
    for remark in _remarks(reading):
        tell(f"{path}: {remark}")
    return reading.rows


def _objections(path: Path, reading: Reading[T], option: str) -> Iterator[str]:
    for question in reading.questions:
        yield f"{path}: {question.text}"
        if lines := mapping_files.advice(question):
            yield f"  Add {'one of these' if len(lines) > 1 else 'this'} to the mapping ({option} FILE):"
            yield from (f"    {line}" for line in lines)
    yield from (f"{path}: {problem}" for problem in in_brief(reading.problems))


def _remarks(reading: Reading[T]) -> Iterator[str]:
    """Whatever was in the file and is not in the result."""
    yield from reading.notes
    if not reading.rows:
        yield "It has no rows to read."
    if reading.ignored:
        yield f"Not read: column {', '.join(reading.ignored)}."
    for why, count in Counter(row.why for row in reading.left_out).items():
        yield f"Left out {counted(count, 'row')}: {why}."
    if isinstance(reading, exchanges.Settlements):  # its notes count what was skipped
        yield from reading.cautions
        return
    for row in reading.skipped:
        if row.why not in (Filler.BLANK, Filler.HEADER, NO_PRICE):  # the notes list the days without a price
            yield f"Skipped row {row.row} ({row.why})" + (f": {quoted(row.text)}." if row.text else ".")
