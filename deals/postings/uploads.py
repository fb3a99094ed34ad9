"""Files of postings in the upload workflow. `settings.UPLOAD_KINDS` names a kind for each sort."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, cast

from django.db.models import Model, Q

from assessor import clock
from assessor.engine.postings import Sort
from assessor.markets import locks
from assessor.markets.access import Right
from assessor.markets.models import Report
from assessor.people.models import User
from assessor.tables.files import File
from assessor.tables.table import Table
from assessor.tables.vectors import integers
from deals.postings import doubts, sifting, storing
from deals.postings.choosing import pool_for
from deals.postings.fields import POOL
from deals.postings.layouts import LAYOUTS
from deals.postings.models import Batch
from deals.postings.names import PARTS
from deals.postings.readers import is_late, pools_of, readers_of, require_right, sorts_for, zone_of
from deals.postings.reading import Cargo, fields_of, read_postings
from deals.postings.sifting import Plan
from deals.references.exchanges import refuse_settlements
from deals.sheets.fates import Reading
from deals.sheets.fields import Field
from deals.sheets.kinds import Assent, Kind, Line, Sifting
from deals.sheets.mapping import Mapping
from deals.sheets.models import Intake, Purpose
from deals.sheets.sheet import Corrections

MOST_NAMED = 12


class Incoming(NamedTuple):
    plan: Plan
    place: int  # in its cargo


class Arrivals(Sequence[Incoming]):
    """A plan's postings, made only as they are asked for."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan

    def __len__(self) -> int:
        return len(self.plan.order)

    def __iter__(self) -> Iterator[Incoming]:
        return (Incoming(self.plan, place) for place in self.plan.order)

    def __delitem__(self, rest: slice) -> None:
        """For a preview that is kept between requests: the first few, and nothing else of the file."""
        old, kept = self.plan, self.plan.order[: rest.start]
        replaces = {at: old.replaces[place] for at, place in enumerate(kept) if place in old.replaces}
        self.plan = Plan(old.cargo.only(kept), [], {}, [], integers(range(len(kept))), replaces)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return [Incoming(self.plan, place) for place in self.plan.order[at]]
        return Incoming(self.plan, self.plan.order[at])


class PostingFiles(Kind[Cargo, Incoming]):
    route = "posting-upload"

    def __init__(self, sort: Sort) -> None:
        self.layout = layout = LAYOUTS[sort]
        self.purpose, self.noun, self.defaults = Purpose(sort.value), layout.noun, (*layout.defaults, POOL.name)
        self.has_series = layout.is_wide
        self._heading = layout.value.name if layout.value else ""
        self.figures = (self._heading, "on record")

    def require_uploader(self, user: User) -> None:
        if not set(pools_of(self.layout.sort)).intersection(sorts_for(user, Right.ASSESS)):
            require_right(user, Right.ASSESS, self.layout.sort)

    def fields(self, mapping: Mapping) -> Sequence[Field]:
        return [*fields_of(self.layout, mapping), *([POOL] if len(pools_of(self.layout.sort)) > 1 else [])]

    def table(self, file: File, mapping: Mapping) -> Table:
        refuse_settlements(file, mapping)
        return super().table(file, mapping)

    def read(self, file: File, mapping: Mapping, corrections: Corrections, defaults: dict[str, str]) -> Reading[Cargo]:
        pool = pool_for(self.layout, file, mapping, defaults)
        named = {POOL.name: pool} if POOL.name in defaults | mapping.constants else {}
        mapping, defaults = mapping.changed(constants=_without_pool(mapping.constants)), _without_pool(defaults)
        zone = zone_of(readers := readers_of(pool))
        reading = read_postings(LAYOUTS[pool], file, mapping, corrections, defaults, zone=zone, now=clock.now())
        reading.mapping = reading.mapping.changed(constants=reading.mapping.constants | named)
        if len(pools_of(self.layout.sort)) > 1:
            reading.notes = (f"These postings are for {_some([market.code for market in readers])}.", *reading.notes)
        return reading

    def lock(self, reading: Reading[Cargo], by: User) -> None:
        for cargo in reading.rows:
            require_right(by, Right.ASSESS, cargo.layout.pool)
            locks.touch(readers_of(cargo.layout.pool))

    def sift(self, reading: Reading[Cargo], by: User) -> Sifting[Incoming]:
        if not reading.rows:
            return Sifting()
        if reading.rows[0].layout.pool not in sorts_for(by, Right.ASSESS):
            return Sifting(notes=["Only an editor of a report that reads these postings can load them."])
        plan = sifting.plan(reading.rows[0])
        found = Sifting(new=cast(list[Incoming], Arrivals(plan)), known=plan.known, faults=plan.faults)
        if plan.repeats:
            found.notes.append(f"Repeats of an earlier row, which go in once: {plan.repeats:,}.")
        if plan.replaces:
            found.asks_reason = (
                f"Rows that change what is on record for the same time: {len(plan.replaces):,}. Say why."
            )
        asked = [f"New {name}: {_some(names)}." for name, names in sifting.new_names(plan).items()]
        layout, values = plan.cargo.layout, {each.value for each in plan.among(plan.cargo.says)}
        if unusual := doubts.unusual(layout, values - {None}):
            asked.append(f"Unusual in {layout.unit or 'size'}: {_some([f'{each:f}' for each in unusual])}.")
        found.asks_confirmation = f"{' '.join(asked)} These are right." if asked else ""
        return found

    def fingerprint(self, item: Incoming) -> object:
        return item.plan.replaces.get(item.place, (0,))[0]

    def lines(self, items: Sequence[Incoming]) -> list[Line]:
        if not items:
            return []
        layout = items[0].plan.cargo.layout
        zone, now, lines = zone_of(readers_of(layout.pool)), clock.now(), []
        for plan, place in items:
            cargo, saying, old = plan.cargo, plan.saying(place), plan.replaces.get(place)
            who, moment = (column.values[column.places[place]] for column in (cargo.who, cargo.when))
            cells: dict[str, object] = {
                field.name: who[PARTS.index(part)].text for part, field in self.layout.names.items()
            }
            cells["effective"] = f"{moment.astimezone(zone):%Y-%m-%d %H:%M %Z}"
            if self.layout.value:
                cells |= {self._heading: saying.value} | ({"on record": old and old[1].value} if plan.replaces else {})
            if layout.is_money:
                cells["unit"] = layout.unit
            details = json.loads(saying.details or "{}")
            cells |= {field.label: details.get(field.name) for field in self.layout.details}
            remarks = [*saying.tags.split(), "revision" if old else "", "embargoed" if moment > now else ""]
            lines.append(Line(cargo.rows[place], cells, ", ".join(filter(None, remarks))))
        return lines

    def store(self, items: Sequence[Incoming], intake: Intake, assent: Assent) -> Iterable[Model]:
        if not items:
            return []
        plan, sort = items[0].plan, items[0].plan.cargo.layout.pool
        moments, readers = plan.among(plan.cargo.when), readers_of(sort)
        batch = Batch(
            sort=sort,
            intake=intake,
            reason=assent.reason,
            late=is_late(sort, min(moments), intake.at, readers),
            count=len(items),
            first=min(moments),
            last=max(moments),
            by_id=intake.by_id,
            at=intake.at,
        )
        storing.store(batch, plan)
        return [batch, *readers]

    def reports_in(self, file: File, reading: Reading[Cargo]) -> Iterable[Report]:
        pools = [cargo.layout.pool for cargo in reading.rows] or pools_of(self.layout.sort)
        return {market.report for pool in pools for market in readers_of(pool)}

    def waiting(self) -> Q:
        return Q(intake__batch__late=True, intake__batch__decision=None)


def _without_pool(given: dict[str, str]) -> dict[str, str]:
    return {name: text for name, text in given.items() if name != POOL.name}


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return "; ".join(names[:MOST_NAMED]) + more


racks, purchases, temperatures, crudes, retail, volumes, terminals, carbon, factors, routes, stations, states = (
    partial(PostingFiles, sort) for sort in Sort
)
