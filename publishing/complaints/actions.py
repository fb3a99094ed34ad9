"""The steps of a complaint. Each is a new record, and those that concern the complainant are sent to them."""

from collections.abc import Callable
from datetime import date

from django.core.files.uploadedfile import UploadedFile

from assessor import clock
from assessor.audit import archive, trail
from assessor.audit.models import Head
from assessor.audit.trail import action
from assessor.markets.rulebook import written
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from deals.log.attachments.actions import LARGEST
from deals.sources.confidence import require_nameless_to
from publishing.complaints import letters, permissions, queries, terms
from publishing.complaints.cases import Case
from publishing.complaints.independence import involved, objection
from publishing.complaints.intake import market_named
from publishing.complaints.models import Complaint, Move, Step
from publishing.releases.corrections import queries as corrections


@action
def acknowledge(complaint: Complaint, *, text: str = "", by: User) -> Step:
    case = _take(complaint, Move.ACKNOWLEDGE, by)
    return _record(case, Step(move=Move.ACKNOWLEDGE, text=text, due=case.answer_by, by=by))


@action
def identify(complaint: Complaint, *, market: str, date: date | None = None, by: User) -> Step:
    """Say which price is meant, where the complainant left it out or got it wrong."""
    case = _take(complaint, Move.IDENTIFY, by)
    return _record(case, Step(move=Move.IDENTIFY, market=market_named(market), date=date, by=by))


@action
def assign(complaint: Complaint, *, investigator: User, by: User) -> Step:
    return _hand_over(_take(complaint, Move.ASSIGN, by), Step(move=Move.ASSIGN, by=by), investigator)


@action
def escalate(complaint: Complaint, *, investigator: User, text: str, by: User) -> Step:
    """To somebody new. After an outcome, this opens the complaint again for another 60 days."""
    case = _take(complaint, Move.ESCALATE, by)
    require_text(text=text)
    if any(each.by == investigator for each in case.steps if each.move == Move.DECIDE):
        raise Invalid(investigator=f"{investigator} has already given an outcome on it.")
    due = case.answer_by if case.is_open else terms.day_of(clock.now()) + terms.OUTCOME
    return _hand_over(case, Step(move=Move.ESCALATE, text=text, due=due, by=by), investigator)


def _hand_over(case: Case, step: Step, investigator: User) -> Step:
    if problem := objection(case, investigator, involved(case)):
        raise Forbidden("not_independent", problem)
    if investigator == case.investigator:
        raise Invalid(investigator=f"{investigator} has it already.")
    step.investigator = investigator
    _record(case, step)
    letters.alert([investigator], case.complaint, "is yours to investigate", step=step)
    return step


@action
def note(complaint: Complaint, *, text: str = "", file: "UploadedFile[bytes] | None" = None, by: User) -> Step:
    """For the desk alone: what was found, or a document to keep."""
    case = _take(complaint, Move.NOTE, by)
    if file is None:
        require_text(text=text)
    elif (file.size or 0) > LARGEST:
        raise Invalid(file=f"A document is at most {LARGEST // 1024 // 1024} MB.")
    kept = archive.keep(file.read(), file.name or "document") if file else None
    return _record(case, Step(move=Move.NOTE, text=text, file=kept, by=by))


@action
def link(complaint: Complaint, *, correction: int, by: User) -> Step:
    case = _take(complaint, Move.LINK, by)
    if not (found := queries.linkable(by, case).filter(pk=correction).first()):
        known = corrections.visible(by).filter(pk=correction).exists()
        problem = "is linked already, or changes no price of this market" if known else "is not in your log"
        raise Invalid(correction=f"Correction {correction} {problem}.")
    return _record(case, Step(move=Move.LINK, correction=found, by=by))


@action
def extend(complaint: Complaint, *, due: date, text: str, by: User) -> Step:
    case, today = _take(complaint, Move.EXTEND, by), terms.day_of(clock.now())
    require_text(text=text)
    after = max(case.answer_by, today)
    if not after < due <= after + terms.OUTCOME:
        raise Invalid(due=f"Give a day within the 60 after {written(after)}.")
    return _record(case, Step(move=Move.EXTEND, text=text, due=due, by=by))


@action
def decide(complaint: Complaint, *, outcome: str, text: str, by: User) -> Step:
    case = _take(complaint, Move.DECIDE, by)
    require_text(text=text)
    return _record(case, Step(move=Move.DECIDE, outcome=outcome, text=text, by=by))


@action
def reply(complaint: Complaint, *, text: str, by: User) -> Step:
    case = _take(complaint, Move.REPLY, by)
    require_text(text=text)
    return _record(case, Step(move=Move.REPLY, text=text, by=by))


@action
def refer(complaint: Complaint, *, third_party: str, date: date, text: str = "", by: User) -> Step:
    """`date` is the day that the complainant asked for it."""
    case = _take(complaint, Move.REFER, by)
    require_text(third_party=third_party)
    if not complaint.received <= date <= terms.day_of(clock.now()):
        raise Invalid(date=f"Give a day from {written(complaint.received)} to today.")
    if case.refer_by and date > case.refer_by:
        raise Conflict("too_late", f"The six months to ask for a referral ended on {written(case.refer_by)}.")
    return _record(case, Step(move=Move.REFER, third_party=third_party, date=date, text=text, by=by))


@action
def conclude(complaint: Complaint, *, text: str, by: User) -> Step:
    case = _take(complaint, Move.CONCLUDE, by)
    require_text(text=text)
    return _record(case, Step(move=Move.CONCLUDE, text=text, by=by))


BY_MOVE: dict[str, Callable[..., Step]] = {
    each.__name__: each
    for each in (acknowledge, identify, assign, note, link, extend, decide, reply, escalate, refer, conclude)
}


@action
def read(step: Step, *, by: User) -> bytes:
    """Looking at a document goes on the trail too."""
    assert step.file is not None
    trail.enter("complaint.opened", f"Opened a document of the {step.complaint}", by=by, about=[step.complaint])
    return archive.read(step.file)


def _take(complaint: Complaint, move: Move, by: User) -> Case:
    Head.lock(trail.TRAIL)  # a complaint has no row that can be locked
    if not queries.visible(by).filter(pk=complaint.pk).exists():
        raise Forbidden("not_granted", "That needs a grant for the report that it is about.")
    [case] = queries.cases([complaint])
    if refusal := permissions.bar(move, case, by, involved(case)):
        raise refusal
    return case


def _record(case: Case, step: Step) -> Step:
    """The words stay in the sealed step, as they may name the complainant."""
    complaint = case.complaint
    require_nameless_to([complaint.name, complaint.organisation], letters.typed_parts(step))
    step.complaint, step.at = complaint, clock.now()
    step.emailed = bool(complaint.email) and step.move in letters.SENT
    step.save()
    about = [each for each in (complaint, step.market or case.market, step.correction) if each]
    facts = {"investigator": str(step.investigator or ""), "outcome": step.outcome, "due": step.due}
    after = {name: fact for name, fact in facts.items() if fact}
    trail.enter(
        f"complaint.{step.move}", f"{step.get_move_display()}: {complaint}", by=step.by, about=about, after=after
    )
    if step.emailed:
        letters.send(case, step)
    return step
