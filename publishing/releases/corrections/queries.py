"""Corrections as each person may see them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q, QuerySet

from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Conflict
from publishing.assessments.models import Assessment, Result, Version
from publishing.assessments.versions import assessments_of
from publishing.releases.corrections import doubts
from publishing.releases.corrections.impact import Redone, differing
from publishing.releases.corrections.models import Correction, Item


def visible(user: User) -> QuerySet[Correction]:
    """Those that touch any of the user's markets, newest first."""
    markets = markets_for(user, Right.DESK).order_by()
    reaches = Item.objects.filter(correction=OuterRef("pk"), version__assessment__market__in=markets)
    found = Correction.objects.filter(Q(assessment__market__in=markets) | Exists(reaches))
    return found.select_related("assessment__market__report", "by", "outcome__by").order_by("-pk")


def undecided(user: User) -> QuerySet[Correction]:
    return visible(user).filter(outcome=None)


def released(day: MarketDay) -> Assessment:
    assessment = assessments_of([day]).get(day)
    if not (assessment and assessment.is_released):
        raise Conflict("not_released", f"{day} is not released, so it can simply be changed and submitted again.")
    return assessment


def versions_of(correction: Correction) -> list[Version]:
    found = Version.objects.filter(correction_item__correction=correction).order_by("pk")
    found = found.select_related("assessment__market__report", "submission", "approval__by", "corrects")
    return list(found.prefetch_related("results", "corrects__results"))


def old_and_new(version: Version) -> list[tuple[Result, Result]]:
    assert version.corrects is not None
    return differing(version.corrects.results.all(), version.results.all())


@dataclass(frozen=True)
class Line:
    """One corrected assessment. The new figures of another report stay hidden from somebody without its grant."""

    day: MarketDay
    pairs: list[tuple[Result, Result]]
    is_hidden: bool
    version: Version | None = None
    alerts: Sequence[str] = ()


def lines(user: User, corrected: Iterable[Redone | Version]) -> list[Line]:
    granted = set(reports_for(user, Right.DESK).values_list("pk", flat=True))
    corrected, found = list(corrected), []
    rulebook = Rulebook(each.assessment.market for each in corrected)
    for each in corrected:
        day, version = each.assessment.day, each if isinstance(each, Version) else None
        pairs = each.pairs if isinstance(each, Redone) else old_and_new(each)
        hidden = day.market.report_id not in granted
        pairs = [] if hidden else pairs
        found.append(Line(day, pairs, hidden, version, doubts.alerts(doubts.rules_of(day, rulebook), pairs)))
    return sorted(found, key=lambda line: line.day.date)


def sees_origin(user: User, correction: Correction) -> bool:
    """The reason and the named changes may name sources, so they are for the report where it began."""
    return markets_for(user, Right.DESK).filter(pk=correction.assessment.market_id).exists()
