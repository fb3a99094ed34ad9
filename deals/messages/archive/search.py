"""Messages by words, source, editor and date, newest first, a page at a time and with no count.

The index finds a rare word at once, but gives every message with a common one, unsorted. A common word soon fills a
page from the newest messages. So those are read first, and the index is asked only if they were not enough.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

from django.contrib.postgres.search import SearchQuery
from django.db import connection, transaction
from django.db.models import F, OrderBy, Q, QuerySet, Value
from django.db.models.functions import Lower
from django.db.models.lookups import IContains, IRegex

from assessor.audit import trail
from assessor.people.access import DESK, require_role
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.messages.archive.marks import Marked
from deals.messages.archive.terms import Term, terms_in
from deals.messages.models import SEARCHED, WORDS, InboxMessage, Sender
from deals.messages.queries import visible
from deals.sources.models import Source
from deals.sources.register import Names

PAGE = 50
NEWEST = 5000  # messages that are read before the index is asked

Messages = QuerySet[InboxMessage]


@dataclass(frozen=True)
class Found:
    results: list[Marked]
    before: int | None  # for the next page, if there is one


def search(
    user: User,
    *,
    words: str = "",
    source: str = "",
    editor: str = "",
    first: date | None = None,
    last: date | None = None,
    before: int | None = None,
    limit: int = PAGE,
) -> Found:
    """The dates are those on which the messages were sent, in UTC."""
    require_role(user, *DESK)
    terms, rows = terms_in(words), visible(user)
    if words.strip() and not terms:
        raise Invalid(q="Give a word or a number to look for.")
    if editor:
        if (person := User.objects.filter(username__iexact=editor, role__in=DESK).first()) is None:
            raise Invalid(editor=f'Nobody on the desk has the username "{editor}".')
        rows = rows.filter(editor=person)
    span = _span(rows, first, last, before)
    ways = from_source(_source(source)) if source else [Q()]
    with transaction.atomic(), connection.cursor() as cursor:
        # With less memory the index names only pages, and every message on them has to be cut into words again.
        cursor.execute("SET LOCAL work_mem = '64MB'; SET LOCAL jit = off")
        keys = {key for way in ways for key in _newest(rows.filter(span, way), span, terms, limit + 1)}
    ids = [pk for _, pk in sorted(keys, reverse=True)]
    page = InboxMessage.objects.filter(pk__in=ids[:limit]).select_related("source", "editor", "closure__source")
    asked = {"words": words, "source": source, "editor": editor, "from": first, "to": last}
    if user.oversees and (said := ", ".join(f"{name}: {value}" for name, value in asked.items() if value)):
        trail.witness("evidence.searched", f"Searched the messages for {said}", by=user)
    return Found(
        [Marked(each, terms) for each in page.order_by("-sent", "-pk")], ids[limit - 1] if ids[limit:] else None
    )


def from_source(source: Source) -> list[Q]:
    """A source may be known when its message arrives, when that is confirmed, or only later. Each has its own index."""
    keys = list(Sender.objects.filter(source=source).values_list("key", flat=True))
    return [Q(source=source), Q(closure__source=source), Q(sender_key__in=keys)]


def holding(rows: Messages, terms: Sequence[Term]) -> Messages:
    """Those with every term, found through the index."""
    query = SearchQuery(Lower(Value(" & ".join(term.tsquery for term in terms))), search_type="raw", config="simple")
    return _read_for(rows, terms).alias(words=WORDS).filter(words=query)


def _read_for(rows: Messages, terms: Sequence[Term]) -> Messages:
    """Most messages fail the first test, which is much the quicker."""
    longest = (max((piece.text for piece in term.pieces), key=len) for term in terms)
    rows = rows.filter(*(IContains(SEARCHED, each) for each in longest))
    return rows.filter(*(IRegex(SEARCHED, term.sql_pattern) for term in terms))


def _newest(rows: Messages, span: Q, terms: Sequence[Term], most: int) -> list[tuple[datetime, int]]:
    def keys(found: Messages, by: OrderBy | str = "-sent") -> list[tuple[datetime, int]]:
        return list(found.order_by(by, "-pk").values_list("sent", "pk")[:most])

    if not terms:
        return keys(rows)
    times = InboxMessage.objects.filter(span).order_by("-sent").values_list("sent", flat=True)
    edge = times[NEWEST : NEWEST + 1].first()
    found = keys(_read_for(rows.filter(sent__gt=edge) if edge else rows, terms))
    if edge and len(found) < most:
        # The sum keeps the planner from walking the index of times in the hope of early matches.
        found += keys(holding(rows.filter(sent__lte=edge), terms), (F("sent") + timedelta(0)).desc())
    return found


def _source(name: str) -> Source:
    names = Names(Source, [name])
    if (found := names.get(name)) is None:
        raise Invalid(source=names.problem(name))
    return found


def _span(rows: Messages, first: date | None, last: date | None, before: int | None) -> Q:
    if first and last and last < first:
        raise Invalid(to="The span ends before it starts.")
    span = Q()
    if first:
        span &= Q(sent__gte=datetime.combine(first, time.min, UTC))
    if last:
        span &= Q(sent__lte=datetime.combine(last, time.max, UTC))
    if before:
        if (sent := rows.filter(pk=before).values_list("sent", flat=True).first()) is None:
            raise Invalid(before="The message that this page starts from is not there. Search again.")
        span &= Q(sent__lte=sent) & ~Q(sent=sent, pk__gte=before)
    return span
