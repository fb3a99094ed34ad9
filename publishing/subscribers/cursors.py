"""Following a table whose ids commit in order."""

from typing import TypeVar

from django.db.models import Model, QuerySet

from assessor.audit.models import Head

Row = TypeVar("Row", bound=Model)


def waiting(name: str, rows: QuerySet[Row]) -> QuerySet[Row]:
    """The rows that the follower `name` has not had. It takes none of them."""
    return rows.filter(pk__gt=Head.objects.filter(name=name).values_list("position", flat=True).first() or 0)


def take_new(name: str, rows: QuerySet[Row], most: int) -> list[Row]:
    """The rows that the follower `name` has not had. They count as had once the caller's transaction commits."""
    Head.objects.get_or_create(name=name)
    cursor = Head.objects.select_for_update(skip_locked=True).filter(name=name).first()
    if cursor is None:  # another worker is at it
        return []
    if found := list(rows.filter(pk__gt=cursor.position).order_by("pk")[:most]):
        cursor.position = found[-1].pk
        cursor.save(update_fields=["position"])
    return found
