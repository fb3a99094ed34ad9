"""What the running action has written, until it goes on the trail."""

from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

Seals = dict[str, dict[str, str]]
"""Model label, then row id, to the row's seal."""


@dataclass
class Journal:
    unentered: Seals = field(default_factory=dict)
    entries: list[Any] = field(default_factory=list)


running: ContextVar[Journal | None] = ContextVar("journal", default=None)


def current() -> Journal:
    journal = running.get()
    if journal is None:
        raise RuntimeError("Records and trail entries are written only inside an @action.")
    return journal
