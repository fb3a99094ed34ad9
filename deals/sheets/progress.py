"""How far the worker has got with an upload. It is kept outside the database, whose transaction is still open."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from deals.sheets.scratch import scratch

Item = TypeVar("Item")
_EVERY = 5000

_upload: ContextVar[int | None] = ContextVar("upload", default=None)


@dataclass(frozen=True)
class Progress:
    stage: str = "Waiting for the worker"
    done: int = 0
    total: int | None = None


@contextmanager
def reporting_on(upload_id: int) -> Iterator[None]:
    token = _upload.set(upload_id)
    try:
        yield
    finally:
        _upload.reset(token)
        scratch().delete(f"progress:{upload_id}")


def counted(items: Iterable[Item], stage: str, total: int | None = None) -> Iterable[Item]:
    upload_id = _upload.get()
    return items if upload_id is None else _counting(items, stage, total, upload_id)


def _counting(items: Iterable[Item], stage: str, total: int | None, upload_id: int) -> Iterator[Item]:
    for done, item in enumerate(items):
        if not done % _EVERY:
            scratch().set(f"progress:{upload_id}", Progress(stage, done, total))
        yield item


def of(upload_id: int) -> Progress:
    found: Progress = scratch().get(f"progress:{upload_id}", Progress())
    return found
