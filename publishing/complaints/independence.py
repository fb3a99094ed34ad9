"""Who had a part in the price that a complaint is about."""

from django.db.models import Q

from assessor.markets.access import Right, may
from assessor.people.models import Role, User
from publishing.assessments.models import Version
from publishing.complaints.cases import Case
from publishing.complaints.models import Topic


def involved(case: Case) -> set[int]:
    """Contributors, submitters, approvers and releasers, of every version and edition of that market day.

    A correction made after the complaint came does not count: the investigator may be the one who orders it.
    """
    if not (case.market and case.price_date):
        return set()
    versions = Version.objects.filter(assessment__market=case.market, assessment__date=case.price_date)
    versions = versions.filter(Q(corrects=None) | Q(at__lt=case.complaint.at))
    signers = ("submission__by", "approval__by", "approval__publication__release__by")
    rows = versions.values_list("contributors", *signers)
    return {person for contributors, *others in rows for person in (*contributors, *others) if person}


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
