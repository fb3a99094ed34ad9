from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date

from django.db.models import F, Min
from django.urls import reverse

from assessor import clock
from assessor.audit.names.history import things_at
from assessor.engine.months import months_after
from assessor.markets.models import MethodologyVersion, Report
from assessor.markets.rulebook import written
from assessor.people.history import end_of
from publishing.compliance.assurance.counting import Count, Instance, Scope, day_of, of_version, split
from publishing.releases.models import Price
from publishing.reviews.models import BackTest, Cadence, Comment, Consultation, Outcome, PeriodicReview
from publishing.reviews.periodic import MONTHS


def documented(scope: Scope) -> Iterator[Count]:
    released = scope.released
    yield Count("assessments", "Assessments released", released.count(), scope.link("compliance")).but(
        "Made under no approved methodology", released.exclude(methodology__decision__approved=True), of_version
    )
    first = scope.prices.filter(approval__version__corrects=None)
    yield Count("bases", "Their prices, by basis", first.count(), scope.link("compliance"), split(first, "basis"))
    loaded = Price.objects.filter(scope.during("released_at"), approval__version__intake__isnull=False).count()
    link = scope.link("trail", action="history.released")
    yield Count("loaded", "Prices loaded as history, and not assessed here", loaded, link)


def published(scope: Scope) -> Iterator[Count]:
    markets = scope.released.order_by().values("assessment__market").distinct().count()
    yield Count("markets", "Markets assessed, each with a public page", markets, reverse("public-methodologies"))


def approved(scope: Scope) -> Iterator[Count]:
    found = MethodologyVersion.objects.filter(scope.during("decision__at"), decision__approved=True)
    link = scope.link("trail", action="methodology")
    yield Count("methodologies", "Methodology versions approved", found.count(), link).but(
        "Approved by its author", found.filter(decision__by=F("by")).order_by("pk"), _of_methodology
    )
    yield Count("backtests", "Back-tests", BackTest.objects.filter(scope.during()).count(), link)


def changed(scope: Scope) -> Iterator[Count]:
    changes = MethodologyVersion.objects.filter(scope.during("decision__at"), decision__approved=True, number__gt=1)
    material = changes.filter(material=True)
    link = reverse("consultations")
    parts = split(changes.filter(shipped=False), "material", [(True, "Material"), (False, "Not material")])
    if shipped := changes.filter(shipped=True).count():
        parts["From the catalogue"] = shipped
    yield Count("changes", "Changes approved", changes.count(), scope.link("trail", action="methodology"), parts).but(
        "Material, with no consultation", material.filter(consultation=None).order_by("pk"), _of_methodology
    )
    yield Count("consultations", "Consultations opened", Consultation.objects.filter(scope.during()).count(), link)
    comments = Comment.objects.filter(scope.during()).select_related("consultation__market").order_by("pk")
    yield Count("comments", "Comments received", comments.count(), link).but(
        "Unanswered, though comments have closed",
        comments.filter(reply=None, consultation__closes__lt=clock.today(UTC)),
        lambda it: Instance(day_of(it.at), f"A comment on: {it.consultation}", it.consultation.url),
    )
    ceased = Outcome.objects.filter(scope.during(), adopted=True, consultation__cessation__isnull=False)
    yield Count("cessations", "Cessations adopted", ceased.count(), link)


def reviewed(scope: Scope) -> Iterator[Count]:
    found = PeriodicReview.objects.filter(scope.during())
    yield Count("reviews", "Reviews recorded", found.count(), reverse("reviews"), split(found, "cadence")).but(
        "Overdue on a day of the period", _overdue(scope), _Overdue.described
    )


def _of_methodology(version: MethodologyVersion) -> Instance:
    return Instance(day_of(version.decision.at), f"Version {version.number} of {version.market}", version.url)


@dataclass(frozen=True)
class _Overdue:
    report: Report
    cadence: str
    due: date
    done: date | None

    def described(self) -> Instance:
        ending = f"recorded on {written(self.done)}" if self.done else "not yet recorded"
        [report] = things_at([self.report], end_of(self.due))
        text = f"The {self.cadence} review of {report} was due by {written(self.due)}, and is {ending}"
        return Instance(self.due, text, reverse("reviews"))


def _overdue(scope: Scope) -> Iterator[_Overdue]:
    """The first ones count from a report's first day, and an annual review is that quarter's too."""
    for report in (
        Report.objects.annotate(begun=Min("markets__first_day")).exclude(begun=None).prefetch_related("reviews")
    ):
        for cadence, months in MONTHS.items():
            days = sorted(day_of(it.at) for it in report.reviews.all() if it.cadence in (cadence, Cadence.ANNUAL))
            for previous, done in zip([report.begun, *days], [*days, None], strict=True):
                due = months_after(previous, months)
                if due < (end := min(done or date.max, scope.until)) and scope.first <= end:
                    yield _Overdue(report, cadence, due, done)
