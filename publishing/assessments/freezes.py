"""The postings in a freeze's evidence. A snapshot names their batches, and holds one digest of all their seals."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Self

from django.db.models import Q

from assessor.engine.facts import Adjustment
from assessor.engine.freezes import spans as timing
from assessor.engine.hours import Window
from assessor.engine.methodology import Methodology
from assessor.engine.postings import Account, Finding, Posted, Span
from assessor.markets.rulebook import MarketDay
from assessor.refusals import Conflict
from deals.postings.models import Batch, Posting
from deals.postings.selection import Batches, Selection, in_force, out_of_course, rows_in, select
from publishing.assessments.models import Assessment, Snapshot, Status


@dataclass(frozen=True)
class Frozen:
    """Its postings are fetched only when they are first needed."""

    spans: tuple[Span, ...]
    cutoff: datetime
    visible: Batches
    published: tuple[str, ...] = ()

    @classmethod
    def now(cls, rules: Methodology, day: MarketDay, window: Window) -> Self:
        spans, cutoff = timing.spans(rules, day.date, window), timing.cutoff(rules, day.date, window)
        return cls(tuple(spans), cutoff, in_force([span.sort for span in spans], cutoff))

    @classmethod
    def from_json(cls, signed: dict[str, Any]) -> Self:
        spans = tuple(Span(sort, *(each and _moment(each) for each in times)) for sort, *times in signed["spans"])
        batches = Batches([each["id"] for each in signed["batches"]], only=True)
        return cls(spans, _moment(signed["cutoff"]), batches, tuple(signed["published"]))

    @cached_property
    def selection(self) -> Selection:
        return select(self.spans, self.visible)

    @cached_property
    def batches(self) -> list[Batch]:
        ids = self.visible.ids if self.visible.only else self.selection.batches
        return list(Batch.objects.filter(pk__in=ids).select_related("decision").order_by("pk"))

    @property
    def sorts(self) -> list[str]:
        return [span.sort for span in self.spans]

    @property
    def people(self) -> frozenset[int]:
        return frozenset(batch.by_id for batch in self.batches)

    def for_engine(self) -> Posted:
        return Posted(self.selection.histories, self.published)

    def as_json(self, account: Account, adjustments: Iterable[Adjustment]) -> dict[str, Any]:
        """With the prices and almanac of its snapshot, all that `replay_freeze` needs but the postings themselves."""
        return {
            "spans": self.spans,
            "cutoff": self.cutoff,
            "batches": [{"id": batch.pk, "seal": batch.seal} for batch in self.batches],
            "digest": self.selection.digest,
            "published": self.published,
            "withheld": [(each.period, each.reason) for each in adjustments],
            "used": account.used,
            "outranked": account.outranked,
            "excluded": account.excluded,
            "findings": account.findings,
        }

    def corrected(self, named: Collection[int], released_at: datetime, published: Iterable[str]) -> Self:
        """All that counted at its release, read or not, since a void may uncover an earlier posting; and `named`."""
        counted_then = Q(decision__accepted=True, decision__at__lt=released_at)
        hidden = (
            out_of_course(self.sorts, self.cutoff).exclude(counted_then).exclude(pk__in=[*self.visible.ids, *named])
        )
        return replace(
            self, visible=Batches(list(hidden.values_list("pk", flat=True)), only=False), published=tuple(published)
        )

    def passed_over(self) -> list[Batch]:
        """For a signed freeze: the batches in force that would give it another posting."""
        others = out_of_course(self.sorts, self.cutoff).filter(
            Q(decision__accepted=True) | Q(intake=None, decision=None)
        )
        end = max((span.end for span in self.spans), default=self.cutoff)
        found = others.filter(first__lte=end).exclude(pk__in=self.visible.ids).select_related("decision", "amends")
        return [batch for batch in found.order_by("pk") if self.reads_any_of([batch])]

    def reads_any_of(self, batches: Sequence[Batch]) -> bool:
        """Whether a posting of these would be among its own, were they added."""
        ids = {batch.pk for batch in batches}
        listings = set(Posting.objects.filter(batch__in=ids).values_list("listing", flat=True))
        visible = Batches([*self.visible.ids, *ids], only=True)
        return any(row[1] in ids for span in self.spans for row in rows_in(span, visible, "p.batch_id", listings))


def account_in(signed: dict[str, Any]) -> Account:
    findings = (Finding(*each) for each in signed["findings"])
    dated = (each._replace(effective=each.effective and _moment(each.effective)) for each in findings)
    return Account(signed["used"], signed["outranked"], signed["excluded"], tuple(dated))


def _moment(text: Any) -> datetime:
    return datetime.fromisoformat(text)


def signed_postings(version: int | None) -> dict[str, Any] | None:
    """That part of a version's snapshot, without the rest. None unless it is a freeze."""
    found: dict[str, Any] | None = (
        Snapshot.objects.filter(version=version).values_list("evidence__postings", flat=True).first()
    )
    return found


def require_decided(assessments: Sequence[Assessment]) -> None:
    """An editor's amendment of a posting needs its own decision before a freeze that reads it is approved."""
    undecided = set(Batch.objects.filter(intake=None, decision=None).values_list("pk", flat=True))
    for assessment in assessments if undecided else ():
        signed = signed_postings(assessment.version_id)
        if signed and undecided.intersection(each["id"] for each in signed["batches"]):
            raise Conflict("undecided", f"{assessment} reads a posting that an editor amended. Decide that first.")


def released_readers(batches: Sequence[Batch]) -> Iterator[Assessment]:
    """The released freezes that these batches would change."""
    if not batches:
        return
    since = min(batch.first for batch in batches).date()
    found = Assessment.objects.filter(status=Status.RELEASED, version__methodology__document__method__name="postings")
    for assessment in found.filter(date__gte=since - since.resolution).select_related("market__report", "version"):
        frozen = Frozen.from_json(signed_postings(assessment.version_id) or {})
        news = [each for each in batches if each.sort in frozen.sorts and each.pk not in frozen.visible.ids]
        if news and frozen.reads_any_of(news):
            yield assessment
