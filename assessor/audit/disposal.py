"""Deleting rows under a certificate, and telling afterwards which rows went that way."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

from django.contrib.auth.base_user import AbstractBaseUser
from django.db import connection
from django.db.models import Model

from assessor import clock
from assessor.audit.models import Certificate

Rows = Mapping[type[Model], Collection[int]]


def runs(ids: Iterable[int]) -> list[list[int]]:
    found: list[list[int]] = []
    for each in sorted(ids):
        if found and found[-1][1] == each - 1:
            found[-1][1] = each
        else:
            found.append([each, each])
    return found


def certify(
    rows: Rows, emptied: Iterable[type[Model]], *, proposed_by: AbstractBaseUser, by: AbstractBaseUser
) -> Certificate:
    """For the rest of this transaction, the database lets `delete` take rows out of the `emptied` tables."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT transaction_timestamp()")
        [(began,)] = cursor.fetchall()
    return Certificate.objects.create(
        rows={model._meta.label_lower: runs(ids) for model, ids in rows.items() if ids},
        tables=sorted(model._meta.db_table for model in emptied),
        began=began,
        proposed_by_id=proposed_by.pk,
        by_id=by.pk,
        at=clock.now(),
    )


def delete(model: type[Model], ids: Collection[int], column: str = "") -> None:
    """Foreign keys are checked at commit, so the order does not matter."""
    with connection.cursor() as cursor:
        column = column or str(model._meta.pk.column)
        cursor.execute(f"DELETE FROM {model._meta.db_table} WHERE {column} = ANY (%s::bigint[])", [list(ids)])


class Disposed:
    def certificate(self, model: type[Model], pk: int) -> Certificate | None:
        own = self._runs.get(model._meta.label_lower, [])
        place = bisect_right(own, pk, key=lambda run: run[0]) - 1
        return own[place][2] if place >= 0 and pk <= own[place][1] else None

    @cached_property
    def _runs(self) -> dict[str, list[tuple[int, int, Certificate]]]:
        found: dict[str, list[tuple[int, int, Certificate]]] = defaultdict(list)
        for certificate in Certificate.objects.all():
            for label, own in certificate.rows.items():
                found[label] += [(first, last, certificate) for first, last in own]
        return {label: sorted(own, key=lambda run: run[0]) for label, own in found.items()}
