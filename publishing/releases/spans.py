"""Many days of a market or report at once: a report's day, or a back-fill."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Invalid
from publishing.assessments.models import Status
from publishing.assessments.progress import Progress
from publishing.assessments.reviews import review

MOST_DAYS = 1500
SUBMIT, APPROVE, RELEASE = "submit", "approve", "release"


@dataclass(frozen=True)
class Row:
    """A day in a sign-off table."""

    review: Progress
    follows: date | None = None  # an unreleased day whose price this one would carry or average

    @property
    def step(self) -> str:
        """The one thing that its tick box does."""
        if self.review.can_release:
            return RELEASE
        if self.review.can_approve:
            return APPROVE
        return SUBMIT if self.review.can_submit and not self.follows else ""

    @property
    def is_ticked(self) -> bool:
        """Only on purpose is a doubtful day approved, an empty one submitted, or a supervisor made its submitter."""
        day, step = self.review, self.step
        if step == SUBMIT:
            return (day.summary.has_price or bool(day.summary.inputs)) and not day.supervises
        return step == RELEASE or (step == APPROVE and not day.needs_a_human)


def days_between(markets: Sequence[Market], first: date, last: date, edition: str) -> list[MarketDay]:
    rulebook, days = Rulebook(markets), []
    for offset in range((last - first).days + 1):
        candidates = (MarketDay(market, first + timedelta(days=offset), edition) for market in markets)
        due = (
            day for day in candidates if day.date <= rulebook.today(day.market) and rulebook.is_known_to_publish(day)
        )
        days += [day for day in due if not rulebook.rules(day).is_freeze]
        if len(days) > MOST_DAYS:
            raise Invalid(to=f"That is more than {MOST_DAYS:,} market days. Take a shorter span first.")
    return days


def rows(days: Sequence[MarketDay], user: User) -> list[Row]:
    """The unreleased days, which must be given in date order."""
    return in_turn(review(days, user))


def in_turn(days: Iterable[Progress]) -> list[Row]:
    """Days in date order, each with the unreleased one that has to go first."""
    priced: dict[str, date] = {}
    found = []
    for each in days:
        earlier = (priced[symbol] for symbol in each.summary.looked_back if symbol in priced)
        found.append(Row(each, max((day for day in earlier if day < each.day.date), default=None)))
        for line in each.summary.lines if each.status != Status.RELEASED else ():
            if line.outright is not None:
                priced.setdefault(line.symbol, each.day.date)
    return found


def steps(table: Sequence[Row]) -> set[str]:
    found = {row.step for row in table}
    return found | {"answer"} if any(row.step == "approve" and row.review.open_alerts for row in table) else found
