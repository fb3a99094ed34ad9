"""A consultation: notice, comments and their answers, a decision, and notice of the date."""

from datetime import UTC, date, timedelta

from assessor import clock
from assessor.audit import trail
from assessor.audit.deciding import require_decidable, require_undecided
from assessor.audit.outbox import posting
from assessor.audit.outbox.models import Message
from assessor.audit.trail import action
from assessor.markets import locks, methodologies
from assessor.markets.access import require_assessor, require_supervisor
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.rulebook import written
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from deals.sources.confidence import require_nameless, require_nameless_to
from publishing.notices.actions import announce
from publishing.notices.models import NoticeKind
from publishing.reviews import queries
from publishing.reviews.cessation import reliance
from publishing.reviews.models import Cessation, Comment, Consent, Consultation, Outcome, Reply

COMMENT_PERIOD = timedelta(weeks=4)


@action
def begin(proposal: MethodologyVersion | Cessation, *, text: str, closes: date | None = None, by: User) -> Consultation:
    """Open it, and tell subscribers. Its proposer cannot, since a notice needs a second person."""
    market, today = proposal.market, clock.today(UTC)
    require_supervisor(by, market)
    require_text(text=text)
    _require_second_person(proposal, by)
    require_nameless(text=text)
    closes = closes or today + COMMENT_PERIOD
    if not today < closes <= today + timedelta(days=366):
        raise Invalid(closes="Comments close on a later day, within a year.")
    consultation = Consultation(market=market, text=text, closes=closes, by=by, at=clock.now())
    if isinstance(proposal, MethodologyVersion):
        if proposal.based_on_id is None:
            raise Conflict("new_market", "A new market needs no consultation. Approve or reject it.")
        methodologies.refer(proposal)
        consultation.version = proposal
    else:
        locks.lock([market])
        pending = Consultation.objects.filter(cessation__market=market)
        if pending.filter(cessation=proposal).exists() or pending.exclude(outcome__adopted=False).exists():
            raise Conflict("in_consultation", f"Ceasing {market} has been put to consultation already.")
        consultation.cessation = proposal
    consultation.save()
    summary = f"Opened a consultation: {consultation}"
    trail.enter("consultation.opened", summary, by=by, about=[consultation, market], why=text, after={"closes": closes})
    invitation = f"As proposed, it {consultation.timing}. Comments are welcome until {written(closes)}."
    _tell(consultation, f"Consultation: {consultation}", f"{text}\n\n{invitation}", by)
    return consultation


@action
def comment(
    consultation: Consultation,
    *,
    name: str,
    text: str,
    organisation: str = "",
    email: str = "",
    confidential: bool = False,
    by: User | None,
) -> Comment:
    """From the public form, or taken down by an editor, who may do so until the decision."""
    require_text(name=name, text=text)
    if by:
        require_assessor(by, consultation.market)
    _hold(consultation)
    if by is None and consultation.state != "open":
        raise Conflict("closed", f"Comments closed on {written(consultation.closes)}.")
    said = {"name": name, "organisation": organisation, "email": email, "text": text, "confidential": confidential}
    row = Comment.objects.create(consultation=consultation, **said, by=by, at=clock.now())
    trail.enter("consultation.commented", f"Received a comment on: {consultation}", by=by, about=[consultation, row])
    return row


@action
def reply(said: Comment, *, text: str, withheld: bool = False, by: User) -> None:
    """A comment is published only now, with its answer, unless it is confidential or `withheld`."""
    consultation = said.consultation
    require_assessor(by, consultation.market)
    require_text(text=text)
    _hold(consultation)
    if Reply.objects.filter(comment=said).exists():
        raise Conflict("already_answered", "Somebody has already answered this comment.")
    author = [said.name, said.organisation]
    if said.confidential or withheld:
        require_nameless_to(author, {"text": text})
    else:  # the comment is its author's to sign, but the desk's answer could tell everybody what they reported
        require_nameless(text=text)
        _require_publishable(said.text, author)
    Reply.objects.create(comment=said, text=text, withheld=withheld, by=by, at=clock.now())
    trail.enter("consultation.answered", f"Answered a comment on: {consultation}", by=by, about=[consultation, said])
    if said.email:
        posting.post([Message(topic=trail.subject(said), address=said.email, subject=str(consultation), body=text)])


@action
def consent(consultation: Consultation, *, note: str, by: User) -> None:
    require_role(by, Role.COMPLIANCE)
    require_text(note=note)
    _hold(consultation)
    if consultation.cessation is None:
        raise Conflict("not_a_cessation", "Only a cessation needs the consent of compliance.")
    contracts = reliance(consultation.market, consultation.proposed_day).contracts
    seen = {str(each.pk): str(each) for each in contracts}
    Consent.objects.create(consultation=consultation, contracts=seen, note=note, by=by, at=clock.now())
    about = [consultation, consultation.market]
    trail.enter("cessation.consented", f"Agreed to: {consultation}", by=by, about=about, why=note, after=seen)


@action
def decide(consultation: Consultation, *, adopted: bool, reasons: str, day: date | None = None, by: User) -> Outcome:
    """`day` is for a later date than the one proposed. A proposal can be dropped at any time."""
    market = consultation.market
    require_supervisor(by, market)
    require_text(reasons=reasons)
    require_nameless(reasons=reasons)
    locks.touch_all()
    require_decidable(Outcome, consultation, approved=adopted, note=reasons, by=by)
    day = day or consultation.proposed_day
    if adopted:
        _require_heard(consultation, day)
    if consultation.version:
        later = day if day != consultation.proposed_day else None
        version = consultation.version
        methodologies.decide([version], approved=adopted, note=reasons, postponed_to=later, consulted=True, by=by)
    elif adopted:
        _require_nothing_stranded(consultation, day)
        Market.objects.filter(pk=market.pk).update(last_day=day)
    outcome = Outcome.objects.create(
        consultation=consultation, adopted=adopted, day=day if adopted else None, reasons=reasons, by=by, at=clock.now()
    )
    verb = "adopted" if adopted else "dropped"
    summary = f"{verb.capitalize()}: {consultation}"
    trail.enter(
        f"consultation.{verb}", summary, by=by, about=[consultation, market], why=reasons, after={"day": outcome.day}
    )
    _tell(consultation, summary, f"{reasons}\n\nIt {consultation.timing}." if adopted else reasons, by)
    return outcome


def _require_publishable(comment: str, author: list[str]) -> None:
    try:
        require_nameless_to(author, {"withheld": comment})
    except Invalid as named:
        refusal = Invalid(withheld="The comment names another party in the register. Withhold it, or have it cleared.")
        refusal.remedies = named.remedies
        raise refusal from None


def _require_heard(consultation: Consultation, day: date) -> None:
    if consultation.state == "open":
        raise Conflict("still_open", f"Comments are open until {written(consultation.closes)}.")
    if unanswered := consultation.comments.filter(reply=None).count():
        raise Conflict("unanswered", f"Every comment needs an answer first. Without one: {unanswered}.")
    if day < consultation.proposed_day or day <= clock.today(consultation.market.report.tz):
        raise Invalid(day="Choose a day that is still to come, and no sooner than the one proposed.")


def _require_nothing_stranded(consultation: Consultation, last_day: date) -> None:
    resting = reliance(consultation.market, last_day)
    if resting.stranded:
        codes = ", ".join(each.code for each in resting.stranded)
        raise Conflict("depended_on", f"These could not be priced without it, so change or cease them first: {codes}.")
    if unseen := [str(each) for each in queries.not_agreed(consultation, resting.contracts)]:
        raise Conflict(
            "needs_compliance", f"Compliance must agree first, since these settle on it: {', '.join(unseen)}."
        )


def _require_second_person(proposal: MethodologyVersion | Cessation, by: User) -> None:
    if proposal.by_id == by.pk:
        raise Forbidden("four_eyes", "You proposed this, so another supervisor must take it further.")


def _hold(consultation: Consultation) -> None:
    locks.lock([consultation.market])
    require_undecided(Outcome, consultation)


def _tell(consultation: Consultation, title: str, text: str, by: User) -> None:
    kind = NoticeKind.METHODOLOGY if consultation.version_id else NoticeKind.CESSATION
    body = f"{text}\n\nThe consultation is at {posting.address_of(consultation.public_url)}"
    announce(kind, title, body, reports=[consultation.market.report], by=by)
