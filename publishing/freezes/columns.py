"""Which measures a table of a freeze's prices shows, and what it calls them."""

from collections.abc import Iterable
from dataclasses import dataclass

from assessor.engine.postings import BRANDS
from publishing.assessments.models import Figures

LABELS = {
    "count": "Count",
    "second_low": "2nd low",
    "low_2": "Low 2",
    "low_3": "Low 3",
    "branded_average": "Branded",
    "unbranded_average": "Unbranded",
    "posted_low": "Posted low",
    "delta": "Below it",
    "spot": "Spot",
    "rack": "Rack",
    "freight": "Freight",
    "tax": "Tax",
    "retail": "Retail",
    "margin": "Margin",
    "temperature": "Mean, F",
    "gravity": "Gravity, API",
    "stations": "Stations",
    **{f"{span}_change": f"On the {span}, %" for span in ("week", "month", "year")},
}


@dataclass(frozen=True)
class Columns:
    has_range: bool
    measures: list[tuple[str, str]]


def columns_for(rows: Iterable[Figures]) -> Columns:
    """The finer ones are left to each price's own page."""
    priced = [each for each in rows if each.mean is not None]
    names = {name for each in priced for name in each.measures}
    hours = sorted(int(name.removeprefix("coverage_")) for name in names if name.startswith("coverage_"))
    labels = LABELS | {f"coverage_{each}": f"{each} h, %" for each in hours}
    others = sorted(name for name in names - labels.keys() if not name.startswith(BRANDS) and "_change" not in name)
    measures = [(name, label) for name, label in labels.items() if name in names]
    measures += [(name, name.replace("_", " ").capitalize()) for name in others]
    return Columns(any(each.low != each.high for each in priced), measures)
