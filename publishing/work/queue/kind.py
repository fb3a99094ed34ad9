"""What the queue must know of each kind of thing that waits. The actions still make every check themselves."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market
from assessor.people.access import DESK
from assessor.people.models import Role, User
from assessor.refusals import Conflict
from deals.postings.readers import freeze_markets

Row = TypeVar("Row")

OWN = "You had a hand in it, so somebody else decides."
NOT_SUPERVISED = "For a supervisor of its report."


@dataclass(frozen=True, kw_only=True)
class Thing:
    """One line's words."""

    title: str
    url: str
    at: datetime | None
    by: User | str | None = None
    detail: str = ""
    quote: str = ""  # the proposer's own words, in full
    warning: str = ""
    due: datetime | date | None = None
    zone: tzinfo = UTC


@dataclass(frozen=True)
class Answers:
    yes: str = "Approve"
    no: str = "Reject"
    done: tuple[str, str] = ("Approved", "Rejected")
    note_for_yes: bool = False  # a no always needs one


class Kind(ABC, Generic[Row]):
    """As one person sees it. With `answers` and `decide` it is decided in the queue, and otherwise on its page."""

    name: ClassVar[str]  # in addresses and the API
    label: ClassVar[str]
    route: ClassVar[str]  # the page of the menu that shows its count
    readers: ClassVar[Collection[str]] = DESK
    deciders: ClassVar[Collection[str]] = (Role.SUPERVISOR,)
    holds_up_prices: ClassVar[bool] = False
    answers: ClassVar[Answers | None] = None

    def __init__(self, viewer: "Viewer") -> None:
        self.viewer, self.user = viewer, viewer.user

    @abstractmethod
    def waiting(self) -> Iterable[Row]:
        """Within the person's grants."""

    @abstractmethod
    def describe(self, row: Row) -> Thing: ...

    def key(self, row: Any) -> str:
        return str(row.pk)

    def reports(self, row: Row) -> Iterable[int]:
        """The ids of those that its decider must supervise."""
        return ()

    def is_own(self, row: Any) -> bool:
        return bool(row.by_id == self.user.pk)

    def obstacle(self, row: Row) -> str:
        """Why this person cannot decide it, if they cannot."""
        if self.user.role not in self.deciders:
            return "For a supervisor." if Role.SUPERVISOR in self.deciders else "For compliance."
        if not self.viewer.supervised.issuperset(self.reports(row)):
            return NOT_SUPERVISED
        return OWN if self.is_own(row) else ""

    def decide(self, row: Row, yes: bool, note: str) -> None:
        raise Conflict("needs_its_page", "This takes more than a yes or a no. Decide it on its own page.")


@dataclass(frozen=True)
class Viewer:
    """What the kinds would otherwise each look up."""

    user: User

    @cached_property
    def supervised(self) -> frozenset[int]:
        return frozenset(reports_for(self.user, Right.SUPERVISE).values_list("pk", flat=True))

    @cached_property
    def freeze_markets(self) -> list[Market]:
        return list(freeze_markets())
