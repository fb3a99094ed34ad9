"""Looking for faults in tables of any size, whose rows may be in any state."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from django.db import OperationalError, connection, transaction
from django.db.models import Model, QuerySet

Row = TypeVar("Row", bound=Model)


@dataclass(frozen=True)
class Fault:
    """What is wrong with a row or, without `pk`, with its table. `problem` goes on from the thing's name."""

    model: type[Model]
    pk: int | None
    problem: str

    @classmethod
    def of(cls, row: Model, problem: str) -> "Fault":
        return cls(type(row), row.pk, problem)


def examine(
    rows: QuerySet[Row], check: Callable[[Sequence[Row]], Iterable[Fault]], *, batch: int = 500
) -> Iterator[Fault]:
    """Check rows a batch at a time. A row that breaks the check is itself a fault, and hides no other."""
    keys = rows.order_by("pk").values_list("pk", flat=True)
    found = list(keys[:batch])
    while found:
        yield from _attempt(rows, found, check)
        found = list(keys.filter(pk__gt=found[-1])[:batch])


def _attempt(rows: QuerySet[Row], keys: list[int], check: Callable[[Sequence[Row]], Iterable[Fault]]) -> list[Fault]:
    try:
        with transaction.atomic():
            return list(check(list(rows.filter(pk__in=keys).order_by("pk"))))
    except OperationalError:
        raise  # the database went away, which says nothing of the row
    except Exception as error:
        if len(keys) > 1:
            half = len(keys) // 2
            return _attempt(rows, keys[:half], check) + _attempt(rows, keys[half:], check)
        # Only the kind of error: its text may quote a confidential value.
        problem = f"cannot be checked: it, or a record that it needs, is missing or unreadable ({type(error).__name__})"
        return [Fault(rows.model, keys[0], problem)]


def streamed(sql: str, parameters: Sequence[Any] = ()) -> Iterator[tuple[Any, ...]]:
    """A query's rows, without holding them all."""
    with connection.chunked_cursor() as cursor:
        cursor.execute(sql, parameters)
        yield from cursor


def gaps(rows: type[Model]) -> Iterator[str]:
    """Each run of numbers that a table's `position` column skips, in words."""
    sql = f"""
        SELECT before + 1, position - 1 FROM (
            SELECT position, lag(position, 1, 0::bigint) OVER (ORDER BY position) AS before FROM {rows._meta.db_table}
        ) AS steps WHERE position > before + 1
    """
    for first, last in streamed(sql):
        yield f"position {first}" if first == last else f"positions {first} to {last}"
