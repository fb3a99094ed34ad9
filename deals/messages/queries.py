"""Messages as each person may see them. Pages, search and the API share these."""

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.models import Market
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.messages.models import InboxMessage, Sender, Word
from deals.sources.models import Source
from deals.sources.register import Names


def visible(user: User) -> QuerySet[InboxMessage]:
    """Those of the person's reports, and those that came to them."""
    if not (user.is_active and user.sees_desk):
        return InboxMessage.objects.none()
    if user.oversees:
        return InboxMessage.objects.all()
    reports = list(reports_for(user, Right.DESK).values_list("pk", flat=True))
    return InboxMessage.objects.filter(Q(reports__overlap=reports) | Q(editor=user))


def waiting(user: User) -> QuerySet[InboxMessage]:
    """The oldest first. Ordered by the bare column, PostgreSQL would walk the whole archive along its index."""
    return visible(user).filter(waiting__isnull=False).order_by(Coalesce("sent", "at"), "pk")


def words(user: User) -> QuerySet[Word]:
    own = Word.objects.filter(market__in=markets_for(user, Right.DESK))
    return own.select_related("market", "source").order_by("key", "pk")


def senders() -> QuerySet[Sender]:
    return Sender.objects.select_related("source").order_by("key")


def market_coded(code: str, user: User, right: Right = Right.DESK) -> Market:
    if not (market := markets_for(user, right).filter(code=code.upper()).first()):
        raise Invalid(market="None of your markets has this code.")
    return market


def source_named(name: str) -> Source | None:
    """None for a blank."""
    names = Names(Source, [name])
    if name and not names.get(name):
        raise Invalid(source=names.problem(name))
    return names.get(name)
