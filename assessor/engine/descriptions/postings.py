"""Statistics over postings in plain words."""

from collections.abc import Iterator

from assessor.engine.schema import postings as schema
from assessor.engine.wording import clock, figure, listed

_Rows = Iterator[tuple[str, str]]


def statistic_rows(statistic: schema.Statistic) -> _Rows:
    yield "Symbols", "They come from the data: one for each place and product that is posted"
    if statistic.pool:
        yield "Postings", f"Only those loaded for the pool {statistic.pool}"
    match statistic:
        case schema.Racks():
            yield from _racks(statistic)
        case schema.Weekly():
            yield "Weekly price", f"Thursday's gross average in {statistic.of}; before a holiday, Wednesday's"
            yield "Five-day average", "Of the business days from Friday to Thursday on which the product has a value"
        case schema.BottomLine():
            yield "Price", f"The day's lowest net purchase, rounded, if below the net terminal low of {statistic.of}"
            yield "Out of bounds", f"More than {statistic.furthest_below_percent}% below that low"
        case schema.Temperature():
            yield "Price", f"Correction factor x the last gross average of {statistic.of} x (60 F - yesterday's mean)"
        case schema.Replacement():
            yield "Price", "The spot mean of the business day before, plus the tariff and other costs of the route"
            yield "Spot prices", ", ".join(statistic.spots) or "None"
        case schema.Crude():
            yield "Price", "Each company's posting as it stands, with its gravity and scale"
            yield from _bounds(statistic.bounds)
        case schema.CrudeAverage():
            yield "Price", "The mean of each posting over every calendar day of the month before"
            yield "Published", f"On business day {statistic.business_day} of the month"
        case schema.Retail():
            yield "Price", f"Low, high and average of each station's latest price within {statistic.counts_hours} hours"
            hours = listed([str(each) for each in statistic.coverage_hours])
            yield "Coverage", f"Over {hours} hours, of the stations seen in {statistic.known_days} days"
            yield from _bounds(statistic.bounds)
        case schema.CostPlus():
            yield "Price", f"The gross average of the station's rack in {statistic.of}, plus freight and tax"
            yield "Margin", f"The station's latest price within {statistic.counts_hours} hours, less that cost"
        case schema.Trend():
            for line in statistic.lines:
                spot = f"{line.spot}; " if line.spot else ""
                yield line.code, f"{spot}the mean of {listed(line.racks)}; {line.product} in {listed(line.areas)}"
        case schema.Volumes():
            yield from _volumes(statistic)


def _racks(racks: schema.Racks) -> _Rows:
    yield "Price", "Low, high and average, gross and net, at each supplier's primary terminal and at all terminals"
    yield "Lowest prices", "Second low and low-2 with two suppliers, low-3 with three; also branded and unbranded"
    yield "Not counted", "A posting that is out of product or out of the average, or has yet to take effect"
    yield "Flagged", f"A price that has not changed for {racks.unchanged_hours} hours"
    yield from _bounds(racks.bounds)
    if racks.holiday_close:
        yield "On a holiday", f"Frozen at {clock(racks.holiday_close)}"
    if racks.carbon_costs:
        yield "Normalised by", f"{listed(racks.carbon_costs, 'or')} of the business day before, as the register says"


def _bounds(bounds: schema.Bounds) -> _Rows:
    limits = {
        "below {}": bounds.lowest,
        "above {}": bounds.highest,
        "more than {}% from the median": bounds.from_median_percent,
        "a move of more than {}%": bounds.move_percent,
    }
    if words := [text.format(figure(limit)) for text, limit in limits.items() if limit is not None]:
        yield "Out of bounds", listed(words, "or").capitalize()


def _volumes(volumes: schema.Volumes) -> _Rows:
    yield "Figure", "The average weekly volume of a site, with same-store changes on the week, month and year"
    yield "Files are due", f"At {clock(volumes.due)}, {volumes.due_days_before} days before Monday"
    yield "Anomalies", f"A site above +{volumes.highest_rise_percent}% or below -{volumes.deepest_fall_percent}%"
    yield (
        "Published only with",
        f"{volumes.fewest_sources} sources, and either {volumes.coverage_percent}% of the stations "
        f"or no source above {volumes.dominance_percent}% of the volume",
    )
