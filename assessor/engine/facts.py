"""What an assessment is made from, apart from the prices and dates that it looks up."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from assessor.engine.inputs import Input
from assessor.engine.methodology import CLOSE, Methodology
from assessor.engine.postings import Posted

__all__ = ["CLOSE", "ENGINE", "Adjustment", "Facts"]

ENGINE = 2
"""The version of what all methods share. 2 works differentials out before their settlement, which 1 did not."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Adjustment:
    """An editor's departure from the method for one period, in the way the market is quoted.

    `low` and `high` come together. `reference` names another reference month, and may stand alone.
    """

    period: str  # blank in a market with one period
    reason: str  # the listed reason, in words fit for subscribers
    low: Decimal | None = None
    high: Decimal | None = None
    last: Decimal | None = None
    reference: str = ""
    not_assessed: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Facts:
    methodology: Methodology
    date: date
    edition: str = CLOSE
    inputs: tuple[Input, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()
    posted: Posted = field(default_factory=Posted)  # for a freeze
    closed_at: datetime | None = None  # when a supervisor closed the window early; the cut-off moves there too
    engine: int = ENGINE  # an earlier one, to replay what it made
