"""What a version is made from, what the engine makes of it, and the digest that binds the two."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any

from assessor.canonical import digest, plain
from assessor.engine import results as engine
from assessor.engine.almanac import Almanac
from assessor.engine.assess import assess
from assessor.engine.facts import ENGINE, Facts
from assessor.engine.postings import Posted
from assessor.markets.models import MethodologyVersion
from assessor.markets.rulebook import MarketDay
from deals.log.standing import Standing
from publishing.assessments.book import DeskBook, Origin
from publishing.assessments.freezes import Frozen
from publishing.assessments.hands.deeds import Hand
from publishing.assessments.models import PUBLISHED, Adjustment, Figures, Result

FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Evidence:
    day: MarketDay
    methodology: MethodologyVersion
    closed_at: datetime | None
    inputs: tuple[Standing, ...]
    adjustments: tuple[Adjustment, ...]
    frozen: Frozen | None = None  # the postings of a freeze
    engine: int = ENGINE
    hands: tuple[Hand, ...] = ()

    def facts(self) -> Facts:
        return Facts(
            methodology=self.methodology.rules,
            date=self.day.date,
            edition=self.day.edition,
            closed_at=self.closed_at,
            inputs=tuple(standing.for_engine() for standing in self.inputs),
            adjustments=tuple(adjustment.for_engine() for adjustment in self.adjustments),
            posted=self.frozen.for_engine() if self.frozen else Posted(),
            engine=self.engine,
        )

    def assessed(self, book: DeskBook, almanac: Almanac) -> "Working":
        outcome = assess(self.facts(), book, almanac)
        return Working(self, outcome, tuple(book.origins[price.symbol, price.date] for price in outcome.read))


@dataclass(frozen=True)
class Working:
    """The whole working of one version, whether it is about to be stored or has been read back."""

    evidence: Evidence
    outcome: engine.Outcome
    origins: tuple[Origin, ...]

    @cached_property
    def snapshot(self) -> dict[str, Any]:
        """The stored form. Records appear by id and seal, so it names no source or party."""
        evidence, outcome = self.evidence, self.outcome
        noted, postings = outcome.results, {}
        if evidence.frozen and outcome.account:
            noted = tuple(each for each in outcome.results if each.problem)
            withheld = (each.for_engine() for each in evidence.adjustments)
            postings = {"postings": evidence.frozen.as_json(outcome.account, withheld)}
        stored: dict[str, Any] = plain(
            {
                "format": FORMAT,
                "market": evidence.day.market.code,
                "date": evidence.day.date,
                "edition": evidence.day.edition,
                "methodology": {"id": evidence.methodology.pk, "seal": evidence.methodology.seal},
                "closed_at": evidence.closed_at,
                "inputs": [standing.as_json() for standing in evidence.inputs],
                "adjustments": [{"id": each.pk, "seal": each.seal} for each in evidence.adjustments],
                "prices": [origin.as_json() for origin in self.origins],
                "almanac": dict(outcome.consulted),
                "treatments": [{name: getattr(each, name) for name in TREATMENT} for each in outcome.treatments],
                "notes": {each.symbol: _notes(each) for each in noted},
                # Only where it makes a difference, so that an upgrade leaves other versions' digests as they are.
                **({"engine": outcome.engine} if outcome.engine > 1 else {}),
                **({"hands": [asdict(each) for each in evidence.hands]} if evidence.hands else {}),
                **postings,
            }
        )
        return stored

    @cached_property
    def results(self) -> list[Result]:
        """Unsaved rows."""
        return [as_row(result, self.evidence.day.edition) for result in self.outcome.results]

    @cached_property
    def evidence_digest(self) -> str:
        return digest(self.snapshot)

    @cached_property
    def digest(self) -> str:
        return version_digest(self.evidence_digest, self.results)

    @cached_property
    def contributors(self) -> frozenset[int]:
        sources: Sequence[Standing | Origin | Frozen] = (
            *self.evidence.inputs,
            *self.origins,
            *filter(None, [self.evidence.frozen]),
        )
        alone = [*(each.by_id for each in self.evidence.adjustments), *(each.by for each in self.evidence.hands)]
        return frozenset(alone).union(*(each.people for each in sources))

    @property
    def deeds(self) -> list[tuple[Hand, str]]:
        """Each hand, with what it did in words."""
        rows = {each.input.key: each.input for each in self.evidence.inputs} if self.evidence.hands else {}
        return [(hand, hand.in_words(rows)) for hand in self.evidence.hands]

    def with_hands(self, hands: Iterable[Hand]) -> "Working":
        every = tuple(sorted({*self.evidence.hands, *hands}))
        return replace(self, evidence=replace(self.evidence, hands=every)) if every else self

    @cached_property
    def standings(self) -> Mapping[str, Standing]:
        """By the id that the engine knows each input by."""
        return {str(standing.input.key): standing for standing in self.evidence.inputs}

    @property
    def has_price(self) -> bool:
        return any(result.mean is not None for result in self.outcome.results)

    @property
    def missing(self) -> list[tuple[str, date]]:
        return sorted({wanted for result in self.outcome.results for wanted in result.missing})


TREATMENT = ("input", "period", "fate", "rule", "detail", "value", "duplicate_of")
NOTES = ("problem", "missing", "warnings", "explanation", "widened_low", "widened_high")
RUNNING = ("running_basis", "reference", "differential_low", "differential_high")


def _notes(result: engine.Result) -> dict[str, Any]:
    return {name: getattr(result, name) for name in (*NOTES, *(RUNNING if result.running_basis else ()))}


def as_row(result: engine.Result, edition: str) -> Result:
    """Running differentials stay in the snapshot's notes: a row is what can be published, and they are no price."""
    if result.running_basis:
        result = replace(result, reference="", differential_low=None, differential_high=None)
    values = {name: getattr(result, name) for name in PUBLISHED if name != "edition"}
    return Result(**values | {"edition": edition, "measures": plain(dict(result.measures))})


def version_digest(evidence_digest: str, results: Iterable[Figures]) -> str:
    """The evidence enters by its own digest, so results can still be checked after its lawful disposal."""
    return digest({"evidence": evidence_digest, "results": [result.published() for result in results]})
