"""The trail as CSV."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from django.db.models import QuerySet
from django.http import StreamingHttpResponse

from assessor.audit import trail
from assessor.audit.models import Entry
from assessor.audit.names.history import streamed_as_recorded
from assessor.audit.trail import action
from assessor.people.models import User
from assessor.tables.writers import CSV_TYPE, Value, csv_chunks
from publishing.compliance.trail import queries
from publishing.compliance.trail.wording import Told, in_words

HEADER = ("entry", "time", "person", "username", "action", "what", "why", "before", "after", "digest")
BYTE_ORDER_MARK = "\ufeff"  # without it Excel misreads accented names


def download(wanted: Mapping[str, Any], *, by: User) -> StreamingHttpResponse:
    """The entries that a search finds, oldest first."""
    chunks = csv_chunks(HEADER, _rows(_take(wanted, by=by)))
    headers = {"Content-Disposition": 'attachment; filename="trail.csv"'}
    return StreamingHttpResponse(chain([BYTE_ORDER_MARK], chunks), content_type=CSV_TYPE, headers=headers)


@action
def _take(wanted: Mapping[str, Any], *, by: User) -> QuerySet[Entry]:
    """The file names sources, so taking it away is itself on the trail."""
    found = queries.search(by, **wanted)
    found = found.filter(position__lte=found.values_list("position", flat=True).first() or 0)
    after = {"entries": found.count(), **{name: value for name, value in wanted.items() if value}}
    trail.enter("trail.exported", "Exported entries of the trail", by=by, after=after)
    return found.reverse()


def _rows(entries: QuerySet[Entry]) -> Iterator[list[Value]]:
    for told in map(Told, streamed_as_recorded(entries.iterator(chunk_size=500))):
        entry, payload = told.entry, told.payload
        who = [entry.actor.name, entry.actor.username] if entry.actor else [told.who, ""]
        words = [payload.summary, payload.why, in_words(payload.before), in_words(payload.after)]
        yield [entry.position, entry.at, *who, entry.action, *words, entry.digest]
