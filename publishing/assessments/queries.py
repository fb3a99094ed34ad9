"""Assessments as each person may see them. Pages and the API share these."""

from collections.abc import Sequence
from datetime import date

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, markets_for
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from publishing.assessments.models import Assessment, Exclusion, Result, Status, Version


def assessments(user: User) -> QuerySet[Assessment]:
    found = Assessment.objects.filter(market__in=markets_for(user, Right.DESK).order_by())
    return found.select_related(
        "market__report", "version__submission__by", "version__approval__by", "version__sent_back__by"
    )


def unreleased(user: User) -> QuerySet[Assessment]:
    return assessments(user).exclude(status=Status.RELEASED)


def versions(user: User) -> QuerySet[Version]:
    found = Version.objects.filter(assessment__market__in=markets_for(user, Right.DESK).order_by())
    return found.select_related("assessment__market__report", "by", "submission__by", "approval__by", "sent_back__by")


def market_day(user: User, code: str, day: date | None, edition: str = CLOSE) -> MarketDay:
    """A day of a market that the user may see. Without a date, its latest publishing day."""
    market = get_object_or_404(markets_for(user, Right.DESK), code=code)
    rulebook = Rulebook([market])
    if edition != CLOSE and edition not in rulebook.editions(market):
        raise Http404
    return MarketDay(market, day or rulebook.latest_day(market), edition)


def recent_results(day: MarketDay, symbol: str, count: int = 8) -> Sequence[Result]:
    released = Result.objects.filter(version__current_of__status=Status.RELEASED, symbol=symbol, edition=day.edition)
    return list(released.filter(date__lt=day.date).order_by("-date")[:count])


def exclusion_log(user: User, *, market: str = "", day: date | None = None, rule: str = "") -> QuerySet[Exclusion]:
    """What each assessment's present version leaves out, newest day first."""
    found = Exclusion.objects.filter(version__current_of__market__in=markets_for(user, Right.DESK).order_by())
    if market:
        found = found.filter(version__current_of__market__code=market)
    if day:
        found = found.filter(version__current_of__date=day)
    if rule:
        found = found.filter(rule=rule)
    parties = ("input__market__report", "input__source", "input__buyer", "input__seller")
    found = found.select_related("version__assessment__market", "version__approval__by", *parties)
    return found.order_by("-version__current_of__date", "version__current_of__market", "input__time")
