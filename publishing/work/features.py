"""The parts of the product that a desk may have no use for. The menu leaves those out."""

from enum import Enum, auto

from assessor.markets.access import Right, reports_for
from assessor.markets.models import MethodologyVersion
from assessor.people.models import User
from publishing.subscribers.models import Showing


class Feature(Enum):
    POSTINGS = auto()
    TICKER = auto()


def is_used(feature: Feature, user: User) -> bool:
    """By any market of the person's reports."""
    theirs = {"market__report__in": reports_for(user, Right.PRICES).order_by()}
    if feature is Feature.TICKER:
        return Showing.objects.filter(ticker=True, **theirs).exists()
    return MethodologyVersion.objects.filter(
        decision__approved=True, document__method__name="postings", **theirs
    ).exists()
