"""Prices to sign, to correct and to account for."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.template.defaultfilters import pluralize
from django.urls import reverse

from assessor import clock
from assessor.markets.locks import code_of
from assessor.markets.models import Market
from assessor.people.models import User
from assessor.web.templatetags.desk import day, duration
from deals.sheets import queries as uploads
from publishing.assessments import queries as assessments
from publishing.assessments.board import report_days
from publishing.assessments.models import Assessment, Status, Version
from publishing.releases.corrections import queries as corrections
from publishing.releases.corrections.models import Correction
from publishing.releases.deadlines.models import LateRelease
from publishing.releases.deadlines.queries import late_releases
from publishing.releases.opening.models import Batch
from publishing.work.queue.kind import NOT_SUPERVISED, OWN, Kind, Thing

RECENT = timedelta(days=7)  # as far back as sign-off goes


@dataclass(frozen=True)
class Signing:
    """Submitted and approved assessments that are signed on one page, oldest first."""

    key: str
    assessments: list[Assessment]

    @property
    def first(self) -> Assessment:
        return self.assessments[0]

    def open_to(self, user: User) -> list[Assessment]:
        """Anybody's approved price can be released. One's own cannot be approved."""
        return [it for it in self.assessments if it.status == Status.APPROVED or user.pk not in it.current.people]


class _ToSign(Kind[Signing]):
    holds_up_prices = True

    def to_sign(self) -> QuerySet[Assessment]:
        found = assessments.assessments(self.user).filter(status__in=(Status.SUBMITTED, Status.APPROVED))
        return found.select_related(None).select_related("market", "version__submission").order_by("date", "pk")

    def key(self, row: Signing) -> str:
        return row.key

    def reports(self, row: Signing) -> Iterable[int]:
        return [row.first.market.report_id]

    def is_own(self, row: Signing) -> bool:
        return not row.open_to(self.user)

    def thing(self, row: Signing, title: str, url: str, *, is_due: bool = True) -> Thing:
        report = row.first.market.report
        submitted = [each.current.submission for each in row.assessments]
        approved = sum(each.status == Status.APPROVED for each in row.assessments)
        steps = {"to approve": len(row.assessments) - approved, "to release": approved}
        stale = sum(each.stale for each in row.assessments)
        due = report_days([(report, row.first.date)]) if is_due else []
        people = User.objects.filter(pk__in={each.by_id for each in submitted if each.by_id})
        return Thing(
            title=title,
            url=url,
            detail=", ".join(f"{count} {step}" for step, count in steps.items() if count),
            warning=f"{stale} stale" if stale else "",
            by=", ".join(map(str, people)) or None,
            at=min(each.at for each in submitted),
            due=due[0].deadline if due else None,
            zone=report.tz,
        )


def _grouped(keyed: Iterable[tuple[str, Assessment]]) -> list[Signing]:
    groups = defaultdict(list)
    for key, assessment in keyed:
        groups[key].append(assessment)
    return [Signing(*each) for each in groups.items()]


def _since() -> date:
    return (clock.now() - RECENT).date()


class Prices(_ToSign):
    name, label, route = "prices", "Prices", "sign-off"

    def waiting(self) -> list[Signing]:
        found = self.to_sign().filter(date__gte=_since()).exclude(market__in=self.viewer.freeze_markets)
        return _grouped((f"{each.market.report_id}.{each.date}", each) for each in found)

    def describe(self, row: Signing) -> Thing:
        return self.thing(row, f"{row.first.market.report}, {day(row.first.date)}", reverse("sign-off"))


class PastPrices(_ToSign):
    name, label, route = "past-prices", "Past days", "sign-off"
    holds_up_prices = False

    def waiting(self) -> list[Signing]:
        found = self.to_sign().filter(date__lt=_since()).exclude(market__in=self.viewer.freeze_markets)
        return _grouped((f"{each.market_id}.{each.edition}", each) for each in found)

    def describe(self, row: Signing) -> Thing:
        first, last = row.first, row.assessments[-1]
        span = urlencode({"market": first.market.code, "from": first.date, "to": last.date, "edition": first.edition})
        dates = day(first.date) if first is last else f"{day(first.date)} to {day(last.date)}"
        return self.thing(row, f"{first.market.name}, {dates}", f"{reverse('span')}?{span}", is_due=False)


class Freezes(_ToSign):
    name, label, route = "freeze", "Freeze", "freezes"

    def waiting(self) -> list[Signing]:
        return _grouped((str(each.pk), each) for each in self.to_sign().filter(market__in=self.viewer.freeze_markets))

    def describe(self, row: Signing) -> Thing:
        market, on = row.first.market, row.first.date
        url = reverse("freeze", args=[market.code, on])
        return self.thing(row, f"{market.name}, {day(on)}", url, is_due=on >= _since())


class Corrections(Kind[Correction]):
    name, label, route = "correction", "Correction", "corrections"
    holds_up_prices = True

    def waiting(self) -> QuerySet[Correction]:
        return corrections.undecided(self.user).order_by("pk")

    def obstacle(self, row: Correction) -> str:
        """Each report's supervisors sign its versions. One of the report where it began releases them all."""
        if self.user.role not in self.deciders:
            return super().obstacle(row)
        unsigned = Version.objects.filter(correction_item__correction=row, approval=None)
        versions = list(unsigned.select_related("assessment__market", "submission"))
        if not versions:
            return "" if row.assessment.market.report_id in self.viewer.supervised else NOT_SUPERVISED
        theirs = [each for each in versions if each.assessment.market.report_id in self.viewer.supervised]
        if not theirs:
            return NOT_SUPERVISED
        return OWN if all(self.user.pk in each.people for each in theirs) else ""

    def describe(self, row: Correction) -> Thing:
        market = row.assessment.market
        return Thing(
            title=f"{market.name}, {day(row.assessment.date)}",
            url=row.url,
            detail=f"For {row.get_category_display()}",
            quote=row.reason if corrections.sees_origin(self.user, row) else "",
            by=row.by,
            at=row.at,
            zone=market.report.tz,
        )


class OpeningHistory(Kind[Batch]):
    name, label, route = "history", "Opening history", "uploads"

    def waiting(self) -> QuerySet[Batch]:
        found = Batch.objects.filter(decision=None, intake__upload__in=uploads.visible(self.user))
        return found.select_related("intake__file", "intake__by").order_by("pk")

    def reports(self, row: Batch) -> Iterable[int]:
        codes = {code_of(each["symbol"]) for each in row.symbols}
        return Market.objects.filter(code__in=codes).values_list("report", flat=True)

    def is_own(self, row: Batch) -> bool:
        return row.intake.by_id == self.user.pk

    def describe(self, row: Batch) -> Thing:
        intake = row.intake
        return Thing(
            title=intake.file.name,
            url=reverse("history-upload", args=[intake.upload_id]),
            detail=f"{intake.added:,} past price{pluralize(intake.added)}",
            quote=row.origin,
            by=intake.by,
            at=intake.at,
        )


class LateReleases(Kind[LateRelease]):
    name, label, route = "late-release", "Late release", "late-releases"

    def waiting(self) -> QuerySet[LateRelease]:
        return late_releases(self.user).filter(explanation=None).order_by("pk")

    def reports(self, row: LateRelease) -> Iterable[int]:
        return [row.report_id]

    def is_own(self, row: LateRelease) -> bool:
        return False

    def describe(self, row: LateRelease) -> Thing:
        return Thing(
            title=f"{row.report}, {day(row.date)}",
            url=reverse("late-releases"),
            detail=f"{row.markets} market{pluralize(row.markets)} went out {duration(row.delay)} late. Say why.",
            by=row.release.by,
            at=row.release.at,
            zone=row.report.tz,
        )
