"""Pricing methods in plain words."""

from collections.abc import Iterator

from assessor.engine.descriptions.postings import statistic_rows
from assessor.engine.methodology import Methodology
from assessor.engine.schema.formulas import Formula
from assessor.engine.schema.methods import (
    Average,
    Calculated,
    Close,
    Curve,
    Postings,
    Range,
    ThinRange,
    TimeWeighted,
    Voyage,
    Weighted,
    WindowMean,
)
from assessor.engine.schema.voyages import Figures, Route
from assessor.engine.wording import figure, listed, quantity

_Rows = Iterator[tuple[str, str]]

_TRADE_DATES = {
    "day": "The day assessed",
    "month": "From the first of the month",
    "from-16th": "From the 16th of the month before",
    "unlimited": "Any",
}


_SPANS = {
    "week": "The week from Monday",
    "friday-to-thursday": "The week from Friday to Thursday",
    "month": "The calendar month",
    "last-days": "The last {count} publishing days",
    "last-calendar-days": "The last {count} calendar days",
    "prior-month-end": "The last {count} publishing days of the month before",
}
_AVERAGED_DAYS = {
    "publishing": "Every publishing day; with one missing there is no price",
    "quoted": "Whichever days have a price",
    "calendar": "Every calendar day; a closed day takes the price of the publishing day before it",
}


def method_rows(methodology: Methodology) -> _Rows:
    yield "Method", f"{methodology.method_name.capitalize()}, version {methodology.method_version}"
    match method := methodology.method:
        case Range():
            yield from _range(method, methodology)
        case Weighted():
            yield "Price", f"The volume-weighted average of outright deals, by {method.by.replace('-', ' ')}"
            yield "Trade dates", _TRADE_DATES[method.span]
            if method.log:
                yield "Deals", f"Those logged in {listed(methodology.log_markets)}"
            yield "With no deals", "No price"
        case WindowMean():
            yield from _window(method, methodology)
        case TimeWeighted():
            yield from _time_weighted(method)
        case Close():
            firm = f"that has stood for {method.firm_minutes} minutes at the close"
            yield "Price", f"The latest deal, unless there is a higher bid or a lower offer {firm}"
            yield "With no deals", "The previous close, treated in the same way"
            if method.publishes_quotes:
                yield "Also published", "The best such bid and offer, unless confidential"
        case ThinRange():
            yield from _thin_range(method)
        case Curve():
            yield from _curve(method)
        case Calculated():
            yield from _formula(method, "")
        case Average():
            yield from _average(method)
        case Voyage():
            yield from _voyage(method)
        case Postings():
            yield from statistic_rows(method.statistic)


def _range(method: Range, methodology: Methodology) -> _Rows:
    yield "Range", "The lowest and highest deal; the mean is their midpoint"
    average = "By volume"
    if method.minimum_total_volume:
        average += f"; the mean, if less than {quantity(method.minimum_total_volume)} {methodology.volume_unit} trades"
    yield "Weighted average", average
    yield "Last", "The latest deal, moved to a higher bid or a lower offer that stands at the close"
    yield "With no deals", "The best bid to the best offer at the close"
    fallback = "the parent formula" if method.parent else "the previous range"
    yield "With neither", f"A traded calendar spread to another period, else {fallback}"
    if method.parent:
        yield from _formula(method.parent, "parent ")
    yield "A lone quote", "A bid above that range's mean, or an offer below it, shifts the range to centre on it"


def _window(method: WindowMean, methodology: Methodology) -> _Rows:
    yield "Price", "The plain mean of the deals in the window"
    following = f"Today's {methodology.swap} plus the previous day's gap to it"
    yield "With no deals", following if methodology.swap else "The previous price"
    margin = figure(method.margin)
    yield "Quotes", f"A bid at or above that gives the bid plus {margin}; an offer at or below, the offer less {margin}"


def _time_weighted(method: TimeWeighted) -> _Rows:
    yield "Price", "The mean of one mark for each minute of the window"
    yield (
        "Marks",
        "A deal sets the value, as does a bid above it or an offer below it; the first also sets those before",
    )
    start = method.reference_value
    if method.swaps:
        start += (
            f" if supplied, else {listed(method.swaps)} extended to the day, to a step of {method.reference_step:f}"
        )
    yield "Starting value", start


def _thin_range(method: ThinRange) -> _Rows:
    yield "Range", f"The lowest and highest deal; with one deal, {figure(method.width / 2)} either side of it"
    yield "With no deals", "Set by bids above the previous low and offers below the previous high"
    moved = (
        f"Moved as the first of {listed(method.siblings)} with market data moved, else c" if method.siblings else "C"
    )
    yield "With neither", f"{moved}arried forward"


def _curve(method: Curve) -> _Rows:
    yield (
        "Price",
        "The mean of each source's latest mark; else the latest deal; else midway from best bid to best offer",
    )
    distance = f" and more than {figure(method.outlier_distance)}" if method.outlier_distance else ""
    yield (
        "Outliers",
        f"Among three or more marks, those more than {method.outlier_percent:f}%{distance} from the median",
    )
    yield "Ranking", "Outright months, then strips, then spreads; gaps are filled and marked as notional"
    yield "Quarters", "The mean of their months"


def _formula(formula: Formula, prefix: str) -> _Rows:
    for working in formula.workings:
        yield working.name, working.formula
    labels = ("price",) if formula.value else ("low", "high")
    for label, text in zip(labels, formula.ends, strict=True):
        yield f"{prefix}{label}".capitalize(), text


def _average(method: Average) -> _Rows:
    what = "low, high and mean" if method.figure == "range" else method.figure.replace("_", " ")
    yield "Price", f"The average of the {what} of {method.of}"
    yield "Span", _SPANS[method.span].format(count=method.count)
    yield "Days", _AVERAGED_DAYS[method.days]
    if method.running:
        yield "Days to come", "Take the latest price"
    if method.has_fixed_span:
        yield "Published", "Each day, and final on the last" if method.daily else "On the span's last publishing day"


def _voyage(method: Voyage) -> _Rows:
    if method.carbon_only and method.route:
        yield "Price", "The cost of the EU allowances for the round voyage, over the cargo"
        yield "Vessel", _figures(method.vessel)
        yield from _route("Route", method.route)
        return
    if method.base:
        yield "Daily earnings", f"{method.base_rate} times the cargo, less commission and costs, over the round voyage"
        yield from _route("Base route", method.base)
    else:
        yield "Daily earnings", f"{method.monthly_hire} a month, over 365 days a year"
    yield "Vessel", _figures(method.vessel)
    if method.route:
        yield from _route("Route", method.route)
    yield "Price", "The rate that gives the same daily earnings on the route" if method.route else "The daily earnings"


def _route(label: str, route: Route) -> _Rows:
    yield label, f"{route.load.name} to {route.discharge.name}: {_figures(route)}"
    for port in (route.load, route.discharge):
        yield f"{label}, at {port.name}", _figures(port) + ("; in an emission zone" if port.emission_zone else "")
    if route.carbon:
        yield f"{label}, EU carbon", _figures(route.carbon)


def _figures(part: Figures) -> str:
    return "; ".join(f"{field.replace('_', ' ')} {text}" for field, text in part.figures().items() if text != "0")
