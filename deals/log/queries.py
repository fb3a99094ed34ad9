"""The deal log as each person may see it. Pages and the API share these."""

from datetime import date

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.http import Http404

from assessor.engine.inputs import Flag
from assessor.engine.methodology import Methodology
from assessor.markets.access import Right, markets_for
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from deals.log.models import Decision, Input, InputQuerySet, Ruling, RulingKind


def visible(user: User) -> InputQuerySet:
    """Every revision."""
    rows = Input.objects.filter(market__in=markets_for(user, Right.DESK).order_by())
    return rows.select_related("market__report", "source", "buyer", "seller", "by")


def deal_log(
    user: User, *, market: str = "", day: date | None = None, kind: str = "", words: str = ""
) -> QuerySet[Input]:
    """A day's inputs are those struck on it, and those that count towards it."""
    rows = visible(user).current()
    if market:
        rows = rows.filter(market__code=market)
    if day:
        rows = rows.filter(Q(day=day) | Q(trade_date=day))
    if kind:
        rows = rows.filter(kind=kind)
    for word in words.split():
        parties = Q(source__name__icontains=word) | Q(buyer__name__icontains=word) | Q(seller__name__icontains=word)
        rows = rows.filter(parties | Q(reference__icontains=word))
    return rows.order_by("time", "pk")


def history(user: User, key: int) -> list[Input]:
    """An input's revisions, oldest first."""
    revisions = list(visible(user).revisions_of(key))
    if not revisions or revisions[0].first_id:
        raise Http404
    return revisions


def rules_of(row: Input) -> Methodology:
    return Rulebook([row.market]).rules(MarketDay(row.market, row.day))


def late_queue(user: User) -> QuerySet[Input]:
    """Inputs that came after the cut-off, on which no supervisor has ruled. Back-fills are decided by the sheet."""
    reviewed = Decision.objects.filter(
        ruling__input=Coalesce(OuterRef("first"), OuterRef("pk")), ruling__kind=RulingKind.ADMIT
    ).filter(Q(ruling__by=None) | ~Q(ruling__by=F("by")))  # a withdrawal is no review
    late = visible(user).current().filter(late=True, backfill=False).exclude(flags__contains=[Flag.VOID])
    return late.filter(~Exists(reviewed)).order_by("received")


def rulings(user: User) -> QuerySet[Ruling]:
    found = Ruling.objects.filter(input__market__in=markets_for(user, Right.DESK).order_by())
    return found.select_related("input__market__report", "input__source", "by", "decision__by").order_by("-pk")


def undecided(user: User) -> QuerySet[Ruling]:
    return rulings(user).filter(decision=None).order_by("pk")
