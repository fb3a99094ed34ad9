"""Whole numbers by the million. They are kept in Python's arrays, and worked on in Arrow's."""

from array import array
from collections.abc import Iterable
from typing import Any

import pyarrow as pa

Vector = Any
"""An Arrow array. The library has no type hints."""


def integers(numbers: Iterable[int] = ()) -> "array[int]":
    return array("i", numbers)


def as_vector(numbers: "array[int]") -> Vector:
    """It shares their memory."""
    return pa.Array.from_buffers(pa.int32(), len(numbers), [None, pa.py_buffer(numbers)])


def different(vector: Vector) -> "array[int]":
    """In the order in which they first come."""
    return as_integers(vector.unique())


def as_integers(vector: Vector) -> "array[int]":
    vector, numbers = vector.cast(pa.int32()), integers()
    if len(vector):
        numbers.frombytes(vector.buffers()[1].slice(vector.offset * numbers.itemsize, len(vector) * numbers.itemsize))
    return numbers
