"""A report's daily list: who has reported, who has been called, and who is still to call."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import Count, Max, Q

from assessor.markets.models import Report
from deals.log.models import Input
from deals.sources.models import Contact, Outcome, Source, Vetting

RECENT = timedelta(days=30)


@dataclass(frozen=True)
class Line:
    source: Source
    inputs: int
    contacts: list[Contact]  # oldest first
    last_input: datetime | None  # in this report, over the recent days up to this one
    is_regular: bool  # has lately reported, or been canvassed, for this report

    @property
    def is_heard(self) -> bool:
        return bool(self.inputs) or any(each.outcome != Outcome.NO_ANSWER for each in self.contacts)

    @property
    def group(self) -> str:
        return "Heard from" if self.is_heard else "Still to reach" if self.is_regular else "Other sources"


def canvass(report: Report, day: date) -> list[Line]:
    """Regulars who have not been heard from come first. A barred source shows only on a day when it was active."""
    recent = (max(day, date.min + RECENT) - RECENT, day)
    inputs = Input.objects.filter(market__report=report, first=None, day__range=recent).values("source")
    totals = inputs.annotate(count=Count("pk", filter=Q(day=day)), last=Max("received"))
    reported = {row["source"]: (row["count"], row["last"]) for row in totals}
    calls = Contact.objects.filter(report=report, day__range=recent)
    regulars = reported.keys() | set(calls.values_list("source", flat=True))
    contacts = defaultdict(list)
    for contact in calls.filter(day=day).select_related("by").order_by("pk"):
        contacts[contact.source_id].append(contact)
    lines = []
    for source in Source.objects.select_related("company"):
        count, last = reported.get(source.pk, (0, None))
        if source.vetting != Vetting.BARRED or count or contacts[source.pk]:
            lines.append(Line(source, count, contacts[source.pk], last, source.pk in regulars))
    return sorted(lines, key=lambda line: (not line.is_regular, line.is_heard, line.source.key))
