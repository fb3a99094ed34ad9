"""Back-tests, consultations and reviews as each person may see them."""

from collections.abc import Iterable

from django.db.models import Prefetch, QuerySet

from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.models import Market
from assessor.people.models import User
from publishing.reviews.cessation import reliance
from publishing.reviews.models import BackTest, Cessation, Comment, Consultation, Contract, PeriodicReview


def _mine(user: User) -> QuerySet[Market]:
    return markets_for(user, Right.DESK).order_by()


def backtests(user: User) -> QuerySet[BackTest]:
    return BackTest.objects.filter(version__market__in=_mine(user)).select_related("version__market", "by")


def all_consultations() -> QuerySet[Consultation]:
    """Their existence, text and outcome are public."""
    found = Consultation.objects.select_related("market__report", "version__based_on", "cessation", "outcome")
    return found.order_by("-pk")


def consultations(user: User) -> QuerySet[Consultation]:
    comments = Comment.objects.select_related("reply__by", "by").order_by("pk")
    return all_consultations().filter(market__in=_mine(user)).prefetch_related(Prefetch("comments", comments))


def comments(user: User) -> QuerySet[Comment]:
    return Comment.objects.filter(consultation__market__in=_mine(user)).select_related("consultation__market")


def published_comments(consultation: Consultation) -> QuerySet[Comment]:
    return (
        consultation.comments.filter(confidential=False, reply__withheld=False).select_related("reply").order_by("pk")
    )


def cessations(user: User) -> QuerySet[Cessation]:
    return Cessation.objects.filter(market__in=_mine(user)).select_related("market__report", "by").order_by("-pk")


def cessations_waiting(user: User) -> list[Cessation]:
    """Each market's newest proposal, if no supervisor has taken it up."""
    newest = {each.market_id: each for each in cessations(user).select_related("consultation").reverse()}
    return [each for each in newest.values() if not hasattr(each, "consultation") and not each.market.last_day]


def not_agreed(consultation: Consultation, settling: Iterable[Contract]) -> list[Contract]:
    agreed = {key for each in consultation.consents.all() for key in each.contracts}
    return [each for each in settling if str(each.pk) not in agreed]


def awaiting_consent(user: User) -> list[Consultation]:
    undecided = consultations(user).filter(cessation__isnull=False, outcome=None)
    return [each for each in undecided if not_agreed(each, reliance(each.market, each.proposed_day).contracts)]


def contracts(user: User) -> QuerySet[Contract]:
    return Contract.objects.filter(market__in=_mine(user)).select_related("market__report").order_by("pk")


def reviews(user: User) -> QuerySet[PeriodicReview]:
    found = PeriodicReview.objects.filter(report__in=reports_for(user, Right.DESK).order_by())
    return found.select_related("report", "by").order_by("-pk")
