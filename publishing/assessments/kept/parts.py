"""The table of kept workings. A row is read only while its market is at the revision that it was worked out under."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Generic, TypeVar

from django.db import connection
from django.db.models import F, QuerySet
from pydantic import TypeAdapter

from assessor import clock
from assessor.audit import journal
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay
from publishing.assessments.kept.build import build
from publishing.assessments.kept.models import Kept

LASTS = timedelta(days=2)

Value = TypeVar("Value")

_READ = """
    SELECT k.market_id, k.date, k.edition, k.text FROM kept_kept k JOIN markets_market m ON m.id = k.market_id
    WHERE k.market_id = ANY (%s::bigint[]) AND k.date = ANY (%s::date[]) AND k.part = %s AND k.build = %s
    AND (k.revision = m.revision OR %s)
"""
_PRUNE = "DELETE FROM kept_kept WHERE id IN (SELECT id FROM kept_kept WHERE at < %s FOR UPDATE SKIP LOCKED)"


@dataclass(frozen=True)
class Part(Generic[Value]):
    """One thing that is kept of each day, such as its summary."""

    name: str
    form: TypeAdapter[Value]

    def get(
        self, days: Sequence[MarketDay], work_out: Callable[[list[MarketDay]], Mapping[MarketDay, Value]]
    ) -> dict[MarketDay, Value]:
        found = self.read(days)
        found |= self.renew([day for day in days if day not in found], work_out)
        return {day: found[day] for day in days}

    def read(self, days: Collection[MarketDay], *, outdated_too: bool = False) -> dict[MarketDay, Value]:
        if not days:
            return {}
        wanted = {(day.market.pk, day.date, day.edition): day for day in days}
        markets, dates = list({day.market.pk for day in days}), list({day.date for day in days})
        with connection.cursor() as cursor:
            cursor.execute(_READ, [markets, dates, self.name, build(), outdated_too])
            rows = cursor.fetchall()
        return {day: self.form.validate_json(row[3]) for row in rows if (day := wanted.get(row[:3]))}

    def renew(
        self, days: list[MarketDay], work_out: Callable[[list[MarketDay]], Mapping[MarketDay, Value]]
    ) -> Mapping[MarketDay, Value]:
        """The revisions are read first, so whatever changes meanwhile leaves the new rows outdated, never wrong."""
        if not days:
            return {}
        revisions = dict(Market.objects.filter(pk__in={day.market.pk for day in days}).values_list("pk", "revision"))
        values = work_out(days)
        self.write(values, {day: revisions[day.market.pk] for day in values})
        return values

    def write(self, values: Mapping[MarketDay, Value], revisions: Mapping[MarketDay, int]) -> None:
        """Not inside an action: it raises the revision first, and makes its change afterwards."""
        if journal.running.get() is not None:
            return
        rows = [
            Kept(
                market_id=day.market.pk,
                date=day.date,
                edition=day.edition,
                part=self.name,
                revision=revisions[day],
                build=build(),
                text=self.form.dump_json(values[day]).decode(),
                at=clock.now(),
            )
            for day in sorted(values, key=lambda day: (day.market.pk, day.date, day.edition))  # the order of locks
        ]
        Kept.objects.bulk_create(
            rows,
            update_conflicts=True,
            unique_fields=["market", "date", "edition", "part"],
            update_fields=["revision", "build", "text", "at"],
        )

    def current(self) -> QuerySet[Kept]:
        return Kept.objects.filter(part=self.name, build=build(), revision=F("market__revision"))


def prune() -> None:
    with connection.cursor() as cursor:
        cursor.execute(_PRUNE, [clock.now() - LASTS])


def forget_all() -> None:
    Kept.objects.all().delete()
