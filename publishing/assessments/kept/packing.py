"""A proposal as it is kept. It holds records by their ids, so it names nobody, and names are read as they are now."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from assessor.engine.facts import ENGINE
from assessor.engine.hours import Window
from assessor.engine.results import Result, Treatment
from assessor.markets.models import MethodologyVersion
from assessor.markets.rulebook import MarketDay
from deals.log.models import Input, Ruling
from deals.log.standing import Standing
from publishing.assessments import snapshots
from publishing.assessments.models import Adjustment
from publishing.assessments.proposals import Late, Proposal


@dataclass(frozen=True, slots=True, kw_only=True)
class Packed:
    snapshot: dict[str, Any]
    results: tuple[Result, ...]
    late: tuple[tuple[dict[str, Any], Treatment], ...]
    undecided: tuple[int, ...]  # rulings
    window: Window
    revision: int
    looked_back: frozenset[str]


def pack(proposal: Proposal) -> Packed:
    return Packed(
        snapshot=proposal.working.snapshot,
        results=proposal.working.outcome.results,
        late=tuple((each.standing.as_json(), each.treatment) for each in proposal.late),
        undecided=tuple(each.pk for each in proposal.undecided),
        window=proposal.window,
        revision=proposal.revision,
        looked_back=proposal.looked_back,
    )


def unpack(packed: Mapping[MarketDay, Packed], *, with_names: bool) -> dict[MarketDay, Proposal]:
    stored = [each.snapshot for each in packed.values()]
    late = [standing for each in packed.values() for standing, _ in each.late]
    inputs = snapshots.inputs_of([*(each for one in stored for each in one["inputs"]), *late], with_names=with_names)
    adjustments = snapshots.adjustments_of(stored)
    methodologies = MethodologyVersion.objects.defer("document").in_bulk({each["methodology"]["id"] for each in stored})
    undecided = Ruling.objects.filter(pk__in=[key for each in packed.values() for key in each.undecided])
    rulings = list(undecided.select_related("decision").order_by("pk"))
    return {
        day: _proposal(day, each, methodologies[each.snapshot["methodology"]["id"]], inputs, adjustments, rulings)
        for day, each in packed.items()
    }


def _proposal(
    day: MarketDay,
    packed: Packed,
    methodology: MethodologyVersion,
    inputs: dict[int, Input],
    adjustments: dict[int, Adjustment],
    rulings: list[Ruling],
) -> Proposal:
    def with_rulings(standing: Standing) -> Standing:
        own = tuple(each for each in rulings if each.input_id == standing.input.key)
        return replace(standing, undecided=own) if own else standing

    working = snapshots.read_back(day, methodology, packed.snapshot, packed.results, inputs, adjustments)
    evidence = replace(working.evidence, inputs=tuple(map(with_rulings, working.evidence.inputs)), engine=ENGINE)
    working = replace(working, evidence=evidence)
    vars(working)["snapshot"] = packed.snapshot  # spares writing it out again for the digest
    late = tuple(
        Late(with_rulings(Standing.from_json(standing, inputs[standing["id"]])), treatment)
        for standing, treatment in packed.late
    )
    return Proposal(working, late, packed.window, packed.revision, packed.looked_back)
