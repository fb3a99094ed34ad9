"""Actions on real connections of their own, in an order that the test decides."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from django.db import connection, transaction

PATIENCE = 30


def apart(work):
    def run():
        try:
            return work()
        finally:
            connection.close()

    return run


def together(*works):
    """Start them all at once. Returns their futures, finished."""
    start = threading.Barrier(len(works))

    def after_the_start(work):
        return apart(lambda: (start.wait(PATIENCE), work())[1])

    with ThreadPoolExecutor(len(works)) as pool:
        return [pool.submit(after_the_start(work)) for work in works]


@contextmanager
def uncommitted(work):
    """The work is done, and its transaction stays open until the block ends. Yields a way to start a rival."""
    done, end = threading.Event(), threading.Event()

    def hold():
        try:
            with transaction.atomic():
                work()
                done.set()
                end.wait(PATIENCE)
        finally:
            done.set()

    def blocked(rival):
        future = pool.submit(apart(rival))
        deadline = time.monotonic() + PATIENCE
        while not _somebody_waits():
            assert not future.done(), f"It did not wait for the lock: {future.exception()}"
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return future

    with ThreadPoolExecutor(3) as pool:
        holder = pool.submit(apart(hold))
        done.wait(PATIENCE)
        try:
            yield blocked
        finally:
            end.set()
        holder.result()


def _somebody_waits():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]
