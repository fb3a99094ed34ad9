"""Who may take which step, and when. The page offers just those that the action would allow."""

from assessor.people.models import Role, User
from assessor.refusals import Conflict, Forbidden, Refusal
from publishing.complaints.cases import Case
from publishing.complaints.independence import involved, objection
from publishing.complaints.intake import HANDLERS
from publishing.complaints.models import Move

_OF_A_QUERY = (Move.REPLY, Move.IDENTIFY, Move.NOTE, Move.LINK)


def open_to(user: User, case: Case) -> list[Move]:
    had_a_part = involved(case)
    return [move for move in Move if not bar(move, case, user, had_a_part)]


def bar(move: Move, case: Case, user: User, had_a_part: set[int]) -> Refusal | None:
    if user.role not in HANDLERS:
        return Forbidden("wrong_role", "Only editors, supervisors and compliance handle complaints.")
    if move not in _OF_A_QUERY if case.is_query else move == Move.REPLY:
        return Conflict("wrong_kind", f"That step is not taken on a {case.complaint.kind}.")
    return _by_person(move, case, user, had_a_part) or _by_state(move, case)


def _by_person(move: Move, case: Case, user: User, had_a_part: set[int]) -> Refusal | None:
    if case.is_query or move == Move.NOTE:
        return None
    if user.role == Role.ASSESSOR:
        return Forbidden("wrong_role", "An editor can add a note. The rest is for a supervisor or compliance.")
    if move in (Move.REFER, Move.CONCLUDE) and user.role != Role.COMPLIANCE:
        return Forbidden("wrong_role", "A referral is for compliance.")
    if user.pk in had_a_part and move not in (Move.ACKNOWLEDGE, Move.LINK):
        return Forbidden("not_independent", "You had a part in this price, so somebody else must do this.")
    if move == Move.DECIDE:
        if user != case.investigator:
            return Forbidden("not_investigator", "Only its investigator gives the outcome.")
        if problem := objection(case, user, had_a_part):
            return Forbidden("not_independent", problem)
    return None


def _by_state(move: Move, case: Case) -> Refusal | None:
    match move:
        case Move.ACKNOWLEDGE if case.is_acknowledged:
            problem = "It has been acknowledged."
        case Move.IDENTIFY | Move.ASSIGN | Move.EXTEND | Move.DECIDE | Move.REPLY if not case.is_open:
            problem = "It has been answered."
        case Move.EXTEND | Move.DECIDE if not case.is_acknowledged:
            problem = "Acknowledge it first."
        case Move.ESCALATE if not case.investigator:
            problem = "It has no investigator yet. Assign one."
        case Move.ESCALATE | Move.REFER if case.is_referred:
            problem = "It is with a third party."
        case Move.REFER if not case.refer_by:
            problem = "It can be referred once it has had an outcome."
        case Move.CONCLUDE if not case.is_referred:
            problem = "It is not with a third party."
        case _:
            return None
    return Conflict("wrong_state", problem)
