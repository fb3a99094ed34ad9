"""How long pages take, one caller at a time."""

import html
import math
import re
import time
from collections.abc import Callable
from itertools import count
from urllib.parse import urlencode

from bench import inbox
from bench.client import Caller, Failed
from bench.desk import FIRST_REPORT, LIVE, TODAY, market_code
from bench.sizes import Size

EMPTY = "An empty page"
MARKET = "Market page"
REFRESH = "Blotter refresh with nothing new"
SEARCH = "Search the messages for"
BLOTTER = f"/desk/?report={FIRST_REPORT}"
OVERSIGHT = {
    "Deal log": "/deals/",
    "Exclusion log": "/exclusions/",
    "Trail": "/trail/",
    "Compliance overview": "/compliance/",
}
USUAL_TARGET = 10  # times the empty page
TARGETS: dict[str, float | None] = {MARKET: 5, REFRESH: 1, **dict.fromkeys(OVERSIGHT)}
FEED_PAGE = 100
SECONDS_A_SAMPLE = 0.25  # on average. A slower page is asked for less often
FEWEST_SAMPLES = 3


def measure(size: Size, port: int) -> dict[str, float]:
    """The 95th percentile of each, in milliseconds. The first report is waiting for its sign-off."""
    editor, supervisor, subscriber, compliance = (
        Caller(name, port) for name in ("editor", "supervisor", "subscriber0", "compliance")
    )
    feed = f"/api/v1/changes/?limit={FEED_PAGE}&after="
    visits: dict[str, Callable[[int], object]] = {
        EMPTY: lambda turn: editor.read("/notices/"),
        MARKET: lambda turn: editor.read(f"/desk/{market_code(turn % size.report)}/{TODAY}/"),
        f"Blotter with {size.report} markets": lambda turn: editor.read(BLOTTER),
        REFRESH: _Refresh(editor),
        f"Sign-off page with {size.report} markets waiting": lambda turn: supervisor.read("/sign-off/"),
        "History page": lambda turn: subscriber.read(f"/prices/{market_code(turn % size.report)}/"),
        f"Feed page of {FEED_PAGE} prices": lambda turn: subscriber.read(f"{feed}{turn * 7919 % (size.prices // 2)}"),
        **{name: lambda turn, path=path: compliance.read(path) for name, path in OVERSIGHT.items()},
        **{
            f"{SEARCH} {name}": lambda turn, asked=asked: inbox.search(editor, asked)
            for name, asked in inbox.SEARCHES.items()
        },
        "Log a deal": lambda turn: editor.log_deal(f"{LIVE}-{turn % size.editors}", f"P{turn}"),
    }
    return {name: _percentile(visit, size.samples) for name, visit in visits.items()}


class _Refresh:
    """Asks as an open blotter does. Its first visit, which does not count, loads the page."""

    def __init__(self, caller: Caller) -> None:
        self._caller, self._path = caller, ""

    def __call__(self, turn: int) -> None:
        if not self._path:
            [stamp] = re.findall(r'data-stamp="([^"]*)"', self._caller.read(BLOTTER).decode())
            self._path = "/blotter/rows/?" + urlencode({"report": FIRST_REPORT, "stamp": html.unescape(stamp)})
        with self._caller.open(self._path) as answer:
            if answer.status != 204:
                raise Failed(f"Nothing was new, yet the blotter's refresh answered {answer.status}.")


def _percentile(visit: Callable[[int], object], samples: int) -> float:
    """The first visits, in which a web process compiles its templates, do not count."""
    turns = count()
    _times(lambda: visit(next(turns)), samples // 4)
    times = sorted(_times(lambda: visit(next(turns)), samples))
    return times[math.ceil(len(times) * 0.95) - 1] * 1000


def _times(visit: Callable[[], object], most: int) -> list[float]:
    times: list[float] = []
    while len(times) < FEWEST_SAMPLES or (len(times) < most and sum(times) < most * SECONDS_A_SAMPLE):
        started = time.perf_counter()
        visit()
        times.append(time.perf_counter() - started)
    return times
