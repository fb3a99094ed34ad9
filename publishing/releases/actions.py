"""Releasing approved versions to subscribers."""

from collections.abc import Iterable, Sequence

from django.db import transaction

from assessor import clock
from assessor.audit import checkpoints, trail
from assessor.audit.models import Head
from assessor.audit.trail import action
from assessor.engine.results import Basis
from assessor.engine.wording import counted
from assessor.markets import locks
from assessor.markets.models import EarlyClose
from assessor.markets.rulebook import MarketDay, Rulebook, listed
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid
from publishing.assessments import signoff
from publishing.assessments.drafting import follow
from publishing.assessments.models import Approval, Assessment, Reading, Result, Status, Version
from publishing.releases.deadlines.actions import record_lateness
from publishing.releases.models import FEED, Price, PriceStatus, Publication, Release
from publishing.releases.withholding.actions import withhold


@action
def release(days: Iterable[MarketDay], *, by: User, digests: signoff.Seen | None = None) -> Release:
    """Publish all of these days, or none. With `digests`, only if they are the versions that the supervisor saw."""
    assessments = signoff.take(days, by)
    if not assessments:
        raise Invalid(assessments="Choose at least one assessment.")
    for assessment in assessments:
        if assessment.status != Status.APPROVED:
            raise Conflict("not_approved", f"{assessment} is {assessment.status}, and only approved ones are released.")
        if digests is not None:
            signoff.require_seen(assessment, digests)
    # Checked as if already out, since one day of this release may replace the price that a later one carries.
    signoff.move(assessments, Status.RELEASED)
    alone = len({(each.date, each.market.report_id) for each in assessments}) == 1
    signoff.require_current([each for each in assessments if not (alone and each.is_known_current)])
    versions = [each.current for each in assessments]
    require_upstream_released(versions)
    locks.touch({each.market for each in assessments})
    follow(assessments)
    _close_open_windows([each.day for each in assessments], by)
    published = publish(versions, by=by)
    record_lateness(published, [each.day for each in assessments])
    enter_release(published, assessments, by=by)
    return published


def require_upstream_released(versions: Sequence[Version]) -> None:
    """A price goes out with or after the exact versions that it read."""
    read = Reading.objects.filter(version__in=versions, result__isnull=False)
    if early := read.exclude(result__version__current_of__status=Status.RELEASED).first():
        assert early.result is not None
        raise Conflict(
            "upstream_unreleased",
            f"{early.version.assessment} reads {early.result.version.assessment}. Release that first, or with it.",
        )


def _close_open_windows(days: Sequence[MarketDay], by: User) -> None:
    """Whatever arrives after a release is late, even where the cut-off is still to come."""
    now, rulebook = clock.now(), Rulebook(day.market for day in days)
    EarlyClose.store_all(
        [
            EarlyClose(market=day.market, date=day.date, edition=day.edition, reason="Released", by=by, at=now)
            for day in days
            if now < rulebook.window(day).cutoff and not rulebook.closed_at(day)
        ]
    )


def publish(versions: Sequence[Version], *, by: User) -> Release:
    """Write the price rows of approved versions. The feed's head is locked here, so call it last."""
    approvals = {each.version_id: each for each in Approval.objects.filter(version__in=versions)}
    markets = {version.pk: version.assessment.market_id for version in versions}
    results = Result.objects.filter(version__in=versions).order_by("date", "pk")
    corrections = [version for version in versions if version.corrects_id]
    earlier = _latest_prices(corrections) if corrections else {}
    head = Head.lock(FEED)
    published = Release.objects.create(by=by, at=clock.now())
    Publication.store_all([Publication(release=published, approval=each) for each in approvals.values()])
    prices = []
    for result in results:
        previous = earlier.get((result.symbol, result.date, result.edition))
        if status := _status(result, previous):
            head.position += 1
            prices.append(
                Price(
                    release=published,
                    approval=approvals[result.version_id],
                    result=result,
                    market_id=markets[result.version_id],
                    revision=previous.revision + 1 if previous else 1,
                    status=status,
                    position=head.position,
                    released_at=published.at,
                    **result.published(),
                )
            )
    Price.store_all(prices)
    withhold({*markets, *(price.approval.version_id for price in earlier.values())})
    head.save(update_fields=["position"])
    transaction.on_commit(checkpoints.write, robust=True)
    return published


def _latest_prices(versions: Sequence[Version]) -> dict[tuple[str, object, str], Price]:
    prices = Price.objects.filter(approval__version__assessment__in=[each.assessment_id for each in versions])
    prices = prices.select_related("approval").order_by("revision")
    return {(price.symbol, price.date, price.edition): price for price in prices}


def _status(result: Result, previous: Price | None) -> PriceStatus | None:
    """How a result goes into the feed. One that tells subscribers nothing new does not."""
    if result.mean is None:
        return PriceStatus.WITHDRAWN if previous and previous.mean is not None else None
    if previous is None:
        return PriceStatus.NEW
    return None if previous.published() == result.published() else PriceStatus.CORRECTED


def enter_release(published: Release, assessments: Sequence[Assessment], *, by: User) -> None:
    prices = published.prices.exclude(basis=Basis.POSTINGS).only("symbol", "date", "low", "high", "release")
    frozen = published.prices.filter(basis=Basis.POSTINGS).count()  # too many to list
    trail.enter(
        "prices.released",
        f"Released {listed([each.day for each in assessments])}",
        by=by,
        about=[published, *assessments, *(each.market for each in assessments)],
        after={str(price): price.range_text for price in prices}
        | ({"from postings": counted(frozen, "price")} if frozen else {}),
    )
