"""Who had a part in the price that a complaint is about."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import Q

from assessor.markets.access import Right, may
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.models import Role, User
from deals.log.models import Decision
from publishing.assessments.models import Version
from publishing.complaints.cases import Case
from publishing.complaints.models import Complaint, Move, Step, Topic


def involved(case: Case) -> set[int]:
    """Of every price that the case has named, so that naming another clears nobody."""
    namings: list[Complaint | Step] = [case.complaint, *(each for each in case.steps if each.move == Move.IDENTIFY)]
    days = {(each.market, each.date) for each in namings if each.market and each.date}
    return {person for market, day in days for person in _hands_in(market, day, case.complaint.at) if person}


def _hands_in(market: Market, day: date, complained: datetime) -> Iterator[int | None]:
    """Whoever worked on, returned, signed or released any version or edition of that day, or ruled on an input.

    A correction made after the complaint came does not count: the investigator may be the one who orders it.
    """
    versions = Version.objects.filter(assessment__market=market, assessment__date=day)
    versions = versions.filter(Q(corrects=None) | Q(at__lt=complained))
    signers = ("submission__by", "sent_back__by", "approval__by", "approval__publication__release__by")
    for contributors, *others in versions.values_list("contributors", *signers):
        yield from (*contributors, *others)
    rules = Rulebook([market]).rules_on(market, day)
    logs = rules.log_markets if rules else ()
    decisions = Decision.objects.filter(ruling__input__market__code__in=logs, ruling__input__day=day)
    yield from decisions.filter(at__lte=complained).values_list("by", flat=True)


def objection(case: Case, person: User, had_a_part: set[int]) -> str:
    """Why the person cannot investigate it. Blank if they can."""
    if not (person.has_access and person.role in (Role.SUPERVISOR, Role.COMPLIANCE)):
        return "Only a supervisor or compliance investigates a complaint."
    if person.pk in had_a_part:
        return f"{person} had a part in this price, so somebody else must investigate."
    if person.role == Role.SUPERVISOR:
        if case.complaint.topic in (Topic.PRICE, Topic.APPLICATION) and not (case.market and case.price_date):
            return "Name the price first, so that the desk can tell who had a part in it."
        if case.market and not may(person, Right.SUPERVISE, case.market.report):
            return f"{person} does not supervise {case.market.report}."
    return ""


def investigators(case: Case) -> list[User]:
    had_a_part = involved(case)
    people = User.objects.filter(role__in=(Role.SUPERVISOR, Role.COMPLIANCE), is_active=True)
    return [each for each in people if not objection(case, each, had_a_part)]
