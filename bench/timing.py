"""Timing one step in a process of its own, so that its peak memory is its own and it starts with no cache filled."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from django.db import connection

from assessor.runtime.roles import as_owner

T = TypeVar("T")

_STARTED = time.monotonic()


@dataclass(frozen=True)
class Timing:
    count: int  # of the things done, to be held against the baseline's
    seconds: float
    megabytes: float


def elapsed() -> float:
    return time.monotonic() - _STARTED


def say(doing: str) -> None:
    print(f"{elapsed():4.0f} s  {doing}", file=sys.stderr, flush=True)


def apart(step: Callable[..., T], *args: Any) -> T:
    connection.close()
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        return pool.submit(step, *args).result()


def timed(step: Callable[..., int], *args: Any) -> Timing:
    with as_owner(), connection.cursor() as cursor:
        cursor.execute("CHECKPOINT")  # so that no step pays for the writes of the one before
    return apart(_time, step, *args)


def _time(step: Callable[..., int], *args: Any) -> Timing:
    connection.ensure_connection()
    started = time.perf_counter()
    count = step(*args)
    return Timing(count, time.perf_counter() - started, _peak_bytes() / 1e6)


def _peak_bytes() -> int:
    """On Linux `getrusage` would report the parent's peak, if that is higher."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
