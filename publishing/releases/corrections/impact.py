"""Following a correction through every released price that rests on it. Stores nothing."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from graphlib import CycleError, TopologicalSorter

from django.db.models import Q, QuerySet

from assessor.canonical import digest
from assessor.engine import hours
from assessor.engine.almanac import Almanac
from assessor.engine.facts import CLOSE
from assessor.engine.methodology import Methodology
from assessor.engine.results import Basis
from assessor.markets.locks import code_of
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.refusals import Conflict
from deals.log.models import Input
from deals.log.standing import Standing
from deals.postings.models import Batch
from publishing.assessments import loaded, snapshots
from publishing.assessments.book import Gap, Shelf
from publishing.assessments.evidence import Working
from publishing.assessments.freezes import released_readers
from publishing.assessments.hands.deeds import Hand
from publishing.assessments.hands.removals import TakenBack
from publishing.assessments.judgement import require_sound
from publishing.assessments.models import Adjustment, AdjustmentReason, Assessment, Result, Status, Version
from publishing.assessments.proposals import propose
from publishing.releases.corrections.book import CorrectionBook
from publishing.releases.corrections.changes import Changes
from publishing.releases.models import Release

GAP_REACH = timedelta(days=400)  # how far on a price may have been missed: by a carry, an average or `previous`
FREEZE_REACH = timedelta(days=7)
MOST_VERSIONS = 2000


@dataclass(frozen=True)
class Redone:
    """A released assessment, worked out again."""

    assessment: Assessment
    old: Sequence[Result]
    results: Sequence[Result]
    working: Working | None  # none: loaded history

    @property
    def pairs(self) -> list[tuple[Result, Result]]:
        """Old beside new, where subscribers will get a revision."""
        return differing(self.old, self.results)

    @property
    def moved(self) -> list[tuple[Result, Result]]:
        """Those that differ in more than their statement."""
        return [
            (old, new) for old, new in self.pairs if old.published() | {"statement": new.statement} != new.published()
        ]


def differing(old: Iterable[Result], new: Iterable[Result]) -> list[tuple[Result, Result]]:
    """A corrected freeze may have a symbol that the released one had not."""
    before = {each.symbol: each for each in old}
    pairs = ((before.get(each.symbol) or Result(symbol=each.symbol, basis=Basis.NONE), each) for each in new)
    return [(a, b) for a, b in pairs if a.published() != b.published() and (a.mean, b.mean) != (None, None)]


class Impact:
    def __init__(self, origin: Assessment, changes: Changes, *, note: str, by: User) -> None:
        self._origin, self._changes = origin, changes
        self.adjustments = [
            each.as_row(
                origin, AdjustmentReason.WITHDRAWN if each.not_assessed else AdjustmentReason.CORRECTED, note, by
            )
            for each in changes.departures
        ]
        self._named = list(Input.objects.filter(pk__in=changes.inputs).select_related("market"))
        self._batches = list(Batch.objects.filter(pk__in=changes.batches))
        self._almanac = Rulebook([]).almanac
        self._pending: dict[tuple[str, date, str], Result] = {}
        self._released: dict[int, Working | None] = {}
        self.redone = _in_order(self._follow())

    @property
    def digest(self) -> str:
        """Of all that the new versions would rest on and say, but for the ids of rows that are not stored yet."""
        return digest(sorted((_substance(each) for each in self.redone), key=lambda each: str(each["corrects"])))

    def redo(self, assessment: Assessment) -> Redone:
        """Work one assessment out from its snapshot, the named changes, and what is pending."""
        version, own = assessment.current, self.adjustments if assessment == self._origin else []
        if version.pk not in self._released:
            self._released[version.pk] = snapshots.restore([version]).get(version.pk)
        old, released = list(version.results.all()), self._released[version.pk]
        if released is None:
            return Redone(assessment, old, loaded.adjusted(old, own), None)
        evidence, rules = released.evidence, released.evidence.methodology.rules
        if own:
            require_sound(own, rules)
        replaced = {*(each.period for each in own), *(self._changes.restored if assessment == self._origin else ())}
        kept: list[Adjustment] = [each for each in evidence.adjustments if each.period not in replaced]
        inputs, hands = self._inputs(released)
        evidence = replace(evidence, inputs=inputs, adjustments=(*kept, *own))
        if evidence.frozen:
            first = Release.objects.filter(publications__approval__version__assessment=assessment).earliest("pk")
            frozen = evidence.frozen.corrected(self._changes.batches, first.at, (each.period for each in old))
            evidence = replace(evidence, frozen=frozen)
        book = CorrectionBook(assessment, released, Shelf([rules]), self._changes.prices, self._pending)
        working = evidence.assessed(book, Almanac.recorded(released.outcome.consulted, otherwise=self._almanac))
        gaps = [
            Gap(symbol, on, on) for symbol, on in self._changes.prices if any(it.holds(symbol, on) for it in book.gaps)
        ]
        working = working.with_hands([*hands, *TakenBack(gaps).hands(gaps)])
        return Redone(assessment, old, working.results, working)

    def offer(self, results: Iterable[Result]) -> None:
        """Let the assessments that are redone after this read these results."""
        self._pending |= {(each.symbol, each.date, each.edition): each for each in results}

    def _follow(self) -> list[Redone]:
        direct = {each.pk: each for each in (*self._touched(), self._origin)}
        waiting = dict(direct)
        found: dict[int, Redone] = {}
        while waiting:
            assessment = waiting.pop(min(waiting, key=lambda pk: (waiting[pk].date, pk)))
            before, redone = found.pop(assessment.pk, None), self.redo(assessment)
            for result in redone.results:
                self._pending.pop((result.symbol, result.date, result.edition), None)
            if redone.moved or (redone.pairs and assessment.pk in direct):
                found[assessment.pk] = redone
                unsaved = Version(contributors=sorted(redone.working.contributors) if redone.working else [])
                for result in redone.results:
                    result.version = unsaved
                self.offer(redone.results)
            news = replace(redone, old=before.results if before else redone.old).moved
            waiting |= {each.pk: direct.get(each.pk, each) for each in _resting_on(news) if each != assessment}
            if len(found) > MOST_VERSIONS:
                raise Conflict("too_wide", f"This would correct more than {MOST_VERSIONS:,} assessments at once.")
        return list(found.values())

    def _touched(self) -> Iterator[Assessment]:
        """The released assessments that the named inputs and prices feed."""
        yield from released_readers(self._batches)
        for symbol, day in self._changes.prices:
            read = Q(version__readings__reference__series__symbol=symbol, version__readings__reference__date=day)
            yield from _released(read)
            yield from _released(Q(date=day, market__dependencies__reads=code_of(symbol)))
        for row in self._named:
            markets = Q(market=row.market) | Q(market__dependencies__reads=row.market.code)
            later = _released(markets, Q(date__range=(row.day, row.day + GAP_REACH)), Q(version__intake=None))
            for each in later.select_related("version__methodology"):
                if each.current.methodology and _feeds(row, each.current.methodology.rules, each.date):
                    yield each

    def _inputs(self, released: Working) -> tuple[tuple[Standing, ...], list[Hand]]:
        """With the named ones as they stand now, and whoever alone made them stand so."""
        hands = []
        day, standings = released.evidence.day, dict(released.standings)
        if keys := [str(row.key) for row in self._named if _feeds(row, released.evidence.methodology.rules, day.date)]:
            present = propose([day], with_names=True)[day].working
            standings |= {key: present.standings[key] for key in keys if key in present.standings}
            hands = [hand for hand in present.evidence.hands if any(str(key) in keys for key in hand.inputs)]
        return tuple(sorted(standings.values(), key=lambda each: each.input.key)), hands


def _feeds(row: Input, rules: Methodology, day: date) -> bool:
    first, last = hours.log_span(rules, day)
    return row.market.code in rules.log_markets and (first or date.min) <= row.day <= last


def _released(*conditions: Q) -> QuerySet[Assessment]:
    found = Assessment.objects.filter(*conditions, status=Status.RELEASED)
    return found.select_related("market__report", "version").distinct()


def _resting_on(pairs: Iterable[tuple[Result, Result]]) -> Iterator[Assessment]:
    """Those that read any revision of these prices, or may have looked for one in vain."""
    for old, new in pairs:
        read = {f"version__readings__result__{name}": getattr(new, name) for name in ("symbol", "date", "edition")}
        yield from _released(Q(**read))
        if old.mean is None and new.basis == Basis.POSTINGS:  # no freeze reads its own past
            readers = Q(market__dependencies__reads=code_of(new.symbol))
            yield from _released(readers, Q(date__range=(new.date, new.date + FREEZE_REACH)), Q(version__intake=None))
        elif old.mean is None:
            code = code_of(new.symbol)
            markets = Q(market__code=code) | Q(market__dependencies__reads=code)
            yield from _released(markets, Q(date__range=(new.date, new.date + GAP_REACH)), Q(version__intake=None))


def _in_order(redone: Sequence[Redone]) -> list[Redone]:
    """Each after those whose results it reads."""
    makers = {(each.symbol, each.date, each.edition): place for place, one in enumerate(redone) for each in one.results}
    graph: dict[int, set[int]] = {}
    for place, one in enumerate(redone):
        day, read = one.assessment.day, one.working.outcome.read if one.working else ()
        keys = ((each.symbol, each.date, day.edition if each.date == day.date else CLOSE) for each in read)
        graph[place] = {makers[key] for key in keys if key in makers}
    try:
        return [redone[place] for place in TopologicalSorter(graph).static_order()]
    except CycleError:
        raise Conflict(
            "circular", "Two of the corrected prices would each rest on the other. Set one by hand."
        ) from None


def _substance(redone: Redone) -> dict[str, object]:
    working = redone.working
    return {
        "corrects": redone.assessment.version_id,
        "inputs": working.snapshot["inputs"] if working else [],
        "prices": [(each["price"], each["reference"]) for each in working.snapshot["prices"]] if working else [],
        "postings": working.snapshot.get("postings", {}).get("digest") if working else None,
        "results": [each.published() for each in redone.results],
        **({"hands": working.snapshot["hands"]} if working and working.evidence.hands else {}),
    }
