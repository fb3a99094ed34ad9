"""Markets and their methodologies as each person may see them."""

from dataclasses import dataclass

from django.db.models import Case, Count, Min, Q, QuerySet, When, Window
from django.shortcuts import get_object_or_404

from assessor.markets import catalogue
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.catalogue import CatalogueReport
from assessor.markets.models import Grant, Market, MethodologyVersion, Report
from assessor.people.models import User


def reports(user: User) -> QuerySet[Report]:
    proposed = Q(markets__methodologies__isnull=False, markets__methodologies__decision=None)
    return (
        reports_for(user, Right.RULES)
        .annotate(
            market_count=Count("markets", distinct=True), proposals=Count("markets__methodologies", filter=proposed)
        )
        .order_by("name")
    )


def market(user: User, code: str) -> Market:
    return get_object_or_404(markets_for(user, Right.RULES), code=code)


def matching(markets: QuerySet[Market], words: str) -> QuerySet[Market]:
    """Those with every word in their code, name or report. An exact code comes first."""
    for word in words.split():
        named = Q(code__icontains=word.partition(".")[0]) | Q(name__icontains=word)
        markets = markets.filter(named | Q(report__name__icontains=word))
    return markets.order_by(Case(When(code__iexact="-".join(words.split()), then=0), default=1), "report__name", "pk")


def by_section(markets: QuerySet[Market]) -> QuerySet[Market]:
    """Each report's sections in the order that they began, and each section's markets together."""
    begun = Window(Min("pk"), partition_by=["report", "section"])
    return markets.order_by("report__name", begun, "pk")


def versions(user: User) -> QuerySet[MethodologyVersion]:
    found = MethodologyVersion.objects.filter(market__in=markets_for(user, Right.RULES).order_by())
    return found.select_related("market__report", "by", "decision__by", "referral", "based_on")


def version(user: User, code: str, number: int) -> MethodologyVersion:
    return get_object_or_404(versions(user), market__code=code, number=number)


def undecided(user: User) -> QuerySet[MethodologyVersion]:
    return versions(user).filter(decision=None).order_by("pk")


def grants_of(person: User) -> dict[str, str]:
    """By report code."""
    return dict(Grant.objects.filter(user=person).values_list("content_object__code", "permission__codename"))


@dataclass(frozen=True)
class Offer:
    """A report of the catalogue, beside what the desk has of it."""

    report: CatalogueReport
    missing: int

    @property
    def state(self) -> str:
        return "off" if self.missing == len(self.report.markets) else "partly on" if self.missing else "on"


def offers() -> list[Offer]:
    present = set(Market.objects.values_list("code", flat=True))
    found = (Offer(each, sum(it.code not in present for it in each.markets)) for each in catalogue.reports())
    return sorted(found, key=lambda offer: offer.report.name)
