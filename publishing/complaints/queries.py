"""Complaints as each person may see them. Pages and the API share these."""

from collections import defaultdict
from collections.abc import Iterable, Sized

from django.db.models import BigIntegerField, Exists, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.shortcuts import get_object_or_404

from assessor.markets.access import Right, markets_for
from assessor.markets.models import Market, MethodologyVersion
from assessor.people.access import DESK, require_role
from assessor.people.models import Role, User
from publishing.complaints.cases import Case
from publishing.complaints.models import Complaint, Kind, Move, Step
from publishing.releases.corrections import queries as corrections
from publishing.releases.corrections.models import Correction, Item


def public_markets() -> QuerySet[Market]:
    """Those whose methodology anybody can read, so that the public form gives no other away."""
    approved = MethodologyVersion.objects.filter(market=OuterRef("pk"), decision__approved=True)
    return Market.objects.filter(Exists(approved)).select_related("report")


def visible(user: User) -> QuerySet[Complaint]:
    """Newest first. An editor sees the queries of their reports, and of complaints only those that they logged."""
    require_role(user, *DESK)
    found = Complaint.objects.select_related("market__report", "by").order_by("-pk")
    if user.oversees:
        return found
    named = Step.objects.filter(complaint=OuterRef("pk"), move=Move.IDENTIFY).order_by("-pk").values("market")[:1]
    found = found.alias(about=Coalesce(Subquery(named), "market", output_field=BigIntegerField()))
    theirs = Q(about__in=markets_for(user, Right.DESK).order_by().values("pk")) | Q(about__isnull=True)
    return found.filter((theirs if user.role == Role.SUPERVISOR else theirs & Q(kind=Kind.QUERY)) | Q(by=user))


def search(user: User, *, words: str = "", only_open: bool = False) -> QuerySet[Complaint]:
    found = visible(user)
    for word in words.split():
        columns = ("reference", "name", "organisation", "text", "market__code")
        found = found.filter(Q(*((f"{column}__icontains", word) for column in columns), _connector=Q.OR))
    if only_open:
        turns = Step.objects.filter(complaint=OuterRef("pk")).order_by("-pk").values("move")
        answered = Subquery(turns.filter(move__in=(Move.DECIDE, Move.REPLY, Move.ESCALATE))[:1])
        referred = Subquery(turns.filter(move__in=(Move.REFER, Move.CONCLUDE))[:1])
        found = found.alias(answered=answered, referred=referred)
        found = found.filter(Q(answered__isnull=True) | Q(answered=Move.ESCALATE) | Q(referred=Move.REFER))
    return found


def cases(complaints: Iterable[Complaint]) -> list[Case]:
    complaints, steps = list(complaints), defaultdict(list)
    related = ("by", "investigator", "market__report", "file", "correction__outcome")
    for step in Step.objects.filter(complaint__in=complaints).select_related(*related).order_by("pk"):
        steps[step.complaint_id].append(step)
    return [Case(each, steps[each.pk]) for each in complaints]


def case(user: User, pk: int) -> Case:
    return cases([get_object_or_404(visible(user), pk=pk)])[0]


def overdue(user: User) -> list[tuple[str, str, Sized, str]]:
    """Name, label, rows and route."""
    unfinished = cases(search(user, only_open=True))
    unanswered = [each for each in unfinished if each.is_answer_overdue]
    queues = [
        ("complaints", "Complaints and queries open", unfinished),
        (
            "acknowledgements",
            "Acknowledgements overdue",
            [it for it in unfinished if it.is_overdue and not it.is_acknowledged],
        ),
        ("outcomes", "Outcomes of complaints overdue", [each for each in unanswered if not each.is_query]),
        ("replies", "Replies to queries overdue", [each for each in unanswered if each.is_query]),
    ]
    return [(name, label, rows, "complaints") for name, label, rows in queues]


def linkable(user: User, case: Case) -> QuerySet[Correction]:
    """The corrections that touch its market, if it has one, and are not linked to it yet."""
    found = corrections.visible(user).exclude(pk__in=case.corrections)
    if case.market is None:
        return found
    reaches = Item.objects.filter(correction=OuterRef("pk"), version__assessment__market=case.market)
    return found.filter(Q(assessment__market=case.market) | Exists(reaches))
