"""The files of a dry run. Whatever is wrong with one is said with its name."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from assessor.engine import methodology_files
from assessor.engine.errors import MethodologyError
from assessor.engine.methodology import Methodology
from assessor.engine.prices import KnownPrice
from assessor.engine.wording import counted
from assessor.tables import limits
from assessor.tables.encodings import decode
from assessor.tables.files import File
from assessor.tables.layout import Filler
from assessor.tables.questions import quoted
from deals.log.sheet_rows import InputRow, read_inputs
from deals.references.sheet_rows import read_prices
from deals.sheets import mapping_files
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
        reading = read_inputs(_file(path), rules.on, mapping, market=market, source=UNNAMED_SOURCE)
    return _rows(path, reading, "--mapping", tell)


def prices_at(paths: list[Path], mapping: Mapping | None, tell: Tell) -> list[KnownPrice]:
    found: dict[object, tuple[Path, KnownPrice]] = {}
    for path in paths:
        with _naming(path):
            reading = read_prices(_file(path), mapping)
        for row in _rows(path, reading, "--prices-mapping", tell):
            for price in row.prices:
                other_path, other = found.setdefault((price.symbol, price.date), (path, price))
                if other != price:
                    raise Refused(
                        f"{path}: row {row.row}: {other_path} has another price for {price.symbol} on {price.date}."
                    )
    return [price for _, price in found.values()]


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
    yield from (f"{path}: {problem}" for problem in reading.problems)


def _remarks(reading: Reading[T]) -> Iterator[str]:
    """Whatever was in the file and is not in the result."""
    yield from reading.notes
    if not reading.rows:
        yield "It has no rows to read."
    if reading.ignored:
        yield f"Not read: column {', '.join(reading.ignored)}."
    for why, count in Counter(row.why for row in reading.left_out).items():
        yield f"Left out {counted(count, 'row')}: {why}."
    for row in reading.skipped:
        if row.why not in (Filler.BLANK, Filler.HEADER):
            yield f"Skipped row {row.row} ({row.why})" + (f": {quoted(row.text)}." if row.text else ".")
