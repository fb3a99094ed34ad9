"""Changes to how markets are assessed."""

from collections.abc import Iterable
from datetime import UTC

from django.db.models import QuerySet
from django.template.defaultfilters import pluralize
from django.urls import reverse

from assessor import clock
from assessor.markets import queries as markets
from assessor.markets.calendars import actions as calendars
from assessor.markets.calendars.queries import moves
from assessor.markets.models import Market, MethodologyVersion, Report, RollMove
from assessor.people.access import OVERSIGHT
from assessor.people.models import Role
from assessor.web.templatetags.desk import day
from publishing.reviews import periodic
from publishing.reviews import queries as reviews
from publishing.reviews.models import Cessation, Consultation
from publishing.work.queue.kind import Answers, Kind, Thing


class Methodologies(Kind[MethodologyVersion]):
    name, label, route = "methodology", "Methodology", "markets"

    def waiting(self) -> QuerySet[MethodologyVersion]:
        """One that has been put to consultation is decided by that."""
        return markets.undecided(self.user).filter(shipped=False, referral=None)

    def reports(self, row: MethodologyVersion) -> Iterable[int]:
        return [row.market.report_id]

    def describe(self, row: MethodologyVersion) -> Thing:
        what = "A material change" if row.material else "A change" if row.based_on_id else "A new market"
        return Thing(
            title=f"{row.market.name}, version {row.number}",
            url=row.url,
            detail=f"{what}, from {day(row.effective)}" if row.effective else what,
            quote=row.reason,
            by=row.by,
            at=row.at,
        )


class Catalogue(Kind[Report]):
    """A report's methodologies from the catalogue are approved together."""

    name, label, route = "catalogue", "Catalogue", "markets"

    def _shipped(self) -> QuerySet[MethodologyVersion]:
        return markets.undecided(self.user).filter(shipped=True, referral=None)

    def waiting(self) -> QuerySet[Report]:
        return Report.objects.filter(pk__in=self._shipped().order_by().values("market__report"))

    def reports(self, row: Report) -> Iterable[int]:
        return [row.pk]

    def is_own(self, row: Report) -> bool:
        return self._shipped().filter(market__report=row, by=self.user).exists()

    def describe(self, row: Report) -> Thing:
        own = self._shipped().filter(market__report=row)
        count, first = own.count(), own.first()
        return Thing(
            title=row.name,
            url=row.url,
            detail=f"{count} methodolog{pluralize(count, 'y,ies')} to approve",
            by=first.by if first else None,
            at=first.at if first else None,
        )


class Rolls(Kind[RollMove]):
    name, label, route = "roll", "Moved roll", "calendars"
    answers = Answers()

    def waiting(self) -> QuerySet[RollMove]:
        return moves(self.user).filter(decision=None).order_by("pk")

    def reports(self, row: RollMove) -> Iterable[int]:
        return Market.objects.filter(code__in=row.markets).values_list("report", flat=True)

    def describe(self, row: RollMove) -> Thing:
        return Thing(
            title=f"Roll on {day(row.moved_to)} instead of {day(row.usual)}",
            url=reverse("rolls"),
            detail=", ".join(row.markets),
            quote=row.reason,
            by=row.by,
            at=row.at,
            due=min(row.usual, row.moved_to),
        )

    def decide(self, row: RollMove, yes: bool, note: str) -> None:
        calendars.decide_move(row, approved=yes, note=note, by=self.user)


class Cessations(Kind[Cessation]):
    name, label, route = "cessation", "Cessation", "consultations"

    def waiting(self) -> list[Cessation]:
        return reviews.cessations_waiting(self.user)

    def reports(self, row: Cessation) -> Iterable[int]:
        return [row.market.report_id]

    def describe(self, row: Cessation) -> Thing:
        consult = reverse("consult-on-cessation", args=[row.pk])
        return Thing(
            title=f"Cease {row.market.name} after {day(row.last_day)}",
            url=reverse("dependents", args=[row.market.code]) if self.obstacle(row) else consult,
            detail="To be put to consultation",
            quote=row.reason,
            by=row.by,
            at=row.at,
        )


class Consultations(Kind[Consultation]):
    name, label, route = "consultation", "Consultation", "consultations"

    def waiting(self) -> Iterable[Consultation]:
        return reviews.consultations(self.user).filter(outcome=None, closes__lt=clock.today(UTC)).order_by("pk")

    def reports(self, row: Consultation) -> Iterable[int]:
        return [row.market.report_id]

    def is_own(self, row: Consultation) -> bool:
        return row.proposal.by_id == self.user.pk

    def describe(self, row: Consultation) -> Thing:
        detail = f"Comments closed on {day(row.closes)}. Adopt it or drop it."
        return Thing(title=str(row), url=row.url, detail=detail, by=row.proposal.by, at=row.proposal.at)


class Consents(Kind[Consultation]):
    name, label, route = "consent", "Cessation to agree to", "consultations"
    readers, deciders = OVERSIGHT, (Role.COMPLIANCE,)

    def waiting(self) -> list[Consultation]:
        return reviews.awaiting_consent(self.user)

    def is_own(self, row: Consultation) -> bool:
        return False

    def describe(self, row: Consultation) -> Thing:
        detail = "A contract settles on this market."
        return Thing(title=str(row), url=row.url, detail=detail, by=row.proposal.by, at=row.proposal.at)


class Reviews(Kind[periodic.Due]):
    name, label, route = "review", "Periodic review", "consultations"
    readers = (Role.SUPERVISOR, *OVERSIGHT)

    def waiting(self) -> list[periodic.Due]:
        return [each for each in periodic.schedule(self.user) if each.state]

    def key(self, row: periodic.Due) -> str:
        return f"{row.report.pk}.{row.cadence}"

    def reports(self, row: periodic.Due) -> Iterable[int]:
        return [row.report.pk]

    def is_own(self, row: periodic.Due) -> bool:
        return False

    def describe(self, row: periodic.Due) -> Thing:
        return Thing(
            title=f"{row.cadence.label} review of {row.report}",
            url=reverse("reviews") if self.obstacle(row) else reverse("record-review", args=[row.report.code]),
            detail=f"The last was on {day(row.last)}" if row.last else "Its first",
            at=None,
            due=row.date,
        )
