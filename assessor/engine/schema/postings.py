"""The parameters of each statistic over postings."""

from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from pydantic import Field, StrictInt

from assessor.engine import pools
from assessor.engine.postings import Sort
from assessor.engine.schema.fields import Calendar, Clock, Code, Days, Number, Part, Percent, Positive, Symbol

LONGEST_CODE = 21  # of the market, so that the longest city and product still fit in a symbol
COVERAGE_HOURS = (24, 48, 72)

HoursBack = Annotated[StrictInt, Field(ge=1, le=366 * 24)]


class Bounds(Part):
    """A posting outside these is counted, and the freeze cannot be approved until somebody answers for it."""

    lowest: Number | None = None
    highest: Number | None = None
    from_median_percent: Positive | None = None  # of three or more like it
    move_percent: Positive | None = None  # from the same listing's price before


class _Statistic(Part):
    sorts: ClassVar[tuple[Sort, ...]] = ()
    unit: ClassVar[str] = "cts/gal"  # the usual one

    pool: Code | None = Field(
        None, description="Markets with the same unit read the same postings. A name, such as FRANCE, keeps some apart."
    )

    def reads(self) -> tuple[str, ...]:
        return ()

    def pools(self, unit: str) -> tuple[str, ...]:
        """The key of the postings of each of its sorts, for a market in this unit."""
        own = "" if unit.replace("USD/", "$/") == self.unit else unit
        return tuple(pools.Pool(sort, own, self.pool or "").key for sort in self.sorts)

    def unit_problem(self, unit: str) -> str:
        is_sound = unit == self.unit or pools.UNIT.fullmatch(unit)
        return "" if is_sound else "write a currency's code, $ or cts, and a quantity, such as BRL/l or cts/gal"


class _OfRacks(_Statistic):
    of: Code  # a market of rack benchmarks

    def reads(self) -> tuple[str, ...]:
        return (self.of,)


class Racks(_Statistic):
    sorts = (Sort.RACK, Sort.TERMINAL, Sort.CARBON)

    kind: Literal["racks"]
    unchanged_hours: HoursBack = 48
    bounds: Bounds = Bounds()
    business_calendar: Calendar = "US"  # of holidays, and of the days on which carbon costs are assessed
    holiday_close: Clock | None = None
    carbon_costs: tuple[Symbol, ...] = ()  # those that the register may name

    def reads(self) -> tuple[str, ...]:
        return self.carbon_costs


class Weekly(_OfRacks):
    kind: Literal["weekly"]


class BottomLine(_OfRacks):
    sorts = (Sort.PURCHASE,)

    kind: Literal["bottom-line"]
    furthest_below_percent: Positive = Decimal(15)


class Temperature(_OfRacks):
    sorts = (Sort.TEMPERATURE, Sort.FACTOR)

    kind: Literal["temperature"]


class Replacement(_Statistic):
    sorts = (Sort.ROUTE,)

    kind: Literal["replacement"]
    spots: tuple[Symbol, ...]  # those that the register may name
    spot_calendar: Calendar = "US"

    def reads(self) -> tuple[str, ...]:
        return self.spots


class Crude(_Statistic):
    sorts = (Sort.CRUDE,)
    unit = "$/bbl"

    kind: Literal["crude"]
    bounds: Bounds = Bounds()


class CrudeAverage(_Statistic):
    sorts = (Sort.CRUDE,)
    unit = "$/bbl"

    kind: Literal["crude-average"]
    business_day: Annotated[StrictInt, Field(ge=1, le=15)] = 3  # of the next month


class Retail(_Statistic):
    sorts = (Sort.RETAIL,)

    kind: Literal["retail"]
    counts_hours: HoursBack = 72
    known_days: Annotated[StrictInt, Field(ge=1, le=366)] = 30  # a station silent for longer is outside the coverage
    coverage_hours: Annotated[tuple[HoursBack, ...], Field(min_length=1, max_length=6)] = Field(
        COVERAGE_HOURS, description="For each, the share of the stations with a price that recent is published."
    )
    bounds: Bounds = Bounds()


class CostPlus(_OfRacks):
    sorts = (Sort.STATION, Sort.RETAIL)

    kind: Literal["cost-plus"]
    counts_hours: HoursBack = 72


class TrendLine(Part):
    code: Code
    spot: Symbol | None = None
    racks: Annotated[tuple[Symbol, ...], Field(min_length=1)]
    areas: Annotated[tuple[Code, ...], Field(min_length=1)]
    product: Code  # at the pump


class Trend(_Statistic):
    sorts = (Sort.RETAIL,)

    kind: Literal["trend"]
    lines: tuple[TrendLine, ...]
    counts_hours: HoursBack = 72

    def reads(self) -> tuple[str, ...]:
        return tuple(symbol for line in self.lines for symbol in (line.spot, *line.racks) if symbol)


class Volumes(_Statistic):
    sorts = (Sort.VOLUME, Sort.STATE)
    unit = "gal/week"

    kind: Literal["volumes"]
    due_days_before: Days = 4  # files are due this long before the day of publication
    due: Clock
    highest_rise_percent: Positive = Decimal(150)
    deepest_fall_percent: Percent = Decimal(75)
    fewest_sources: Annotated[StrictInt, Field(ge=3)] = 5
    coverage_percent: Percent = Decimal(20)
    dominance_percent: Percent = Decimal(40)

    def unit_problem(self, unit: str) -> str:
        return "" if unit == self.unit else f"these postings are kept in {self.unit}"


Statistic = Annotated[
    Racks
    | Weekly
    | BottomLine
    | Temperature
    | Replacement
    | Crude
    | CrudeAverage
    | Retail
    | CostPlus
    | Trend
    | Volumes,
    Field(discriminator="kind"),
]
