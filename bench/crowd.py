"""Editors logging deals and subscribers polling the feed, all at once, while prices go out."""

import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPException

from assessor.markets.models import Market
from bench import deadline
from bench.client import Caller, Failed
from bench.desk import LIVE, TODAY, market_code
from bench.sizes import Size
from bench.table import Figure
from bench.timing import say
from deals.log.models import Input
from publishing.releases.queries import feed_head

TURNS = 12  # at the full size, one every five seconds for each person
RELEASES = 10


class Crowd:
    def __init__(self, size: Size, port: int) -> None:
        self._size = size
        self._editors = [Caller(f"editor{number}", port) for number in range(size.editors)]
        self._subscribers = [Caller(f"subscriber{number}", port) for number in range(size.subscribers)]
        self._submitter, self._supervisor = Caller("editor", port), Caller("supervisor", port)
        self._cursors = [str(feed_head())] * size.subscribers
        self._received: list[Counter[str]] = [Counter() for _ in self._subscribers]
        self._acknowledged: list[str] = []
        self._released: list[str] = []
        self._errors: list[Exception] = []
        self._waits: list[float] = []

    def measure(self) -> list[Figure]:
        size, turns = self._size, min(TURNS, self._size.crowd_seconds)
        with ThreadPoolExecutor(size.editors + size.subscribers) as pool:
            running = [
                pool.submit(self._repeat, partial(step, number), turns, number / count)
                for step, count in ((self._log, size.editors), (self._poll, size.subscribers))
                for number in range(count)
            ]
            self._repeat(self._release, min(RELEASES, turns), 0)
            for each in running:
                each.result()
        for number in range(size.subscribers):
            self._poll(number, turns)
        work = f"{size.editors} editors and {size.subscribers} subscribers for {size.crowd_seconds} s"
        slow = sorted(self._waits)[len(self._waits) * 95 // 100]
        return [
            Figure(f"{work}: errors in {len(self._waits):,} turns", len(self._errors), "", under=1),
            Figure(f"{work}: deals or prices lost or doubled", self._astray(), "", under=1),
            Figure(f"{work}: a turn, 95th percentile", slow * 1000, "ms"),
        ]

    def _repeat(self, step: Callable[[int], None], turns: int, offset: float) -> None:
        """Every turn is taken, late if the one before has overrun."""
        begun = time.monotonic()
        for turn in range(turns):
            time.sleep(max(0, begun + (turn + offset) * self._size.crowd_seconds / turns - time.monotonic()))
            started = time.monotonic()
            try:
                step(turn)
            except (Failed, OSError, HTTPException) as error:
                self._errors.append(error)
                say(f"Error: {error}")
            self._waits.append(time.monotonic() - started)

    def _log(self, number: int, turn: int) -> None:
        self._editors[number].log_deal(f"{LIVE}-{number}", reference := f"C{number}-{turn}")
        self._acknowledged.append(reference)
        self._editors[number].read(f"/desk/{LIVE}-{number}/{TODAY}/live/")

    def _poll(self, number: int, turn: int) -> None:
        answer = self._subscribers[number].api(f"changes/?after={self._cursors[number]}")
        self._received[number].update(price["symbol"] for price in answer["results"])
        self._cursors[number] = answer["cursor"]

    def _release(self, turn: int) -> None:
        market = Market.objects.filter(code=(code := market_code(self._size.markets - 1 - turn)))
        deadline.submit(market, self._submitter)
        deadline.approve_and_release(deadline.todays(market), self._supervisor)
        self._released.append(code)

    def _astray(self) -> int:
        stored = Input.objects.filter(market__report__code=LIVE, reference__startswith="C")
        pairs = [(Counter(stored.values_list("reference", flat=True)), Counter(self._acknowledged))]
        pairs += [(received, Counter(self._released)) for received in self._received]
        return sum((found - due).total() + (due - found).total() for found, due in pairs)
