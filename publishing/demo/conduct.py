"""A little of the rota and the complaints register. Every record is invented, and none blocks anybody."""

from datetime import UTC, timedelta
from decimal import Decimal

from assessor import clock
from assessor.markets.access import Right, reports_for
from assessor.people.models import Role, User
from assessor.rota.actions import desk, people, spells
from assessor.rota.models import Course, Interest
from publishing.complaints import actions, intake
from publishing.complaints.models import Channel, Complaint, Kind, Outcome, Topic
from publishing.compliance.assurance import annex, statements
from publishing.demo.cast import Cast
from publishing.releases.models import Price

MARKET = "USGC-ULSD"
_STATEMENTS = {
    13: "The agency also runs conferences. Their sales staff have no account on the desk, and no say in any price.",
    15: "The agency is owned by its staff. None of them trades, or holds shares in a company that trades.",
}


def certify(cast: Cast) -> None:
    """Before any trading, so that the demo's history passes no warning about it."""
    officer, today = _officer(), clock.today(UTC)
    for person in (*cast.editors, *cast.supervisors):
        for kind, grade in ((Course.TRAINING, ""), (Course.EXAM, "90%")):
            subject = "Methodology and conduct (invented)"
            people.record_training(person, kind=kind, subject=subject, date=today, grade=grade, by=officer)
        people.declare_conduct(by=person)


def fill_registers(cast: Cast) -> None:
    officer, today, (editor, second) = _officer(), clock.today(UTC), cast.editors
    prices = list(Price.objects.filter(market__code=MARKET).select_related("market").order_by("date"))
    third = cast.supervisors[1]
    for report in reports_for(editor, Right.ASSESS):
        desk.set_roster(report=report, primary=editor, first_alternate=second, second_alternate=third, by=officer)
    spells.record_absence(second, first=today + timedelta(days=40), last=today + timedelta(days=44), by=second)
    gift = "A desk calendar (invented)."
    people.declare(kind=Interest.GIFT, date=today, party="Birch Trading", text=gift, value=Decimal(15), by=second)

    with clock.stopped_at(prices[0].released_at + timedelta(days=1)):
        settled = _receive(Kind.COMPLAINT, prices[0], "The low is under anything that we saw trade that day.")
        actions.acknowledge(settled, by=officer)
        actions.assign(settled, investigator=officer, by=officer)
    with clock.stopped_at(prices[0].released_at + timedelta(days=9)):
        reasons = "The low was a confirmed deal of standard size inside the window."
        actions.decide(settled, outcome=Outcome.REJECTED, text=reasons, by=officer)
    _receive(Kind.COMPLAINT, prices[-1], "We reported a deal above your high, and it seems to have been left out.")
    _receive(Kind.QUERY, prices[-1], "Which pipeline cycle does this price cover?")

    for number, text in _STATEMENTS.items():
        statements.write(
            annex.paragraph(number), since=today.replace(month=1, day=1), text=f"{text} (Invented.)", by=officer
        )


def _receive(kind: Kind, price: Price, text: str) -> Complaint:
    """With no e-mail address, so that the demo writes to nobody."""
    return intake.receive(
        kind=kind,
        topic=Topic.PRICE if kind == Kind.COMPLAINT else Topic.METHODOLOGY,
        name="Demo Customer",
        organisation="Hazel Fuels",
        contact="An invented address",
        market=MARKET,
        date=price.date,
        text=text,
        channel=Channel.LETTER,
        by=_officer(),
    )


def _officer() -> User:
    return User.objects.get(role=Role.COMPLIANCE)
