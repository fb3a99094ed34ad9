"""A methodology in plain words, for a page."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import time
from decimal import Decimal

from assessor.engine.calendars import CALENDARS
from assessor.engine.descriptions.methods import method_rows
from assessor.engine.descriptions.periods import monthly_text, period_rows, season_text
from assessor.engine.inputs import Rule
from assessor.engine.methodology import Methodology
from assessor.engine.schema.rounding import ROUNDED_FIELDS, Step
from assessor.engine.schema.trading import DayLimits
from assessor.engine.wording import clock, listed, quantity

_Rows = Iterator[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    rows: list[tuple[str, str]]


def describe(methodology: Methodology) -> list[Section]:
    sections = {
        "Market": _market(methodology),
        "Method": method_rows(methodology),
        "Constants": _constants(methodology),
        "Hours": _hours(methodology),
        "Periods": iter(()) if methodology.is_freeze else period_rows(methodology),
        "Screening": _screening(methodology),
        "Rounding": _rounding(methodology),
    }
    return [Section(title, filled) for title, rows in sections.items() if (filled := list(rows))]


def _market(methodology: Methodology) -> _Rows:
    if methodology.specification:
        yield "Specification", methodology.specification
    yield "Unit", methodology.unit
    if methodology.over:
        yield "Quoted", f"As a differential to {methodology.over}; the outright price is published beside it"
    elif methodology.method.trades:
        yield "Quoted", "At fixed prices"
    if methodology.also_against:
        yield "Also converted", f"Differentials to {listed(methodology.also_against)}"
    if methodology.swap:
        yield "Swap", methodology.swap
    if methodology.barrels_per_tonne:
        yield "Barrels to the tonne", f"{methodology.barrels_per_tonne:f}"
    yield "Publishing days", CALENDARS[methodology.calendar]
    if methodology.weekly_on:
        yield "Published", f"Once a week, on {methodology.weekly_on.title()} or the next publishing day"
    if methodology.monthly_on:
        yield "Published", f"Once a month, {monthly_text(methodology.monthly_on)}"
    if methodology.season:
        yield "Season", season_text(methodology.season)
    if methodology.allows_held_deals:
        yield "Held deals", "One that is cleared by the next business day may lead to a correction"


def _constants(methodology: Methodology) -> _Rows:
    for constant in methodology.constants:
        yield constant.name, constant.shown + (": the desk must set it" if constant.value is None else "")


def _hours(methodology: Methodology) -> _Rows:
    hours = methodology.hours
    yield "Time zone", methodology.zone
    if not methodology.method.trades:
        yield "Frozen at" if methodology.is_freeze else "Due", clock(hours.closes)
        return
    all_day = (hours.opens, hours.closes) == (time.min, time.max)
    yield "Window", "All day" if all_day else f"{clock(hours.opens)} to {clock(hours.closes)}, ends included"
    yield "Cut-off for reports", clock(hours.cutoff) if hours.cutoff else "The close"
    for edition in methodology.further_editions:
        frozen = "".join(f"; {freeze.symbol} stands for {freeze.replaces}" for freeze in edition.frozen)
        yield f"{edition.name.capitalize()} edition", f"Closes at {clock(edition.closes)}{frozen}"
    if methodology.submit_any_time:
        yield "Submission", "Allowed at any hour, also before the close"


def _screening(methodology: Methodology) -> _Rows:
    if not methodology.method.trades:
        return
    limits = methodology.screening
    paper = "paper, " if limits.physical else ""
    share = f"less than {quantity(limits.minimum_fixed_share)}% fixed"
    sizes = _limits(limits.minimum_volume, limits.maximum_volume, methodology.volume_unit)
    excludes = {
        Rule.VOID: "A cancelled input",
        Rule.SOURCE: "An unvetted or barred source",
        Rule.UNCONFIRMED: "An input that is not confirmed",
        Rule.HELD: "An input held over a doubt",
        Rule.AFFILIATE: "A deal between related companies",
        Rule.TERMS: f"An input that is {paper}restrictive, off-spec, not for publication, a swap leg, or {share}",
        Rule.HOURS: "An input struck outside the window",
        Rule.LATE: "An input received after the cut-off",
        Rule.VOLUME: f"A size {sizes}" if sizes else "No size limits",
        Rule.DELIVERY: "Delivery not wholly inside the period"
        + _quote_days("a bid", limits.bid_days)
        + _quote_days("an offer", limits.offer_days),
        Rule.DUPLICATE: f"A second report of a deal within {limits.duplicate_minutes} minutes, by another route",
        Rule.FIXED_PRICE: "A fixed price outside the range that the differentials set",
        Rule.JUDGEMENT: "An input that an editor excludes for a listed reason, with a supervisor's agreement",
    }
    for rule, text in excludes.items():
        if rule is not Rule.FIXED_PRICE or methodology.over:
            yield rule.capitalize(), "Not applied" if rule in limits.off else text


def _limits(least: Decimal | int | None, most: Decimal | int | None, unit: str) -> str:
    ends = (("under", least), ("over", most))
    return " or ".join(f"{word} {quantity(Decimal(limit))} {unit}" for word, limit in ends if limit)


def _quote_days(quote: str, days: DayLimits) -> str:
    limits = _limits(days.minimum, days.maximum, "days")
    return f"; {quote} whose dates span {limits}" if limits else ""


def _rounding(methodology: Methodology) -> _Rows:
    rounding = methodology.rounding
    own = [field for field in ROUNDED_FIELDS if rounding.of(field) is not rounding]
    for field in own:
        yield field.replace("_", " ").capitalize(), _step(rounding.of(field))
    yield "Other figures" if own else "All figures", _step(rounding)
    if rounding.mean_of_rounded:
        yield "Order", "The mean is taken from the rounded low and high"


def _step(step: Step) -> str:
    size = f"To a step of {step.step:f}" if step.step else "Up to four decimal places"
    return f"{size}, rounding {step.mode.replace('-', ' ')}"
