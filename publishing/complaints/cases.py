"""A complaint with its steps, and where they leave it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from assessor import clock
from assessor.markets.models import Market
from assessor.people.models import User
from publishing.complaints import terms
from publishing.complaints.models import Complaint, Kind, Move, Step

_ANSWERS = (Move.DECIDE, Move.REPLY)


@dataclass(frozen=True)
class Case:
    complaint: Complaint
    steps: Sequence[Step]  # oldest first

    def last(self, *moves: Move) -> Step | None:
        return next((each for each in reversed(self.steps) if each.move in moves), None)

    @property
    def is_query(self) -> bool:
        return self.complaint.kind == Kind.QUERY

    @property
    def market(self) -> Market | None:
        return (self.last(Move.IDENTIFY) or self.complaint).market

    @property
    def price_date(self) -> date | None:
        return (self.last(Move.IDENTIFY) or self.complaint).date

    @property
    def investigator(self) -> User | None:
        step = self.last(Move.ASSIGN, Move.ESCALATE)
        return step.investigator if step else None

    @property
    def corrections(self) -> list[int]:
        return [each.correction_id for each in self.steps if each.correction_id]

    @property
    def answer(self) -> Step | None:
        """The outcome or reply that stands. An escalation opens the case again."""
        step = self.last(*_ANSWERS, Move.ESCALATE)
        return step if step and step.move in _ANSWERS else None

    @property
    def is_open(self) -> bool:
        return self.answer is None

    @property
    def is_acknowledged(self) -> bool:
        return self.is_query or self.last(Move.ACKNOWLEDGE) is not None

    @property
    def is_referred(self) -> bool:
        step = self.last(Move.REFER, Move.CONCLUDE)
        return step is not None and step.move == Move.REFER

    @property
    def state(self) -> str:
        if self.is_referred:
            return "referred"
        if self.answer:
            return self.answer.outcome or "answered"
        return "escalated" if self.last(Move.ESCALATE) else "investigating" if self.investigator else "open"

    @property
    def answer_by(self) -> date:
        return next((each.due for each in reversed(self.steps) if each.due), self.complaint.answer_by)

    @property
    def refer_by(self) -> date | None:
        decided = self.last(Move.DECIDE)
        return terms.refer_by(decided.at) if decided else None

    @property
    def due(self) -> date | None:
        """The last day for whatever the complainant is owed next."""
        if not self.is_open:
            return None
        return self.answer_by if self.is_acknowledged else self.complaint.acknowledge_by

    @property
    def is_overdue(self) -> bool:
        return self.due is not None and self.due < _today()

    @property
    def is_answer_overdue(self) -> bool:
        return self.is_open and self.answer_by < _today()

    @property
    def was_acknowledged_late(self) -> bool:
        step, due = self.last(Move.ACKNOWLEDGE), self.complaint.acknowledge_by
        return due is not None and due < (terms.day_of(step.at) if step else _today())

    @property
    def was_answered_late(self) -> bool:
        """An extension that came after the last day does not undo the lateness."""
        due = self.complaint.answer_by
        for step in self.steps:
            if step.move in (*_ANSWERS, Move.EXTEND) and due < terms.day_of(step.at):
                return True
            due = step.due or due
        return self.is_answer_overdue


def _today() -> date:
    return terms.day_of(clock.now())
