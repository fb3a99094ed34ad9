"""The inbox: searches of the archive, and a long paste."""

import statistics
import time

from bench.client import Caller, Failed
from bench.desk import SOURCES, market_code
from bench.sizes import Size
from bench.table import Figure

PASTED_LINES, PASTES = 200, 3

# In terms of the message's number `n`. The searches below rest on these shares.
TEXT = """
    (ARRAY['gc unl', 'nyh ulsd', 'mb propane', 'gc jet', 'chicago cbob', 'la carbob', 'conway butane'])[n % 7 + 1]
    || (ARRAY[' done at -', ' bid -', ' offered at +'])[n % 3 + 1] || (n % 1999 * 0.01) || ' 25kb'
    || CASE WHEN n % 211 = 0 THEN ' demurrage' ELSE '' END || CASE WHEN n % 100003 = 5 THEN ' Quillon' ELSE '' END
"""
SEARCHES = {
    "a word in 1 of 3": {"q": "done"},
    "a word in 1 of 211": {"q": "demurrage"},
    "a name in 1 of 100,000": {"q": "quillon"},
    "a price": {"q": "-0.06"},
    "a phrase and a source": {"q": '"gc jet"', "source": SOURCES[0]},
}


def search(caller: Caller, asked: dict[str, str]) -> None:
    if b"<mark>" not in caller.submit("/inbox/archive/", asked):
        raise Failed(f"The archive found nothing for {asked}.")


def paste(size: Size, port: int) -> Figure:
    """The median of a few, each of new lines, from the post until the inbox has been read."""
    editor, times = Caller("editor", port), []
    for turn in range(PASTES):
        lines = [
            f"{market_code(line % size.report)} traded {80 + turn}.{line % 100:02} {5 + line // 100}kb"
            for line in range(PASTED_LINES)
        ]
        started = time.perf_counter()
        page = editor.submit("/inbox/", {"pasted": "\n".join(lines), "source": SOURCES[0]})
        times.append(time.perf_counter() - started)
        if b"80.00" not in page:
            raise Failed("The inbox does not show what was pasted.")
    return Figure(f"A {PASTED_LINES}-line paste, ready to confirm", statistics.median(times), "s", under=1)
