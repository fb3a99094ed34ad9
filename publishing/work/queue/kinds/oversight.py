"""Complaints, people's fitness, and what is for compliance."""

from collections.abc import Iterable
from dataclasses import replace

from django.db.models import QuerySet
from django.template.defaultfilters import capfirst
from django.urls import reverse

from assessor.people.access import EDITORIAL, OVERSIGHT
from assessor.people.changes import holding
from assessor.people.models import AccessProposal, Role
from assessor.rights import deciding as access
from assessor.rota import queries as rota
from assessor.rota.models import Declaration, Practice
from assessor.rota.practice import compared
from assessor.rota.standing import standings
from assessor.web.templatetags.desk import day
from deals.log import queries as logged
from deals.log.escalations.models import Escalation
from deals.log.escalations.queries import unanswered
from deals.messages.archive import queries as archive
from deals.messages.archive.models import KeywordHit
from publishing.complaints import permissions
from publishing.complaints import queries as complaints
from publishing.complaints.cases import Case
from publishing.complaints.independence import involved
from publishing.complaints.intake import HANDLERS
from publishing.complaints.models import Move
from publishing.compliance.models import Disposal
from publishing.compliance.retention.actions import DECIDERS
from publishing.compliance.retention.queries import disposals
from publishing.work.queue.kind import Answers, Kind, Thing
from publishing.work.queue.kinds.inputs import about_input

_STEPS = {
    Move.REPLY: "Reply to it",
    Move.ACKNOWLEDGE: "Acknowledge it",
    Move.ASSIGN: "Assign an investigator",
    Move.DECIDE: "Give the outcome",
    Move.CONCLUDE: "Record the third party's finding",
}


def _next_step(case: Case) -> Move:
    if case.is_query:
        return Move.REPLY
    if case.is_referred:
        return Move.CONCLUDE
    if not case.is_acknowledged:
        return Move.ACKNOWLEDGE
    return Move.DECIDE if case.investigator else Move.ASSIGN


class Complaints(Kind[Case]):
    name, label, route = "complaint", "Complaint or query", "complaints"
    deciders = HANDLERS

    def waiting(self) -> list[Case]:
        return complaints.cases(complaints.search(self.user, only_open=True).order_by("pk"))

    def key(self, row: Case) -> str:
        return str(row.complaint.pk)

    def obstacle(self, row: Case) -> str:
        refusal = permissions.bar(_next_step(row), row, self.user, set() if row.is_query else involved(row))
        return refusal.message if refusal else ""

    def describe(self, row: Case) -> Thing:
        complaint, step = row.complaint, _next_step(row)
        about = f" on {row.market.name}" if row.market else ""
        return Thing(
            title=f"{capfirst(str(complaint))}{about}",
            url=complaint.url,
            detail=f"{_STEPS[step]} ({row.investigator} investigates)" if step == Move.DECIDE else _STEPS[step],
            by=complaint.name,
            at=complaint.at,
            due=row.due,
        )


class KeywordHits(Kind[KeywordHit]):
    name, label, route = "keyword-hit", "Keyword hit", "keyword-hits"
    readers, deciders = archive.READERS, archive.REVIEWERS

    def waiting(self) -> QuerySet[KeywordHit]:
        return archive.hits(self.user, reviewed=False)

    def is_own(self, row: KeywordHit) -> bool:
        return archive.is_own(row.message, self.user)

    def describe(self, row: KeywordHit) -> Thing:
        message = row.message
        return Thing(
            title="A message with " + ", ".join(f"“{each}”" for each in row.keywords),
            url=row.url,
            detail=f"It came to {message.editor or 'the desk'}",
            by=str(message.source or message.sender_name or message.sender),
            at=row.at,
        )


class Practices(Kind[Practice]):
    name, label, route = "practice", "Practice assessment", "fitness"

    def waiting(self) -> list[Practice]:
        unreviewed = rota.practices(self.user).filter(review=None).order_by("pk")
        return [each.practice for each in compared(unreviewed) if each.awaits_review]

    def reports(self, row: Practice) -> Iterable[int]:
        return [row.market.report_id]

    def is_own(self, row: Practice) -> bool:
        return row.person_id == self.user.pk

    def describe(self, row: Practice) -> Thing:
        return Thing(
            title=f"{row.market.name}, {day(row.date)}",
            url=rota.url_of(row.person) if self.obstacle(row) else reverse("review-practice", args=[row.pk]),
            detail="An apprentice's figure, to compare with the published price",
            by=row.person,
            at=row.at,
        )


class Disposals(Kind[Disposal]):
    """It cannot be undone, so it is decided on the page that says what goes."""

    name, label, route = "disposal", "Disposal", "retention"
    readers, deciders = (Role.SUPERVISOR, *OVERSIGHT), DECIDERS

    def waiting(self) -> QuerySet[Disposal]:
        return disposals(self.user).filter(decision=None).order_by("pk")

    def describe(self, row: Disposal) -> Thing:
        title = f"Dispose of records from before {day(row.before)}"
        return Thing(title=title, url=row.url, quote=row.reason, by=row.by, at=row.at)


class AccessChanges(Kind[AccessProposal]):
    """Administrators have no queue, and decide on the page."""

    name, label, route = "access", "Change of access", "people"
    readers, deciders = OVERSIGHT, (Role.COMPLIANCE,)
    answers = Answers()

    def waiting(self) -> QuerySet[AccessProposal]:
        return holding.waiting()

    def describe(self, row: AccessProposal) -> Thing:
        refusal = access.bar(row, self.user)
        return Thing(
            title=row.title,
            url=reverse("access-changes"),
            detail=". ".join(filter(None, [*holding.terms_of(row), refusal.message if refusal else ""])),
            by=row.by,
            at=row.at,
        )

    def decide(self, row: AccessProposal, yes: bool, note: str) -> None:
        access.decide(row, approved=yes, note=note, by=self.user)


class Escalations(Kind[Escalation]):
    name, label, route = "escalation", "Escalation", "held"
    readers, deciders = OVERSIGHT, (Role.COMPLIANCE,)

    def waiting(self) -> QuerySet[Escalation]:
        return unanswered(self.user).order_by("pk")

    def describe(self, row: Escalation) -> Thing:
        thing = about_input(logged.history(self.user, row.input_id)[-1])
        return replace(thing, url=reverse("held"), quote=row.concern, by=row.by, at=row.at)


class Declarations(Kind[Declaration]):
    name, label, route = "declaration", "Interest or gift", "fitness"
    readers, deciders = OVERSIGHT, (Role.COMPLIANCE,)

    def waiting(self) -> list[Declaration]:
        people = rota.people(self.user).filter(role__in=EDITORIAL, is_active=True)
        return [each for standing in standings(people) for each in standing.to_review]

    def is_own(self, row: Declaration) -> bool:
        return row.person_id == self.user.pk

    def describe(self, row: Declaration) -> Thing:
        return Thing(
            title=f"{capfirst(row.get_kind_display())}: {row.party}",
            url=rota.url_of(row.person) if self.obstacle(row) else reverse("review-declaration", args=[row.pk]),
            quote=row.text,
            by=row.person,
            at=row.at,
        )
