"""Training, exams and declarations."""

from datetime import UTC, date
from decimal import Decimal

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import Role, User
from assessor.refusals import Invalid, require_text
from assessor.rota.actions import checks
from assessor.rota.models import Course, Declaration, Finding, Interest, Training
from assessor.rota.queries import url_of
from assessor.rota.standing import standings

CONDUCT = (
    "I have read the code of conduct, I understand what it allows and forbids, and I have declared every interest."
)
_LARGEST_GIFT = 10**9


@action
def record_training(
    person: User, *, kind: str, subject: str, date: date, grade: str = "", passed: bool = True, by: User
) -> Training:
    checks.require_manager_of(person, by)
    checks.require_editorial(person=person)
    checks.require_past(date)
    require_text(subject=subject, **({"grade": grade} if kind == Course.EXAM else {}))
    made = Training.objects.create(
        person=person, kind=kind, subject=subject, date=date, grade=grade, passed=passed, by=by, at=clock.now()
    )
    after = {"subject": subject, "date": date, "grade": grade, "passed": passed}
    trail.enter(f"fitness.{kind}", f"Recorded the {kind} of {person}", by=by, about=[person], after=after)
    return made


@action
def declare_conduct(*, by: User) -> Declaration:
    require_role(by, *EDITORIAL)
    return _declare(Declaration(person=by, kind=Interest.CONDUCT, date=clock.today(UTC), text=CONDUCT))


@action
def declare(
    *, kind: str, date: date, party: str, text: str, value: Decimal | None = None, declined: bool = False, by: User
) -> Declaration:
    """A conflict, a job offer or a gift. Compliance is told of each that needs its review."""
    require_role(by, *EDITORIAL)
    require_text(party=party, text=text)
    checks.require_past(date)
    if kind == Interest.GIFT and (value is None or not 0 <= value < _LARGEST_GIFT):
        raise Invalid(value="Give the gift's value in dollars, or your best estimate.")
    if kind != Interest.GIFT and value is not None:
        raise Invalid(value="Only a gift has a value.")
    made = _declare(
        Declaration(person=by, kind=kind, date=date, party=party, text=text, value=value, declined=declined)
    )
    if made in standings([by])[0].to_review:
        posting.email(
            User.objects.filter(role=Role.COMPLIANCE),
            topic=trail.subject(made),
            subject="A declaration needs your review",
            body=f"{by} has made a declaration that needs your review.",
            path=url_of(by),
        )
    return made


def _declare(made: Declaration) -> Declaration:
    made.at = clock.now()
    made.save()
    summary = f"Made a declaration: {made.get_kind_display().lower()}"
    trail.enter("fitness.declared", summary, by=made.person, about=[made.person, made])
    return made


@action
def review_declaration(declaration: Declaration, *, text: str, by: User) -> Finding:
    require_role(by, Role.COMPLIANCE)
    require_text(text=text)
    checks.take_turns()
    require_decidable(Finding, declaration, by=by)
    finding = Finding.objects.create(declaration=declaration, text=text, by=by, at=clock.now())
    person = declaration.person
    trail.enter("fitness.reviewed", f"Reviewed a declaration of {person}", by=by, about=[person, declaration])
    return finding
