"""Model instances by the hundred thousand.

Django's constructor sets each column through a descriptor and sends two signals, which for an input costs more than
checking it. These fill the instance's dictionary in one step, so they suit only models with plain fields.
"""

from collections.abc import Collection
from functools import cache
from typing import Any, TypeVar

from django.db.models import Model
from django.db.models.base import ModelState

Row = TypeVar("Row", bound=Model)


def fetched(model: type[Row], db: str | None, columns: Collection[str], values: Collection[Any]) -> Row:
    """What `Model.from_db` gives. A column that is left out is deferred."""
    row = _holding(model, dict(zip(columns, values, strict=True)))
    row._state.adding, row._state.db = False, db
    return row


def made(model: type[Row], **values: Any) -> Row:
    """What `model(**values)` gives, where related rows are saved and any default that is a function is overridden."""
    related = {name: values.pop(name) for name in _relations(model) if name in values}
    row = _holding(model, _defaults(model) | values)
    for name, other in related.items():
        vars(row)[f"{name}_id"] = other and other.pk
    row._state.fields_cache = related
    return row


def settle_keys(row: Model) -> None:
    """Take up the keys of related rows that were saved after they were assigned, and refuse any that are unsaved."""
    for name, other in row._state.fields_cache.items():
        if other is not None and vars(row).get(f"{name}_id") is None:
            row._prepare_related_fields_for_save("store_all")  # type: ignore[attr-defined]
            return


def _holding(model: type[Row], columns: dict[str, Any]) -> Row:
    row = model.__new__(model)
    row.__dict__ = columns
    row._state = ModelState()
    return row


@cache
def _relations(model: type[Model]) -> tuple[str, ...]:
    return tuple(field.name for field in model._meta.concrete_fields if field.is_relation)


@cache
def _defaults(model: type[Model]) -> dict[str, Any]:
    fixed = (field for field in model._meta.concrete_fields if not (field.has_default() and callable(field.default)))
    return {field.attname: field.get_default() for field in fixed}
