"""Many days of a market or report at once: a report's day, or a back-fill."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Invalid
from publishing.assessments.reviews import Review, review

MOST_DAYS = 1500


@dataclass(frozen=True)
class Row:
    """A day in a sign-off table."""

    review: Review
    follows: date | None = None  # an unreleased day whose price this one would carry or average

    @property
    def step(self) -> str:
        """The one thing that its tick box does."""
        if self.review.can_release:
            return "release"
        if self.review.can_approve:
            return "approve"
        return "submit" if self.review.can_submit and not self.follows else ""

    @property
    def is_ticked(self) -> bool:
        """Only on purpose is an open alert answered in bulk, an empty day submitted, or a supervisor its submitter."""
        shown = self.review.shown
        if self.step == "approve":
            return not self.review.open_alerts
        return self.step != "submit" or ((shown.working.has_price or bool(shown.inputs)) and not self.review.supervises)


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
    priced: dict[str, date] = {}
    found = []
    for each in review(days, user):
        earlier = (priced[symbol] for symbol in each.proposal.looked_back if symbol in priced)
        found.append(Row(each, max((day for day in earlier if day < each.day.date), default=None)))
        for result in each.shown.working.results:
            if result.mean is not None:
                priced.setdefault(result.symbol, result.date)
    return found


def steps(table: Sequence[Row]) -> set[str]:
    found = {row.step for row in table}
    return found | {"answer"} if any(row.step == "approve" and row.review.open_alerts for row in table) else found
