"""A running desk, with the means to catch its processes in the middle of their work."""

import os
import signal
import time
from contextlib import closing, contextmanager
from dataclasses import dataclass

import psycopg

from assessor.runtime.folder import DataFolder
from assessor.runtime.postgres import Postgres
from tests.runtime.caller import Caller
from tests.stack import PATIENCE_SECONDS, Stack

_STUCK_AFTER_WRITING = """
    SELECT FROM pg_locks WHERE relation = %s::regclass AND mode = 'RowExclusiveLock' AND granted
    AND pg_blocking_pids(pid) <> '{}'
"""


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.1)
    return found


@dataclass
class Drill:
    stack: Stack
    tokens: dict

    @property
    def api(self):
        return Caller(self.stack.url, self.tokens)

    @property
    def folder(self):
        return DataFolder.at(self.stack.data_dir)

    def connect(self, *, owner=True, **options):
        return closing(psycopg.connect(**Postgres(self.folder).address(owner=owner), **options))

    def rows(self, query, *values):
        with self.connect(autocommit=True) as connection:
            return connection.execute(query, values).fetchall()

    def count(self, rows, *values):
        return self.rows(f"SELECT count(*) FROM {rows}", *values)[0][0]

    def versions(self, market):
        """The low and high of every version that the market has, in order."""
        query = "SELECT low::text, high::text FROM assessments_result WHERE symbol = %s ORDER BY date, id"
        return self.rows(query, market)

    @contextmanager
    def blocking(self, table):
        """Whoever writes to the table waits until the block ends."""
        with self.connect() as connection:
            connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield

    def wait_for_a_writer_of(self, table):
        """Until a transaction that has written to the table is waiting for a lock, and so has not committed."""
        eventually(lambda: self.rows(_STUCK_AFTER_WRITING, table))

    def kill(self, name):
        os.killpg(self.stack.pid(name), signal.SIGKILL)

    @contextmanager
    def without(self, *names):
        """These processes are dead, and `up` is held back from restarting them until the block ends."""
        with self.restarting(*names):
            self.stack.supervisor.send_signal(signal.SIGSTOP)
            try:
                for name in names:
                    self.kill(name)
                yield
            finally:
                self.stack.supervisor.send_signal(signal.SIGCONT)

    @contextmanager
    def restarting(self, *names):
        """`up` must restart these, and say so."""
        said = len(self.stack.output)
        yield
        eventually(lambda: all(f"The {name} process ended" in self.stack.output[said:] for name in names))
