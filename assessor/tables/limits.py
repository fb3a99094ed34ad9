"""How much one file may hold."""

from assessor.tables.questions import Unreadable

MEGABYTE = 1024 * 1024
MAX_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_WORKSHEET_CELLS = 20_000_000  # a worksheet is held as one rectangle, empty cells included


def require_size(size: int) -> None:
    if size > MAX_BYTES:
        raise Unreadable(f"The file is larger than {MAX_BYTES // MEGABYTE} MB. Split it.")


def require_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise Unreadable(f"The file unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB. Split it.")


def require_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise Unreadable(f"The file has more than {MAX_ROWS:,} rows. Split it.")
    if columns > MAX_COLUMNS:
        raise Unreadable(f"The file has more than {MAX_COLUMNS:,} columns. Delete those that are not needed.")


def require_worksheet_shape(name: str, rows: int, columns: int) -> None:
    require_shape(rows, columns)
    if rows * columns > MAX_WORKSHEET_CELLS:
        raise Unreadable(
            f"Worksheet {name!r} spans {rows:,} rows by {columns:,} columns, more than {MAX_WORKSHEET_CELLS:,} cells. "
            "Delete any stray cells, or save it as CSV."
        )
