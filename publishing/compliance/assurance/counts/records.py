from collections.abc import Iterator
from datetime import UTC, date

from django.db.models import Min
from django.urls import reverse

from assessor import clock
from assessor.audit.models import Certificate, Entry
from assessor.engine.months import DAY
from assessor.engine.wording import counted
from assessor.markets.rulebook import written
from publishing.compliance.assurance.counting import Count, Instance, Scope, day_of
from publishing.compliance.models import Disposal, Hold, Pack, Verification


def recorded(scope: Scope) -> Iterator[Count]:
    yield Count("entries", "Entries on the trail", Entry.objects.filter(scope.during()).count(), scope.link("trail"))
    runs = Verification.objects.filter(scope.during()).exclude(finished_at=None).order_by("at")
    link = reverse("verifications")
    yield Count("verifications", "Verifications of the whole desk", runs.count(), link).but(
        "Found faults",
        runs.filter(fault_count__gt=0),
        lambda it: Instance(day_of(it.at), counted(it.fault_count, "fault"), link),
    )
    days = sorted({day_of(at) for at in runs.values_list("at", flat=True)})
    yield Count("verified_days", "Days with a verification", len(days), link).but(
        "A run of days without one",
        _gaps(scope, days),
        lambda it: Instance(it[0], f"{counted((it[1] - it[0]).days + 1, 'day')}, to {written(it[1])}", link),
    )


def _gaps(scope: Scope, verified: list[date]) -> Iterator[tuple[date, date]]:
    """From the desk's first night to yesterday."""
    if (begun := Entry.objects.aggregate(at=Min("at"))["at"]) is None:
        return
    start, end = max(scope.first, day_of(begun) + DAY), min(scope.last, clock.today(UTC) - DAY)
    for day in [*(each for each in verified if start <= each <= end), end + DAY]:
        if start < day:
            yield start, day - DAY
        start = day + DAY


def kept(scope: Scope) -> Iterator[Count]:
    link = reverse("retention")
    yield Count("holds", "Legal holds placed", Hold.objects.filter(scope.during()).count(), link)
    yield Count("disposals", "Disposals proposed", Disposal.objects.filter(scope.during()).count(), link)
    issued = Certificate.objects.filter(scope.during()).select_related("by", "proposed_by").order_by("pk")
    yield Count("certificates", "Certificates of disposal", issued.count(), link).but(
        "Records were disposed of, so earlier periods count fewer",
        issued,
        lambda it: Instance(
            day_of(it.at), f"Certificate {it.pk}, by {it.proposed_by.username} and {it.by.username}", link
        ),
    )


def audited(scope: Scope) -> Iterator[Count]:
    yield Count("packs", "Evidence packs asked for", Pack.objects.filter(scope.during()).count(), reverse("packs"))
    taken = scope.entries("evidence.exported").count()
    yield Count("exports", "Downloads of evidence", taken, scope.link("trail", action="evidence.exported"))
