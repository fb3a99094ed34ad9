"""One search over every shelf, newest first. Each search and export is itself on the trail."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from datetime import date
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any, overload

from django.db.models import F, Q, QuerySet, Value
from django.http import StreamingHttpResponse

from assessor.audit import trail
from assessor.audit.names.history import as_recorded, streamed_as_recorded
from assessor.audit.names.models import Name
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.models import User
from assessor.refusals import Invalid
from assessor.tables.writers import CSV_TYPE, csv_chunks
from deals.messages.archive.search import from_source, holding
from deals.messages.archive.terms import terms_in
from deals.messages.models import Citation, InboxMessage, Mention
from deals.sources.models import Source
from deals.sources.register import Names
from publishing.compliance.search.shelves import SHELVES, Hit, Shelf
from publishing.compliance.trail import queries as entries
from publishing.compliance.trail.export import BYTE_ORDER_MARK

HEADER = ("kind", "time", "market", "date", "person", "source", "text")
_PARTY_KINDS = {"source": "source", "buyer": "company", "seller": "company"}


class Search(Sequence[Hit]):
    """A date is the market day, or for the trail and messages, the day in UTC."""

    def __init__(
        self,
        user: User,
        *,
        words: str = "",
        market: str = "",
        person: str = "",
        source: str = "",
        first: date | None = None,
        last: date | None = None,
        kind: str = "",
    ) -> None:
        require_role(user, *OVERSIGHT)
        asked = {
            "words": words,
            "market": market,
            "person": person,
            "source": source,
            "from": first,
            "to": last,
            "kind": kind,
        }
        self._user, self.asked = user, ", ".join(f"{name}: {value}" for name, value in asked.items() if value)
        self._trail = entries.search(user, market=market, person=person, first=first, last=last)  # checks those too
        self._words, self._market, self._person = words.split(), market.upper(), person
        self._dates = (first or date.min, last or date.max)
        names = Names(Source, [source])
        self._source = names.get(source)
        if source and not self._source:
            raise Invalid(source=names.problem(source))
        found = {name: self._on(shelf) for name, shelf in SHELVES.items() if kind in ("", name)}
        self._rows = {name: rows for name, rows in found.items() if rows is not None}

    def _on(self, shelf: Shelf) -> QuerySet[Any] | None:
        rows = shelf.rows.all()
        if rows.model is InboxMessage:
            return self._messages(rows)
        if not shelf.market:
            rows = rows & self._trail
            if self._source:
                named = Q(payload__after__icontains=self._source.name)
                rows = rows.filter(named | Q(subjects__contains=[trail.subject(self._source)]))
        elif self._source and not shelf.source:
            return None
        else:
            rows = rows.filter(**{f"{shelf.day}__range": self._dates})
            rows = rows.filter(**{f"{shelf.market}__code": self._market}) if self._market else rows
            rows = rows.filter(**{shelf.source: self._source}) if self._source else rows
            rows = rows.filter(_any(shelf.people, "username__iexact", self._person)) if self._person else rows
        for word in self._words:
            rows = rows.filter(_any(shelf.words, "icontains", word) | _once_called(shelf.words, word))
        return rows

    def _messages(self, rows: QuerySet[Any]) -> QuerySet[Any] | None:
        """A message may be about several markets, and its source may have been found out later."""
        rows = rows.filter(day__range=self._dates)
        if self._market:
            mentions = Mention.objects.filter(market__code=self._market).values("message")
            cited = Citation.objects.filter(input__market__code=self._market).values("message")
            rows = rows.filter(Q(market__code=self._market) | Q(pk__in=mentions) | Q(pk__in=cited))
        if self._source:
            rows = rows.filter(Q(*from_source(self._source), _connector=Q.OR))
        if self._person:
            rows = rows.filter(_any(("editor", "closure__by"), "username__iexact", self._person))
        if not self._words:
            return rows
        return holding(rows, terms) if (terms := terms_in(" ".join(self._words))) else None

    @cached_property
    def counts(self) -> dict[str, int]:
        return {name: rows.count() for name, rows in self._rows.items()}

    def __len__(self) -> int:
        return sum(self.counts.values())

    @overload
    def __getitem__(self, index: int) -> Hit: ...
    @overload
    def __getitem__(self, index: slice) -> list[Hit]: ...
    def __getitem__(self, index: int | slice) -> Hit | list[Hit]:
        if isinstance(index, int):
            return self[index : index + 1][0]
        if not (keys := [self._keys(name)[: index.stop] for name, count in self.counts.items() if count]):
            return []
        page = list(
            keys[0].union(*keys[1:], all=True).order_by("-made", "shelf", "-row_id")[index]
            if keys[1:]
            else keys[0][index]
        )
        wanted = defaultdict(list)
        for name, _, pk in page:
            wanted[name].append(pk)
        rows = {name: _shown(SHELVES[name], SHELVES[name].rows).in_bulk(pks) for name, pks in wanted.items()}
        as_recorded(row for own in rows.values() for row in own.values())
        return [_hit(SHELVES[name], rows[name][pk]) for name, _, pk in page]

    def _keys(self, name: str) -> QuerySet[Any]:
        rows: QuerySet[Any] = self._rows[name].annotate(shelf=Value(name), made=F(SHELVES[name].at), row_id=F("pk"))
        return rows.order_by("-made", "-row_id").values_list("shelf", "made", "row_id")

    def witness(self) -> None:
        trail.witness("evidence.searched", f"Searched the records for {self.asked or 'everything'}", by=self._user)

    def download(self) -> StreamingHttpResponse:
        """Shelf by shelf, oldest first."""
        summary = f"Exported {len(self):,} records, found by {self.asked or 'no filter'}"
        trail.witness("evidence.exported", summary, by=self._user)
        chunks = csv_chunks(HEADER, (astuple(hit)[: len(HEADER)] for hit in self._all()))
        headers = {"Content-Disposition": 'attachment; filename="records.csv"'}
        return StreamingHttpResponse(chain([BYTE_ORDER_MARK], chunks), content_type=CSV_TYPE, headers=headers)

    def _all(self) -> Iterator[Hit]:
        for name, rows in self._rows.items():
            found = _shown(SHELVES[name], rows).order_by("pk")[: self.counts[name]]
            yield from (_hit(SHELVES[name], row) for row in streamed_as_recorded(found.iterator(500)))


def _any(paths: Sequence[str], lookup: str, value: str) -> Q:
    return Q(*((f"{path}__{lookup}", value) for path in paths), _connector=Q.OR)


def _once_called(paths: Sequence[str], word: str) -> Q:
    """Rows show the names of their time, so a party is found by any name that it has had."""
    found, names = Q(), Name.objects.filter(name__icontains=word)
    for party in (path.removesuffix("__name") for path in paths if path.endswith("__name")):
        if kind := _PARTY_KINDS.get(party.rpartition("__")[2]):
            found |= Q(**{f"{party}__in": names.filter(kind=kind).values("key")})
    return found


def _shown(shelf: Shelf, rows: QuerySet[Any]) -> QuerySet[Any]:
    return rows.select_related(*filter(None, (shelf.market, shelf.source, shelf.people[0])))


def _hit(shelf: Shelf, row: Any) -> Hit:
    def at(path: str) -> Any:
        return attrgetter(path.replace("__", "."))(row) if path else None

    market, source, person = (str(at(path) or "") for path in (shelf.market, shelf.source, shelf.people[0]))
    return Hit(shelf.label, at(shelf.at), market, at(shelf.day), person, source, shelf.text(row), shelf.url(row))
