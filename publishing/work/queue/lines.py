"""The queue as one person sees it. Pages, the API and the menu's counts share it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from functools import cached_property
from itertools import islice
from typing import Any

from django.http import Http404

from assessor import clock
from assessor.people.access import DESK, require_role
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid
from publishing.work.queue.kind import Kind, Thing, Viewer
from publishing.work.queue.kinds import KINDS

PRESSING = timedelta(days=1)


@dataclass(frozen=True)
class Line:
    kind: Kind[Any]
    row: Any

    @property
    def key(self) -> str:
        return self.kind.key(self.row)

    @cached_property
    def thing(self) -> Thing:
        return self.kind.describe(self.row)

    @cached_property
    def obstacle(self) -> str:
        return self.kind.obstacle(self.row)

    @property
    def may_decide(self) -> bool:
        return not self.obstacle

    @property
    def due_at(self) -> datetime | None:
        """A day lasts to its end."""
        due = self.thing.due
        return due if due is None or isinstance(due, datetime) else datetime.combine(due, time(23, 59, 59), UTC)

    @property
    def is_overdue(self) -> bool:
        return self.due_at is not None and self.due_at < clock.now()

    @property
    def is_pressing(self) -> bool:
        return self.kind.holds_up_prices or (self.due_at is not None and self.due_at < clock.now() + PRESSING)

    def decide(self, yes: bool, note: str) -> None:
        try:
            self.kind.decide(self.row, yes, note)
        except Invalid as invalid:
            if "reason" not in invalid.problems:
                raise
            raise Invalid(note=invalid.problems["reason"]) from None  # some actions' name for the note


def waiting(user: User, only: str = "") -> list[Line]:
    """The person's own to decide first. Then what holds up a price or is due within a day, then the oldest."""
    require_role(user, *DESK)
    found = [Line(kind, row) for kind in _kinds(user) if only in ("", kind.name) for row in kind.waiting()]
    return sorted(found, key=_rank)


def _rank(line: Line) -> tuple[bool, bool, bool, datetime]:
    when = (line.due_at or line.thing.at) if line.is_pressing else (line.thing.at or line.due_at)
    return not line.may_decide, not line.kind.holds_up_prices, not line.is_pressing, when or clock.now()


def theirs(user: User, most: int) -> Iterator[Line]:
    """Those that the person may decide, up to `most` of a kind, in no order."""
    for kind in (each for each in _kinds(user) if user.role in each.deciders):
        lines = (Line(kind, row) for row in kind.waiting())
        yield from islice((each for each in lines if each.may_decide), most)


def line(user: User, name: str, key: str) -> Line:
    """The answer is the same for what is decided and what is not this person's to see."""
    require_role(user, *DESK)
    if not (kind := next((each for each in _kinds(user) if each.name == name), None)):
        raise Http404
    if (row := next((each for each in kind.waiting() if kind.key(each) == key), None)) is None:
        raise Conflict("not_waiting", "This is no longer in your queue. It has been decided or changed meanwhile.")
    return Line(kind, row)


def _kinds(user: User) -> list[Kind[Any]]:
    viewer = Viewer(user)
    return [each(viewer) for each in KINDS if user.role in each.readers]
