from dataclasses import dataclass
from datetime import date

from django.db.models import Count, Exists, Max, Min, OuterRef, Q, QuerySet

from assessor.people.models import User
from deals.log.models import Input
from deals.log.uploads.reconciliation import MOST_ROWS, Reconciliation, reconcile
from deals.sheets.models import Intake
from deals.sheets.queries import visible
from deals.sources.models import SourceRole


def backfills_waiting(user: User) -> QuerySet[Intake]:
    """Sheets that the user may see, with rows of past days on which no supervisor has decided. Oldest first."""
    backfilled = Input.objects.filter(intake=OuterRef("pk"), backfill=True)
    waiting = Intake.objects.filter(Exists(backfilled), upload__in=visible(user), backfill_decision=None)
    return waiting.select_related("file", "by", "upload__file").order_by("pk")


@dataclass(frozen=True)
class Span:
    """What a sheet added to one market."""

    code: str
    inputs: int
    first_day: date
    last_day: date
    past: int
    last_past_day: date | None


def spans(intake: Intake) -> list[Span]:
    past = Q(backfill=True)
    totals = (
        intake.inputs.filter(first=None)
        .values_list("market__code")
        .annotate(
            inputs=Count("pk"),
            first_day=Min("day"),
            last_day=Max("day"),
            past=Count("pk", filter=past),
            last_past_day=Max("day", filter=past),
        )
    )
    return [Span(*each) for each in totals.order_by("market__code")]


def reconciled(intake: Intake) -> Reconciliation | None:
    """What a back office's sheet added, against the log as it is now."""
    if intake.added > MOST_ROWS:
        return None
    rows = Input.objects.current().filter(intake=intake, source__role=SourceRole.BACK_OFFICE)
    return reconcile(list(rows.select_related("market__report", "source", "buyer", "seller").order_by("row")))
