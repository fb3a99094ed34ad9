"""Putting a complaint or a query on the register."""

import secrets
from datetime import date, timedelta

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.models import Market
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import Role, User
from assessor.refusals import Invalid, require_text
from publishing.complaints import letters, queries, terms
from publishing.complaints.models import Channel, Complaint, Kind

HANDLERS = (*EDITORIAL, Role.COMPLIANCE)
_LONGEST_UNLOGGED = timedelta(days=366)


def market_named(code: str) -> Market:
    """A symbol will do, since that is what a subscriber sees."""
    if not (found := queries.public_markets().filter(code=code.upper().partition(".")[0]).first()):
        raise Invalid(market=f"No market has the code {code}. The codes are on the methodology pages.")
    return found


@action
def receive(
    *,
    kind: str,
    topic: str,
    name: str,
    organisation: str = "",
    email: str = "",
    contact: str = "",
    market: str = "",
    date: date | None = None,
    text: str,
    channel: str = Channel.FORM,
    received: date | None = None,
    by: User | None,
) -> Complaint:
    """With no `by`, the complainant sent it. Nothing is mailed to them yet, as anybody can type any address."""
    if by:
        require_role(by, *HANDLERS)
    require_text(name=name, text=text)
    if not (email or contact):
        raise Invalid(email="Give an e-mail address, or some other way to reply.")
    if date and not market:
        raise Invalid(market="Name the market whose price of that date you mean.")
    now, about = clock.now(), market_named(market) if market else None
    received = received or terms.day_of(now)
    if not timedelta(0) <= terms.day_of(now) - received <= _LONGEST_UNLOGGED:
        raise Invalid(received="Give a day of the past year, by the UTC calendar.")
    is_query = kind == Kind.QUERY
    complaint = Complaint.objects.create(
        reference=f"{received.year}-{secrets.token_hex(4).upper()}",
        kind=kind,
        topic=topic,
        name=name,
        organisation=organisation,
        email=email,
        contact=contact,
        channel=channel,
        market=about,
        date=date,
        text=text,
        received=received,
        acknowledge_by=None if is_query else terms.acknowledge_by(received, about),
        answer_by=terms.reply_by(received, about) if is_query else received + terms.OUTCOME,
        by=by,
        at=now,
    )
    after = {"topic": topic, "acknowledge_by": complaint.acknowledge_by, "answer_by": complaint.answer_by}
    subjects = [complaint, about] if about else [complaint]
    trail.enter("complaint.received", f"Received the {complaint}", by=by, about=subjects, after=after)
    letters.alert(User.objects.filter(role=Role.COMPLIANCE), complaint, "has come in")
    return complaint
