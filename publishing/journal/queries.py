"""The journal as each person may see it, and its counts."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market
from assessor.people.access import DESK, require_role
from assessor.people.models import Role, User
from publishing.journal.kinds import Kind
from publishing.journal.models import JournalEntry

_SEARCHED = ("title", "party", "text", "market__code", "market__name", "person__name", "closing__note")


def visible(user: User) -> QuerySet[JournalEntry]:
    """Newest first. An editor sees no background check but their own."""
    require_role(user, *DESK)
    found = JournalEntry.objects.filter(Q(report=None) | Q(report__in=reports_for(user, Right.DESK).order_by()))
    if user.role == Role.ASSESSOR:
        found = found.filter(~Q(kind=Kind.CHECK) | Q(person=user))
    return found.select_related("report", "market", "person", "by", "closing__by").order_by("-date", "-pk")


def listed(
    user: User,
    *,
    kind: str = "",
    report: str = "",
    market: str = "",
    first: date | None = None,
    last: date | None = None,
    current: bool = False,
) -> QuerySet[JournalEntry]:
    """`current` leaves out what is closed, struck out or replaced."""
    wanted = {"kind": kind, "report__code": report.upper(), "market__code": market.upper()}
    wanted_days = {"date__gte": first, "date__lte": last}
    found = visible(user).filter(**{name: value for name, value in {**wanted, **wanted_days}.items() if value})
    return _latest(found).filter(closing=None) if current else found


def matching(user: User, words: Iterable[str]) -> QuerySet[JournalEntry]:
    """Those with every word. Of a guide, only the version in force."""
    each_word = (Q(*((f"{column}__icontains", word) for column in _SEARCHED), _connector=Q.OR) for word in words)
    return _latest(visible(user)).filter(*each_word)


def _latest(entries: QuerySet[JournalEntry]) -> QuerySet[JournalEntry]:
    return entries.filter(
        ~Exists(JournalEntry.objects.filter(market=OuterRef("market"), version__gt=OuterRef("version")))
    )


def guides(market: Market) -> QuerySet[JournalEntry]:
    """The version in force comes first. The caller checks the grant."""
    found = JournalEntry.objects.filter(market=market, kind=Kind.GUIDE)
    return found.select_related("market", "by").order_by("-version")


def guide_version(market: Market) -> int:
    """0 if it has no guide."""
    return guides(market).values_list("version", flat=True).first() or 0


def colleagues() -> QuerySet[User]:
    """Those whom an entry can name. Somebody who has left may still have attended a meeting."""
    return User.objects.exclude(role=Role.SUBSCRIBER)


def in_period(first: date, last: date) -> QuerySet[JournalEntry]:
    """The whole desk's entries that are dated in these days, less those struck out. The caller checks the role."""
    return JournalEntry.objects.filter(date__range=(first, last)).exclude(closing__in_error=True)


def counts(first: date, last: date) -> dict[Kind, int]:
    """Of `in_period`, for every kind."""
    found = dict(in_period(first, last).values_list("kind").annotate(Count("pk")))
    return {kind: found.get(kind, 0) for kind in Kind}
