"""What compliance looks at first: the prices that took a human's judgement, and what is waiting."""

from collections.abc import Sized
from dataclasses import dataclass, field
from datetime import UTC, date, timedelta

from django.db.models import CharField, Exists, Func, OuterRef, Q, QuerySet, TextChoices, Value
from django.db.models.functions import JSONArray, JSONObject
from django.urls import reverse

from assessor import clock
from assessor.audit.integrity import trigger_faults
from assessor.engine.inputs import Rule
from assessor.engine.results import Basis
from assessor.people.access import OVERSIGHT, require_role
from assessor.people.changes import holding
from assessor.people.changes import queries as access
from assessor.people.changes.kinds import SHORTLY, Change
from assessor.people.models import User
from assessor.rota import queries as rota
from deals.log import queries as logged
from deals.log.escalations import queries as escalations
from deals.references.queries import substitutes_waiting
from publishing.assessments.models import Adjustment, Exclusion, Snapshot
from publishing.complaints import queries as complaints
from publishing.compliance.models import Verification
from publishing.compliance.provenance.dossier import prices_for
from publishing.compliance.retention.queries import disposals
from publishing.compliance.verification.names import in_words
from publishing.releases.corrections import queries as corrections
from publishing.releases.deadlines.queries import late_releases
from publishing.releases.models import Price, PriceStatus
from publishing.reviews.periodic import schedule
from publishing.reviews.queries import awaiting_consent
from publishing.subscribers.push.queries import deliveries

RECENT_DAYS = 30
ACCESS_CHANGES_SHOWN = 5
UNVERIFIED_AFTER = timedelta(days=2)


class Only(TextChoices):
    ADJUSTED = "adjusted", "Adjusted by an editor"
    EXCLUSIONS = "exclusions", "With exclusions by judgement"
    SUBSTITUTE = "substitute", "On a substitute"
    REVISED = "revised", "Corrected or withdrawn"


@dataclass(frozen=True)
class Count:
    name: str
    label: str
    count: int
    url: str


@dataclass(frozen=True)
class Overview:
    since: date
    released: list[Count]
    waiting: list[Count]
    unguarded: list[str]
    verification: Verification | None  # the last one that ended
    access_changes: list[Change] = field(default_factory=list)  # the newest of those made lately
    access_change_count: int = 0

    @property
    def is_unverified(self) -> bool:
        return self.verification is not None and self.verification.at < clock.now() - UNVERIFIED_AFTER


def find_prices(
    user: User, *, words: str = "", first: date | None = None, last: date | None = None, only: str = ""
) -> QuerySet[Price]:
    """Every revision, the latest release first."""
    found = _prices(user, first, last, only).annotate(has_judged_exclusion=_was_judged(), was_adjusted=_was_adjusted())
    for word in words.split():
        found = found.filter(Q(symbol__icontains=word) | Q(market__name__icontains=word))
    return found.select_related("approval__by").order_by("-position")


def _prices(user: User, first: date | None, last: date | None, only: str) -> QuerySet[Price]:
    tests: dict[str, Q] = {
        Only.ADJUSTED: _was_adjusted(),
        Only.EXCLUSIONS: _was_judged(),
        Only.SUBSTITUTE: Q(substitute=True),
        Only.REVISED: ~Q(status=PriceStatus.NEW),
    }
    return prices_for(user).filter(tests.get(only, Q()), date__range=(first or date.min, last or date.max))


def _was_judged() -> Q:
    return Q(Exists(Exclusion.objects.filter(version=OuterRef("approval__version"), rule=Rule.JUDGEMENT)))


def _was_adjusted() -> Q:
    """In the price's own period. Once the adjustments are disposed of, only its basis tells."""
    own = Adjustment.objects.filter(
        assessment=OuterRef("approval__version__assessment"),
        period=Func(OuterRef("symbol"), Value("."), Value(2), function="split_part", output_field=CharField()),
    )
    signed = Snapshot.objects.filter(
        version=OuterRef(OuterRef("approval__version")),
        evidence__adjustments__contains=JSONArray(JSONObject(id=OuterRef("pk"))),
    )
    return Q(approval__version__adjusted=True) & (Q(basis=Basis.JUDGEMENT) | Q(Exists(own.filter(Exists(signed)))))


def _size(rows: Sized) -> int:
    return rows.count() if isinstance(rows, QuerySet) else len(rows)


def overview(user: User) -> Overview:
    require_role(user, *OVERSIGHT)
    since = clock.today(UTC) - timedelta(days=RECENT_DAYS)
    listed = f"{reverse('compliance')}?from={since}"
    released = [
        Count(only or "all", str(label), _prices(user, since, None, only).count(), f"{listed}&only={only}")
        for only, label in [("", "Released"), *Only.choices]
    ]
    queues: list[tuple[str, str, Sized, str]] = [
        ("escalations", "Escalations without a finding", escalations.unanswered(user), "held"),
        ("corrections", "Corrections undecided", corrections.undecided(user), "corrections"),
        ("rulings", "Exclusions and admissions undecided", logged.undecided(user), "exclusions"),
        ("late_inputs", "Late inputs to review", logged.late_queue(user), "late"),
        ("substitutes", "Substitutes undecided", substitutes_waiting(user), "references"),
        ("late_releases", "Late releases unexplained", late_releases(user).filter(explanation=None), "late-releases"),
        *complaints.overdue(user),
        *rota.overdue(user),
        ("cessations", "Cessations to agree to", awaiting_consent(user), "consultations"),
        ("reviews", "Methodology reviews overdue", [it for it in schedule(user) if it.state == "overdue"], "reviews"),
        ("deliveries", "Deliveries failed", deliveries(user, "failed").filter(at__date__gte=since), "deliveries"),
        ("disposals", "Disposals undecided", disposals(user).filter(decision=None), "retention"),
        ("access", "Changes of access undecided", holding.waiting(), "access-changes"),
    ]
    waiting = [Count(name, label, _size(rows), reverse(route)) for name, label, rows, route in queues]
    verification = Verification.objects.exclude(finished_at=None).order_by("pk").last()
    unguarded = [in_words(fault) for fault in trigger_faults()]
    lately = access.entries_during(user, clock.today(UTC) - SHORTLY, date.max)
    newest = access.changes(lately[:ACCESS_CHANGES_SHOWN])
    return Overview(since, released, waiting, unguarded, verification, newest, lately.count())
