"""Text that goes out to subscribers. The queue shows all of it, so it can be approved there."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.urls import reverse

from assessor.markets.models import Report
from assessor.web.templatetags.desk import day
from deals.sources.clearances import actions as clearances
from deals.sources.clearances.models import Clearance
from deals.sources.clearances.queries import DECIDERS
from deals.sources.clearances.queries import undecided as undecided_clearances
from publishing.notices import actions as notices
from publishing.notices.models import Notice
from publishing.notices.queries import undecided as undecided_notices
from publishing.releases.commentary import actions as commentaries
from publishing.releases.commentary.models import Commentary
from publishing.releases.commentary.queries import undecided as undecided_commentaries
from publishing.work.queue.kind import NOT_SUPERVISED, Answers, Kind, Thing


class Commentaries(Kind[Commentary]):
    name, label, route = "commentary", "Commentary", "commentaries"
    answers = Answers()

    def waiting(self) -> QuerySet[Commentary]:
        return undecided_commentaries(self.user).order_by("pk")

    def reports(self, row: Commentary) -> Iterable[int]:
        return [row.report_id]

    def describe(self, row: Commentary) -> Thing:
        url = reverse("commentary", args=[row.report.code, row.date])
        title = f"{row.report}, {day(row.date)}"
        return Thing(title=title, url=url, quote=row.text, by=row.by, at=row.at, zone=row.report.tz)

    def decide(self, row: Commentary, yes: bool, note: str) -> None:
        commentaries.decide(row, approved=yes, note=note, by=self.user)


class Notices(Kind[Notice]):
    name, label, route = "notice", "Notice", "notices"
    answers = Answers()

    def waiting(self) -> QuerySet[Notice]:
        return undecided_notices(self.user).order_by("pk")

    def reports(self, row: Notice) -> Iterable[int]:
        return list(row.reports)

    def obstacle(self, row: Notice) -> str:
        return super().obstacle(row) or ("" if self.viewer.supervised else NOT_SUPERVISED)

    def describe(self, row: Notice) -> Thing:
        named = ", ".join(map(str, Report.objects.filter(pk__in=row.reports)))
        detail = f"To the subscribers of {named}" if named else "To every subscriber"
        return Thing(title=row.title, url=row.url, detail=detail, quote=row.body, by=row.by, at=row.at)

    def decide(self, row: Notice, yes: bool, note: str) -> None:
        notices.decide(row, approved=yes, note=note, by=self.user)


class Clearances(Kind[Clearance]):
    name, label, route = "clearance", "Clearance", "clearances"
    deciders = DECIDERS
    answers = Answers(yes="Clear", done=("Cleared", "Rejected"))

    def waiting(self) -> QuerySet[Clearance]:
        return undecided_clearances(self.user).order_by("pk")

    def describe(self, row: Clearance) -> Thing:
        title, detail = f"May {', '.join(row.names)} leave the desk?", f"{row.get_ground_display()}: {row.reason}"
        return Thing(title=title, url=reverse("clearances"), detail=detail, quote=row.text, by=row.by, at=row.at)

    def decide(self, row: Clearance, yes: bool, note: str) -> None:
        clearances.decide(row, approved=yes, note=note, by=self.user)
