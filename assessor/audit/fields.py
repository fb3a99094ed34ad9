"""Column types for records."""

from decimal import Decimal
from typing import Any, TypeVar

from django.db import models

_Value = TypeVar("_Value", Decimal, Decimal | None)


class ExactField(models.Field[_Value, _Value]):
    """A decimal stored with just the places that it has. `DecimalField` would round or pad it."""

    def db_type(self, connection: Any) -> str:
        return "numeric"

    def get_prep_value(self, value: Any) -> Any:
        if isinstance(value, float):
            raise TypeError("A float cannot be stored exactly.")
        return super().get_prep_value(value)


Exact = ExactField[Decimal]
ExactOrNone = ExactField[Decimal | None]
