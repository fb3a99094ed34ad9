"""The one table that the benchmark prints."""

import os
import platform
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from bench.sizes import Size
from bench.timing import elapsed


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    unit: str
    baseline: float | None = None
    baseline_name: str = ""
    within: float | None = None  # the target, as a multiple of the baseline
    under: float | None = None  # or in the figure's own unit

    def cells(self) -> tuple[str, ...]:
        beside = ratio = target = verdict = ""
        if self.baseline is not None:
            beside, ratio = (
                f"{self.baseline_name}: {self._written(self.baseline)}",
                f"{self.value / self.baseline:.1f}x",
            )
            if self.within is not None:
                target, verdict = f"within {self.within:g}x", _verdict(self.value <= self.within * self.baseline)
        if self.under is not None:
            target = f"under {self.under:g} {self.unit}" if self.unit else "none"
            verdict = _verdict(self.value < self.under)
        return self.work, self._written(self.value), beside, ratio, target, verdict

    def _written(self, value: float) -> str:
        return f"{value:,.2f} s" if self.unit == "s" else f"{value:,.0f} {self.unit}".strip()


def _verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def as_markdown(figures: Sequence[Figure], size: Size) -> str:
    rows = [("Work", "Measured", "Baseline", "Ratio", "Target", "Result"), *(figure.cells() for figure in figures)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, tuple("-" * width for width in widths))
    lines = (" | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) for row in rows)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    caption = (
        f"The {size.name} size: {size.markets:,} markets, {size.prices:,} prices, {size.inputs:,} earlier inputs and "
        f"{size.deals:,} today, and {size.messages:,} messages. "
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GB, "
        f"Python {platform.python_version()}. The run took {elapsed():,.0f} s, and the load average of its last "
        f"15 minutes was {os.getloadavg()[2]:.1f}."
    )
    return "\n".join([textwrap.fill(caption, 120), "", *(f"| {line} |" for line in lines)])
