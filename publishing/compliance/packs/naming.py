"""The names that a pack's people, parties and markets had when each of its records was made."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from assessor.audit.models import Entry
from assessor.audit.names.history import Bearer, History, made_at, mentioned
from assessor.audit.names.models import Name
from assessor.audit.names.sealing import in_words
from assessor.audit.trail import subject
from publishing.assessments.hands.deeds import Hand
from publishing.assessments.models import Version
from publishing.compliance.packs.contents import KINDS
from publishing.compliance.packs.gathering import Gathered


class Naming:
    """A masked pack has no sealed names, and numbers its people and parties."""

    def __init__(self, gathered: Gathered, entries: list[Entry], *, masked: bool) -> None:
        self._masked, self._gathered = masked, gathered
        mentions = sorted(set(_mentions(gathered, entries)), reverse=True)
        history = History.of(bearer for _, bearer in mentions)
        self._first = {bearer: history.at(bearer, moment) for moment, bearer in mentions}
        held = set() if masked else {history.at(bearer, moment) for moment, bearer in mentions}
        self.records: list[Name] = sorted(filter(None, held), key=lambda it: it.pk)

    def entries(self) -> list[Entry]:
        """Those that commit to the records."""
        found = Entry.objects.filter(subjects__overlap=[subject(each) for each in self.records])
        return list(found.select_related("payload")) if self.records else []

    def listed(self) -> dict[str, dict[int, str]]:
        """Each by the earliest of its names in the pack."""
        return {
            heading: {key: self._listed(kind, key) for own, key in self._first if own == kind}
            for heading, kind in KINDS.items()
        }

    def markets(self) -> dict[int, Any]:
        """Each one's code and name."""
        found = {}
        for market in (each.market for each in self._gathered.assessments):
            name = self._first.get(market.bearer)
            found[market.pk] = [name.handle, name.name] if name else [market.code, market.name]
        return found

    def _listed(self, kind: str, key: int) -> str:
        name = None if self._masked else self._first[kind, key]
        return name.name or name.handle if name else in_words(kind, key).capitalize()


def _mentions(gathered: Gathered, entries: list[Entry]) -> Iterator[tuple[datetime, Bearer]]:
    markets = {each.pk: each.market_id for each in gathered.assessments}
    for row in (*gathered.records, *entries):
        moment = made_at(row) or gathered.versions[0].at
        yield from ((moment, bearer) for bearer in mentioned(row))
        if isinstance(row, Version):
            yield moment, ("market", markets[row.assessment_id])
            yield from ((moment, ("user", pk)) for pk in row.contributors)
    for snapshot in gathered.snapshots:
        yield from ((hand.at, ("user", hand.by)) for hand in map(Hand.from_json, snapshot.evidence.get("hands", ())))
