"""The thresholds of a market's alerts. Percentages are of the outright price."""

from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, StrictInt, model_validator

from assessor.engine.schema.fields import Minutes, NotNegative, Number, Part, Percent

Count = Annotated[StrictInt, Field(ge=1, le=366)]


class AlertKind(StrEnum):
    OUTSIDE_QUOTES = "outside-quotes"
    OUTLIER = "outlier"
    ODD_SIZE = "odd-size"
    ROUND_TRIP = "round-trip"
    EDGE = "edge-of-window"
    NEW_PARTY = "new-counterparty"
    DISAGREEMENT = "disagreement"
    LEFT_OUT = "left-out"
    ONE_SOURCE = "one-source"
    IDLE_SOURCE = "idle-source"
    BIG_MOVE = "big-move"
    CARRIED = "carried"
    IMPLAUSIBLE = "implausible"
    FAR = "far-from-market"


class Alerts(Part):
    block: bool = Field(True, description="Each alert needs an answer before approval. If not, alerts only inform.")
    off: tuple[AlertKind, ...] = Field((), description="Alerts that this market does not raise.")
    outside_quotes_percent: Percent = Field(
        Decimal(1), description="How far a deal may lie below the day's lowest bid or above its highest offer."
    )
    outlier_percent: Percent = Field(Decimal(3), description="How far a deal may lie from the median of the deals.")
    edge_percent: Percent = Field(
        Decimal("0.5"), description="How far a deal at the edge of the window may lie outside the other deals."
    )
    least_distance: NotNegative = Field(
        Decimal(0), description="In the market's unit: no smaller distance raises an alert, whatever the percentage."
    )
    edge_minutes: Minutes = Field(10, description="The length of each edge of the window.")
    size_factor: Annotated[Number, Field(gt=1)] = Field(
        Decimal(8), description="How many times larger or smaller than the others a deal may be."
    )
    round_trip_minutes: Minutes = Field(120, description="Within this time, trading a volume back raises an alert.")
    one_source_percent: Percent = Field(Decimal(75), description="The share of the deals that may rest on one source.")
    one_source_deals: Count = Field(5, description="With fewer deals than this, one source may be behind them all.")
    big_move_percent: Percent = Field(Decimal(5), description="How far the price may move in a day on one deal.")
    carried_days: Count = Field(5, description="A price carried for this many days running raises an alert.")
    idle_days: Count = Field(5, description="A source silent for this many trading days raises an alert.")
    far_percent: Percent = Field(
        Decimal(10), description="A typed price this far from the market asks before it saves, and raises an alert."
    )
    far_differential_percent: Percent = Field(Decimal("2.5"), description="The same, for a typed differential.")
    plausible_low: Number | None = Field(
        None, description="An outright price below this is questioned. Blank: that of its family or its reference."
    )
    plausible_high: Number | None = Field(None, description="The same, for an outright price above this.")

    @model_validator(mode="after")
    def _range_in_order(self) -> Self:
        low, high = self.plausible_low, self.plausible_high
        if low is not None and high is not None and high <= low:
            raise ValueError("plausible_high must be above plausible_low")
        return self
