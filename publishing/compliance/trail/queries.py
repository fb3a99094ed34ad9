from collections.abc import Iterable
from datetime import UTC, date, datetime, time

from django.db import connection
from django.db.models import Model, Q, QuerySet

from assessor.audit.models import Entry
from assessor.audit.trail import subject
from assessor.markets.models import Market
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import User
from assessor.refusals import Invalid

SYSTEM = "(system)"  # no username has brackets

_SEARCHED = ("summary", "why", "before", "after")
# One step through the index for each action. DISTINCT would read the whole trail.
_ACTIONS = """
    WITH RECURSIVE taken (action) AS (
        SELECT min(action) FROM audit_entry
        UNION ALL
        SELECT (SELECT min(action) FROM audit_entry WHERE action > taken.action) FROM taken WHERE action IS NOT NULL
    ) SELECT action FROM taken WHERE action IS NOT NULL
"""


def visible(user: User) -> QuerySet[Entry]:
    """Newest first. One entry can span reports, so grants cannot divide the trail: it is for oversight alone."""
    require_role(user, *OVERSIGHT)
    return Entry.objects.select_related("actor", "payload").defer("records").order_by("-position")


def about(user: User, things: Iterable[Model]) -> QuerySet[Entry]:
    return visible(user).filter(subjects__overlap=sorted(set(map(subject, things))))


def search(
    user: User,
    *,
    market: str = "",
    person: str = "",
    action: str = "",
    first: date | None = None,
    last: date | None = None,
    words: str = "",
) -> QuerySet[Entry]:
    """`action` is one, such as `input.amended`, or a family, such as `input`. Dates are those of UTC."""
    found = visible(user)
    if first and last and last < first:
        raise Invalid(to="The last date is before the first.")
    if market:
        found = found.filter(subjects__contains=[subject(_market(market))])
    if person:
        found = found.filter(_by_or_about(person))
    if action:
        found = found.filter(Q(action=action) | Q(action__startswith=f"{action}."))
    if first:
        found = found.filter(at__gte=datetime.combine(first, time.min, UTC))
    if last:
        found = found.filter(at__lte=datetime.combine(last, time.max, UTC))
    for word in words.split():
        found = found.filter(Q(*((f"payload__{part}__icontains", word) for part in _SEARCHED), _connector=Q.OR))
    return found


def actions_taken() -> list[str]:
    with connection.cursor() as cursor:
        return [action for (action,) in cursor.execute(_ACTIONS)]


def _market(code: str) -> Market:
    if market := Market.objects.filter(code=code.upper()).first():
        return market
    raise Invalid(market=f'There is no market "{code}". Give its code, such as USGC-UNL.')


def _by_or_about(username: str) -> Q:
    if username == SYSTEM:
        return Q(actor=None)
    if person := User.objects.filter(username__iexact=username).first():
        return Q(actor=person) | Q(subjects__contains=[subject(person)])
    raise Invalid(person=f'Nobody has the username "{username}".')
