"""Where each input stands: its latest revision, with what the register and the supervisors say of it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.db.models import QuerySet

from assessor.engine import inputs as engine
from assessor.engine.inputs import ADMISSIBLE, Flag, Rule
from deals.log.models import BackfillDecision, Change, Decision, ExclusionReason, Input, Ruling, RulingKind
from deals.sources.models import Source, Vetting
from deals.sources.register import Groups


@dataclass(frozen=True, kw_only=True)
class Standing:
    input: Input
    source_approved: bool
    source_confidential: bool
    parties_related: bool
    admitted: frozenset[Rule]
    excluded_for: str
    rulings: tuple[str, ...]  # the seals of the rulings in effect
    people: frozenset[int]  # who entered or changed it, or proposed a ruling on it
    undecided: tuple[Ruling, ...] = ()
    unasked: tuple[Decision, ...] = field(default=(), compare=False)  # admissions that nobody proposed

    def for_engine(self) -> engine.Input:
        row, terms = self.input, self.input.terms
        return engine.Input(
            id=str(row.key),
            terms=replace(terms, flags=terms.flags | {Flag.CONFIDENTIAL}) if self.source_confidential else terms,
            received=row.received,
            buyer=str(row.buyer_id or ""),
            seller=str(row.seller_id or ""),
            source=str(row.source_id),
            source_approved=self.source_approved,
            parties_related=self.parties_related,
            admitted=self.admitted,
            excluded_for=self.excluded_for,
        )

    def as_json(self) -> dict[str, Any]:
        """What a version signs of this input. The seal stands for its terms and parties."""
        return {
            "key": self.input.key,
            "id": self.input.pk,
            "seal": self.input.seal,
            "source_approved": self.source_approved,
            "source_confidential": self.source_confidential,
            "parties_related": self.parties_related,
            "admitted": sorted(self.admitted),
            "excluded_for": self.excluded_for,
            "rulings": list(self.rulings),
            "people": sorted(self.people),
        }

    @classmethod
    def from_json(cls, signed: dict[str, Any], row: Input) -> "Standing":
        return cls(
            input=row,
            source_approved=signed["source_approved"],
            source_confidential=signed["source_confidential"],
            parties_related=signed["parties_related"],
            admitted=frozenset(map(Rule, signed["admitted"])),
            excluded_for=signed["excluded_for"],
            rulings=tuple(signed["rulings"]),
            people=frozenset(signed["people"]),
        )


def standings(revisions: QuerySet[Input]) -> list[Standing]:
    """One standing for each input, in the order logged. `revisions` must hold every revision of each."""
    histories: dict[int, list[Input]] = defaultdict(list)
    for row in revisions.order_by("pk"):
        histories[row.key].append(row)
    if not histories:
        return []
    rulings: dict[int, list[Ruling]] = defaultdict(list)
    for ruling in Ruling.objects.filter(input__in=revisions.order_by()).select_related("decision").order_by("pk"):
        rulings[ruling.input_id].append(ruling)
    firsts = [history[0] for history in histories.values()]
    sources = Source.objects.only("vetting", "confidential").in_bulk({row.source_id for row in firsts})
    groups, batches = Groups(), _admitted_batches(firsts)
    return [_standing(history, rulings.get(key, ()), sources, groups, batches) for key, history in histories.items()]


def standing_of(row: Input) -> Standing:
    return standings(Input.objects.revisions_of(row.key))[0]


def decision_on(ruling: Ruling) -> Decision | None:
    return getattr(ruling, "decision", None)


def _admitted_batches(rows: Iterable[Input]) -> dict[int | None, str]:
    if not (intakes := {row.intake_id for row in rows if row.backfill}):
        return {}
    return dict(BackfillDecision.objects.filter(intake__in=intakes, admitted=True).values_list("intake", "seal"))


def _standing(
    history: Sequence[Input],
    rulings: Sequence[Ruling],
    sources: dict[int, Source],
    groups: Groups,
    batches: dict[int | None, str],
) -> Standing:
    row = history[-1]
    admitted: set[Rule] = set()
    in_effect, unasked, excluded_for = [], [], ""
    if row.backfill and row.intake_id in batches:
        admitted.add(Rule.LATE)
        in_effect.append(batches[row.intake_id])
    for ruling in rulings:
        decision = decision_on(ruling)
        if ruling.kind == RulingKind.EXCLUDE and (decision is None or decision.approved):
            excluded_for = str(ExclusionReason(ruling.reason).label)
            in_effect.append(ruling.seal)
        elif ruling.kind == RulingKind.ADMIT and decision and decision.approved:
            admitted |= ADMISSIBLE.intersection(map(Rule, ruling.rules))
            excluded_for = "" if Rule.JUDGEMENT in ruling.rules else excluded_for
            in_effect.append(ruling.seal)
            unasked += [] if ruling.by_id else [decision]
    authors = {each.by_id for each in history if each.change != Change.CLEARED}  # clearing is a decision
    source = sources[row.source_id]
    return Standing(
        input=row,
        source_approved=source.vetting == Vetting.APPROVED,
        source_confidential=source.confidential,
        parties_related=groups.related(row.buyer_id, row.seller_id, row.trade_date),
        admitted=frozenset(admitted),
        excluded_for=excluded_for,
        rulings=tuple(in_effect),
        people=frozenset(authors | {ruling.by_id for ruling in rulings if ruling.by_id}),
        undecided=tuple(ruling for ruling in rulings if decision_on(ruling) is None),
        unasked=tuple(unasked),
    )
