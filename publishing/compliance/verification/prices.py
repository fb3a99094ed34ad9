"""Each price is a result that an independent supervisor approved, and the feed holds them all."""

from collections.abc import Iterator, Sequence
from functools import partial

from django.db.models import Exists, Max, OuterRef, QuerySet

from assessor.audit.faults import Fault, examine, gaps
from assessor.audit.models import Entry
from assessor.audit.trail import subject
from assessor.canonical import digest
from assessor.markets.access import SUPERVISE
from assessor.markets.models import Report
from assessor.people.models import User
from publishing.assessments.models import PUBLISHED, Approval, Result
from publishing.releases.models import Price
from publishing.releases.queries import feed_head

Grants = set[frozenset[str]]
"""Pairs of a person and a report, as the trail names them."""


def faults(prices: QuerySet[Price] | None = None) -> Iterator[Fault]:
    rows = (Price.objects.all() if prices is None else prices).prefetch_related(
        "result",
        "release",
        "approval__publication",
        "approval__version__submission",
        "approval__version__sent_back",
        "approval__version__assessment__market",
    )
    earlier = Price.objects.filter(
        symbol=OuterRef("symbol"), edition=OuterRef("edition"), date=OuterRef("date"), revision=OuterRef("revision") - 1
    )
    return examine(rows.annotate(follows=Exists(earlier)), partial(_price_faults, _supervising_grants()))


def feed_faults() -> Iterator[Fault]:
    for gap in gaps(Price):
        yield Fault(Price, None, f"has nothing at {gap}")
    head = feed_head()
    last = Price.objects.aggregate(last=Max("position", default=0))["last"]
    if head != last:
        yield Fault(Price, None, f"ends at position {last}, but its head is at {head}")
    # A correction repeats the results that it leaves alone, and those make no new price.
    released = Result.objects.filter(version__approval__publication__isnull=False, version__corrects=None)
    for result in released.filter(mean__isnull=False, price=None).values_list("pk", flat=True).iterator():
        yield Fault(Result, result, "was released, but its price is gone")


def _supervising_grants() -> Grants:
    """Every one ever made: people change roles and leave, and what they signed stands."""
    made = Entry.objects.filter(action="grant.changed", payload__after__grant=SUPERVISE)
    return set(map(frozenset, made.values_list("subjects", flat=True)))


def _price_faults(grants: Grants, prices: Sequence[Price]) -> Iterator[Fault]:
    for price in prices:
        for problem in (*_against_result(price), *_against_release(price), *_unsigned(price.approval, grants)):
            yield Fault.of(price, problem)


def _against_result(price: Price) -> Iterator[str]:
    result, version = price.result, price.approval.version
    if result.version_id != version.pk or price.market_id != version.assessment.market_id:
        yield "does not come from the version that its approval signed"
    # By their spelling, since 80.5 and 80.50 are not the same thing to publish.
    if changed := [name for name in PUBLISHED if digest(getattr(price, name)) != digest(getattr(result, name))]:
        approved = f"{result.symbol} at {result.range_text}"
        yield f"differs in {', '.join(changed).replace('_', ' ')} from the approved result, {approved}"


def _against_release(price: Price) -> Iterator[str]:
    publication = getattr(price.approval, "publication", None)
    if not publication or (publication.release_id, price.release.at) != (price.release_id, price.released_at):
        yield "is not part of the release that published its approval"
    if price.revision != 1 and not getattr(price, "follows"):  # noqa: B009 (an annotation)
        yield "follows no earlier revision"


def _unsigned(approval: Approval, grants: Grants) -> Iterator[str]:
    version = approval.version
    if approval.digest != version.digest:
        yield "has an approval that names another digest than its version's"
    if not hasattr(version, "submission") or hasattr(version, "sent_back"):
        yield "comes from a version that was returned or never submitted"
    if approval.by_id in version.people:
        yield "was approved by somebody who had a hand in it"
    grant = (User(pk=approval.by_id), Report(pk=version.assessment.market.report_id))
    if frozenset(map(subject, grant)) not in grants:
        yield "was approved by somebody whom the trail never made a supervisor of its report"
