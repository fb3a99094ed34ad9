"""Geometry for the SVG charts. Floats are fine here: they place marks, and are never shown."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

LEFT, RIGHT, TOP, BOTTOM = 52, 14, 10, 22


@dataclass(frozen=True)
class Tick:
    at: float
    label: Decimal | str


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    title: str
    look: str = ""  # a class of the stylesheet
    shape: str = "circle"  # or `up` or `down`, for a triangle


class Frame:
    """Prices upwards, and time in any unit rightwards. Drawn by `web/chart.html`."""

    def __init__(self, prices: Iterable[Decimal], first: float, last: float, *, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.left, self.right, self.top, self.bottom = LEFT, width - RIGHT, TOP, height - BOTTOM
        self._levels = _round_levels(list(prices))
        self._first, self._last = (first, last) if last > first else (first - 1, last + 1)
        self.levels = [Tick(self.y(level), level) for level in self._levels]
        self.times: list[Tick] = []
        self.marks: list[Mark] = []
        self.band = self.line = ""
        self.series: list[str] = []

    def x(self, time: float) -> float:
        return round(self.left + (self.right - self.left) * (time - self._first) / (self._last - self._first), 1)

    def y(self, price: Decimal) -> float:
        share = (price - self._levels[0]) / (self._levels[-1] - self._levels[0])
        return round(self.bottom - (self.bottom - self.top) * float(share), 1)

    def draw_range(self, points: Sequence[tuple[float, Decimal, Decimal, Decimal]]) -> None:
        """Each point is a time with its low, mean and high."""
        edge = [(time, high) for time, _, _, high in points] + [(time, low) for time, low, _, _ in reversed(points)]
        self.band = self._path(edge)
        self.line = self._path((time, mean) for time, _, mean, _ in points)

    def draw_series(self, points: Iterable[tuple[float, Decimal]]) -> None:
        """One of several lines, each with a colour and a dash of its own."""
        self.series.append(self._path(points))

    def _path(self, points: Iterable[tuple[float, Decimal]]) -> str:
        return " ".join(f"{self.x(time)},{self.y(price)}" for time, price in points)


def _round_levels(prices: Sequence[Decimal]) -> list[Decimal]:
    """Four to seven round prices that enclose them all."""
    low, high = min(prices), max(prices)
    rough = ((high - low) or abs(high) / 50 or Decimal(1)) / 4
    power = Decimal(1).scaleb(rough.adjusted())
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough).normalize()
    return [step * place for place in range(math.ceil(low / step) - 1, math.floor(high / step) + 2)]


def date_ticks(frame: Frame, days: Sequence[date]) -> list[Tick]:
    """For a frame whose time is the date's ordinal."""
    pattern = "%b %Y" if (days[-1] - days[0]).days > 300 else "%d %b"
    return [Tick(frame.x(day.toordinal()), f"{day:{pattern}}".lstrip("0")) for day in days[:: len(days) // 8 + 1]]
