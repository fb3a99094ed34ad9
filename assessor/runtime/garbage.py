"""Python's collector, eased for work that builds many long-lived objects."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collected_seldom() -> Iterator[None]:
    """Each full collection would walk them all again, and find little."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000, 10, 1000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def ease_collector() -> None:
    """For the life of the process. At Python's usual pace, a third of a large import or draft goes on collecting."""
    gc.set_threshold(50_000, 10, 10)
