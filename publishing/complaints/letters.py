"""What the complainant and the desk's own people are told, through the outbox."""

from collections.abc import Iterable

from assessor.audit import trail
from assessor.audit.outbox import posting
from assessor.audit.outbox.models import Message
from assessor.markets.rulebook import written
from assessor.people.models import User
from publishing.complaints import terms
from publishing.complaints.cases import Case
from publishing.complaints.models import Complaint, Move, Step

SENT = (Move.ACKNOWLEDGE, Move.EXTEND, Move.DECIDE, Move.REPLY, Move.ESCALATE, Move.REFER, Move.CONCLUDE)


def typed_parts(step: Step) -> dict[str, str]:
    """What the desk typed that its letter carries, by field. The reason for an escalation stays on the desk."""
    if step.move not in SENT or step.move == Move.ESCALATE:
        return {}
    return {"text": step.text, "third_party": step.third_party}


def letter(case: Case, step: Step) -> str:
    """The whole text. Where there is no address, the page shows it for somebody to send by other means."""
    complaint, own_words = case.complaint, typed_parts(step).get("text", "")
    match step.move:
        case Move.ACKNOWLEDGE:
            opening = f"We received your complaint on {written(complaint.received)}."
            closing = (
                f"It will be looked into independently, and you will hear by {written(step.due or case.answer_by)}."
            )
        case Move.EXTEND:
            opening = "We need longer to look into your complaint."
            closing = f"You will now hear by {written(step.due or case.answer_by)}."
        case Move.DECIDE:
            opening = f"We have finished with your complaint. The outcome: {step.get_outcome_display().lower()}."
            closing = (
                f"If you are not satisfied, you can ask us until {written(terms.refer_by(step.at))} "
                "to refer it to an independent third party."
            )
        case Move.ESCALATE:
            opening = "Your complaint has been passed to somebody else for a fresh look."
            closing = f"You will hear by {written(step.due or case.answer_by)}."
        case Move.REFER:
            opening, closing = f"As you asked, we have referred your complaint to {step.third_party}.", ""
        case Move.CONCLUDE:
            opening, closing = "The third party has given its finding on your complaint.", ""
        case _:
            opening, closing = f"Here is our reply to your query of {written(complaint.received)}.", ""
    parts = (f"Dear {complaint.name},", opening, own_words, closing, f"Our reference: {complaint.reference}")
    return "\n\n".join(filter(None, parts))


def send(case: Case, step: Step) -> None:
    subject, body = f"Your {case.complaint}", f"{letter(case, step)}\n"
    posting.post([Message(topic=f"complaint-step:{step.pk}", address=case.complaint.email, subject=subject, body=body)])


def alert(people: Iterable[User], complaint: Complaint, words: str, *, step: Step | None = None) -> None:
    """Names nobody, since the complainant may be a source."""
    topic, subject = trail.subject(step or complaint), f"The {complaint} {words}"
    posting.email(people, topic=topic, subject=subject, body=f"{subject}.", path=complaint.url)
