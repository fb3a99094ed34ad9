"""The steps that one person takes alone and that reach what is already in the log, and a day's inputs without them."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from functools import cached_property
from typing import Any

from assessor.markets.models import CalendarDay, CycleSchedule, EarlyClose
from assessor.markets.rulebook import Rulebook, written
from deals.log.models import Decision, Input
from deals.log.standing import Standing
from deals.sources.models import Affiliation, Matter, RegisterChange
from deals.sources.register import Groups
from publishing.assessments.evidence import Working
from publishing.assessments.hands.deeds import Deed

Record = RegisterChange | Decision | CalendarDay | CycleSchedule | EarlyClose


@dataclass(frozen=True)
class Step:
    """All that one person did to one thing, oldest first. It is undone whole, so a slip put right is no step."""

    by: int
    thing: Hashable
    records: tuple[Record, ...] = field(compare=False)

    @property
    def deed(self) -> Deed:
        match last := self.records[-1]:
            case RegisterChange(matter=Matter.APPROVAL):
                return Deed.APPROVED_SOURCE if last.after else Deed.BARRED_SOURCE
            case RegisterChange(matter=Matter.CONFIDENTIALITY):
                return Deed.CONFIDENTIALITY
            case RegisterChange():
                return Deed.STRUCK_OUT if not last.after else Deed.REDATED if last.before else Deed.AFFILIATED
            case Decision():
                return Deed.ADMITTED
            case CalendarDay():
                return Deed.CALENDAR
            case CycleSchedule():
                return Deed.SCHEDULE
        return Deed.CLOSED_EARLY

    @property
    def about(self) -> str:
        if isinstance(last := self.records[-1], CalendarDay):
            return f"{written(last.date)} on the {last.calendar} calendar"
        return last.code if isinstance(last, CycleSchedule) else ""


def steps_of(records: Iterable[Record]) -> list[Step]:
    grouped: dict[tuple[int, Hashable], list[Record]] = defaultdict(list)
    for record in records:
        grouped[record.by_id, _thing(record)].append(record)
    return [Step(by, thing, tuple(own)) for (by, thing), own in grouped.items()]


def _thing(record: Record) -> Hashable:
    match record:
        case RegisterChange():
            return record.matter, record.source_id or record.affiliation
        case CalendarDay():
            return record.calendar, record.date
        case CycleSchedule():
            return record.code
    return record


def on_the_almanac(
    working: Working, late: Sequence[Standing], rulebook: Rulebook
) -> Iterator[CalendarDay | CycleSchedule]:
    """The changes to answers that the day got, made after one of its inputs was logged or, with none, on the day."""
    evidence, asked = working.evidence, working.outcome.consulted
    rows = [each.input for each in (*evidence.inputs, *late)]
    begins = datetime.combine(evidence.day.date, time.min, evidence.methodology.rules.tz)
    for change in rulebook.almanac_changes(evidence.day, since=min([begins, *(row.received for row in rows)])):
        if isinstance(change, CalendarDay) and f"calendar {change.calendar} {change.date}" not in asked:
            continue
        if isinstance(change, CycleSchedule) and not any(it.startswith(f"cycle {change.code} ") for it in asked):
            continue
        if isinstance(change, CalendarDay | CycleSchedule) and (
            any(was_logged(row, before=change) for row in rows) or (not evidence.inputs and change.at >= begins)
        ):
            yield change


def was_logged(row: Input, *, before: CalendarDay | CycleSchedule) -> bool:
    return row.received <= before.at if before.last_input is None else row.key <= before.last_input


class Register:
    """What has changed in the register of sources and companies since the first of some inputs was logged."""

    def __init__(self, logged: Iterable[Standing]) -> None:
        first = min((each.input.key for each in logged), default=None)
        found = RegisterChange.objects.filter(last_input__gte=first).order_by("pk") if first else ()
        self._changes = list(found)
        self._groups: dict[tuple[object, ...], Groups] = {}

    def changes_for(self, logged: Sequence[Standing]) -> list[RegisterChange]:
        """Any affiliation may be a link in a chain between two parties."""
        return [change for change in self._changes if any(_reaches(change, each.input) for each in logged)]

    def without(self, undone: Collection[Record], standing: Standing) -> Standing:
        """As it would stand had these changes not been made. Those from before it was logged stay."""
        row = standing.input
        since = [change for change in self._changes if _reaches(change, row)]
        if not any(change in undone for change in since):
            return standing
        states: dict[Hashable, Any] = {}
        for change in since:
            states.setdefault(_thing(change), change.before)
            if change not in undone:
                states[_thing(change)] = change.after
        links = {change.affiliation: change for change in since if change.affiliation}
        related = standing.parties_related
        if links:
            key = tuple((change.pk, change in undone) for change in since if change.affiliation)
            if key not in self._groups:
                self._groups[key] = self._groups_with(links.values(), states)
            related = self._groups[key].related(row.buyer_id, row.seller_id, row.trade_date)
        return replace(
            standing,
            source_approved=states.get((Matter.APPROVAL, row.source_id), standing.source_approved),
            source_confidential=states.get((Matter.CONFIDENTIALITY, row.source_id), standing.source_confidential),
            parties_related=related,
        )

    def _groups_with(self, changed: Iterable[RegisterChange], states: dict[Hashable, Any]) -> Groups:
        links = dict(self._affiliations)
        for change in changed:
            links.pop(change.affiliation, None)
            if dates := states[_thing(change)]:
                start, end = (each and date.fromisoformat(each) for each in dates)
                parties = {"company_id": change.company_id, "parent_id": change.parent_id}
                links[change.affiliation] = Affiliation(**parties, start=start, end=end)
        return Groups(links.values())

    @cached_property
    def _affiliations(self) -> dict[int | None, Affiliation]:
        return {each.pk: each for each in Affiliation.objects.all()}


def _reaches(change: RegisterChange, row: Input) -> bool:
    if row.key > change.last_input:
        return False
    return change.source_id == row.source_id if change.source_id else bool(row.buyer_id and row.seller_id)
