from collections.abc import Mapping, Sequence
from decimal import Decimal

from assessor.web.charts import Frame, Mark, Tick, date_ticks
from publishing.releases.models import Price
from publishing.subscribers.portal.series import Series

_MOST_LABELS = 14


def over_time(found: Sequence[Series]) -> Frame | None:
    """Only prices in one unit share an axis."""
    days = sorted({day for each in found for day in each.means})
    if len(days) < 2 or len({each.unit for each in found if each.points}) > 1:
        return None
    means = (mean for each in found for mean in each.means.values())
    frame = Frame(means, days[0].toordinal(), days[-1].toordinal(), width=1100, height=280)
    frame.times = date_ticks(frame, days)
    for each in found:
        frame.draw_series((day.toordinal(), mean) for day, mean in each.means.items())
    return frame


def by_period(pairs: Sequence[tuple[Price, Price | None]], names: Mapping[str, str] | None = None) -> Frame | None:
    """A period is marked by its code, unless `names` has the trade's name for it."""
    lines: list[list[tuple[float, Decimal]]] = [
        [(place, price.mean) for place, price in enumerate(prices) if price and price.mean is not None]
        for prices in zip(*pairs, strict=True)
    ]
    if len(pairs) < 2:
        return None
    frame = Frame((mean for line in lines for _, mean in line), -0.3, len(pairs) - 0.7, width=1100, height=280)
    labels = [
        Tick(frame.x(place), (names or {}).get(price.period, price.period)) for place, (price, _) in enumerate(pairs)
    ]
    frame.times = labels[:: len(pairs) // _MOST_LABELS + 1]
    frame.marks = [Mark(frame.x(place), frame.y(mean), f"{mean:f}") for place, mean in lines[0]]
    for line in lines:
        frame.draw_series(line)
    return frame
