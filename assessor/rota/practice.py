"""Practice assessments beside what was published."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.conf import settings
from django.utils.module_loading import import_string

from assessor.rota.models import Practice, PracticeReview

Range = tuple[Decimal, Decimal]


def published(wanted: Iterable[tuple[str, date]]) -> dict[tuple[str, date], Range]:
    """Released closing prices, by symbol and date. They belong to a higher app, which the settings name."""
    found: dict[tuple[str, date], Range] = import_string(settings.PUBLISHED_RANGES)(wanted)
    return found


@dataclass(frozen=True)
class Compared:
    practice: Practice
    review: PracticeReview | None
    published: Range | None

    @property
    def difference(self) -> Decimal | None:
        """The apprentice's midpoint less the published one."""
        return (self.practice.low + self.practice.high - sum(self.published)) / 2 if self.published else None

    @property
    def awaits_review(self) -> bool:
        return self.published is not None and self.review is None


def compared(practices: Iterable[Practice]) -> list[Compared]:
    """A reviewed one keeps the price that its reviewer saw."""
    pairs = [(each, getattr(each, "review", None)) for each in practices]
    now = published((each.symbol, each.date) for each, review in pairs if not review)
    return [
        Compared(each, it, (it.published_low, it.published_high) if it else now.get((each.symbol, each.date)))
        for each, it in pairs
    ]
