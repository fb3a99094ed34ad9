"""The samples of whole assessments that were drawn from the period. Each is an evidence pack."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Count, Min
from django.urls import reverse

from assessor.audit.names.history import as_recorded
from publishing.assessments.models import Version
from publishing.compliance.assurance.counting import Scope
from publishing.compliance.models import Pack
from publishing.compliance.packs.actions import packs
from publishing.releases.models import Price

HOW_DRAWN = (
    "Released assessments are put in the order of the SHA-256 of “SEED POSITION”, where the position is that of an "
    "assessment's first price in the change feed, and the first so many are taken. The pack holds every revision of "
    "their prices. One that went out with no price cannot be drawn. Every draw from within the period is listed."
)


@dataclass(frozen=True)
class Drawn:
    """An assessment, with the people who signed it as it first went out."""

    market: str
    date: date
    edition: str
    prices: int
    corrections: int
    submitted_by: str  # blank: the system
    approved_by: str
    url: str


@dataclass(frozen=True)
class Sample:
    pack: Pack
    assessments: list[Drawn]

    @property
    def url(self) -> str:
        return reverse("pack-file", args=[self.pack.pk]) if self.pack.file else ""

    @property
    def sha256(self) -> str:
        return self.pack.file.sha256 if self.pack.file else ""


def samples(scope: Scope) -> list[Sample]:
    within = {"selection__from__gte": scope.first.isoformat(), "selection__to__lte": scope.last.isoformat()}
    drawn = as_recorded(packs(scope.user).filter(selection__whole=True, **within).reverse())
    return [Sample(pack, _drawn(pack)) for pack in drawn]


def _drawn(pack: Pack) -> list[Drawn]:
    grouped = Price.objects.filter(pk__in=pack.prices).values("approval__version__assessment")
    rows = grouped.annotate(
        price=Min("pk"),
        version=Min("approval__version"),
        symbols=Count("symbol", distinct=True),
        versions=Count("approval", distinct=True),
    )
    related = ("assessment__market", "submission__by", "approval__by")
    versions = Version.objects.select_related(*related).in_bulk([row["version"] for row in rows])
    as_recorded(versions.values())
    found = [
        Drawn(
            market=version.assessment.market.code,
            date=version.assessment.date,
            edition=version.assessment.edition,
            prices=row["symbols"],
            corrections=row["versions"] - 1,
            submitted_by=version.submission.by.username if version.submission.by else "",
            approved_by=version.approval.by.username,
            url=reverse("provenance", args=[row["price"]]),
        )
        for row in rows
        for version in [versions[row["version"]]]
    ]
    return sorted(found, key=lambda each: (each.date, each.market, each.edition))
