"""What the method proposes for some market days at this moment. Stores nothing."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import reduce
from operator import or_

from django.db.models import Q

from assessor.engine import hours
from assessor.engine.inputs import Rule
from assessor.engine.results import Fate, Treatment
from assessor.engine.screening import failures
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from deals.log.models import Input, Ruling
from deals.log.standing import Standing, standings
from publishing.assessments.book import DeskBook, Shelf
from publishing.assessments.evidence import Evidence, Working
from publishing.assessments.freezes import Frozen
from publishing.assessments.hands.finding import Inquiry
from publishing.assessments.hands.removals import TakenBack, Unpriced, restorers
from publishing.assessments.hands.steps import Register
from publishing.assessments.models import Adjustment


@dataclass(frozen=True)
class Late:
    """An input that came after the cut-off and has not been admitted. It is no part of what is signed."""

    standing: Standing
    treatment: Treatment


@dataclass(frozen=True)
class Proposal:
    working: Working
    late: tuple[Late, ...]
    window: hours.Window
    revision: int  # the market's, read before anything else
    looked_back: frozenset[str]

    @property
    def undecided(self) -> list[Ruling]:
        logged = (*self.working.evidence.inputs, *(each.standing for each in self.late))
        return [ruling for standing in logged for ruling in standing.undecided]


def propose(days: Sequence[MarketDay], *, with_names: bool = False) -> dict[MarketDay, Proposal]:
    """`with_names` loads each input's parties too, for a page."""
    if not days:
        return {}
    markets = {day.market for day in days}
    revisions = dict(Market.objects.filter(pk__in=[each.pk for each in markets]).values_list("pk", "revision"))
    rulebook = Rulebook(markets)
    logs, adjustments = _logs(days, rulebook, with_names), _adjustments(days)
    shelf = Shelf(rulebook.rules(day) for day in days)
    register = Register(each for logged in logs.values() for each in logged)
    proposals, gaps, missed = {}, {}, {}
    for day in days:
        made = adjustments[day.market.pk, day.date, day.edition]
        evidence = Evidence(
            day=day,
            methodology=rulebook.version(day),
            closed_at=rulebook.closed_at(day),
            inputs=(),
            adjustments=tuple(each for each in {each.period: each for each in made}.values() if each.reason),
        )
        window = rulebook.window(day)
        if (rules := rulebook.rules(day)).is_freeze:
            evidence = replace(evidence, frozen=Frozen.now(rules, day, window))
        timely, late = _split(logs[day], evidence, window, rulebook)
        book = DeskBook(day, shelf)
        working = replace(evidence, inputs=timely).assessed(book, rulebook.almanac_on(day))
        inquiry = Inquiry(working, [each.standing for each in late], register, rulebook, shelf)
        working, gaps[day] = working.with_hands([*inquiry.hands(), *restorers(made)]), book.gaps
        if working.has_price and not rules.has_window:
            missed[day] = book.missed
        proposals[day] = Proposal(working, late, window, revisions[day.market.pk], frozenset(book.looked_back))
    taken_back, unpriced = TakenBack({gap for own in gaps.values() for gap in own}), Unpriced(missed)
    return {
        day: replace(it, working=it.working.with_hands([*taken_back.hands(gaps[day]), *unpriced.hands(it.working)]))
        for day, it in proposals.items()
    }


def _split(
    logged: Sequence[Standing], evidence: Evidence, window: hours.Window, rulebook: Rulebook
) -> tuple[tuple[Standing, ...], tuple[Late, ...]]:
    facts, almanac, timely, late = evidence.facts(), rulebook.almanac_on(evidence.day), [], []
    for standing in logged:
        row = standing.input
        failed = failures(facts, standing.for_engine(), almanac) if row.received > window.cutoff else ()
        if Rule.LATE in failed:
            detail = "Received after the cut-off."
            treatment = Treatment(
                input=str(row.key), period=row.period, fate=Fate.EXCLUDED, rule=failed[0], detail=detail
            )
            late.append(Late(standing, treatment))
        else:
            timely.append(standing)
    return tuple(timely), tuple(late)


def _logs(days: Sequence[MarketDay], rulebook: Rulebook, with_names: bool) -> dict[MarketDay, list[Standing]]:
    """The inputs that each day reads, from its own market's log or another's."""
    wanted: dict[tuple[MarketDay, str], tuple[date, date]] = {}
    for day in days:
        for code in (rules := rulebook.rules(day)).log_markets:
            first, last = hours.log_span(rules, day.date)
            wanted[day, code] = (first or date.min, last)
    ids = dict(Market.objects.filter(code__in={code for _, code in wanted}).values_list("code", "pk"))
    extents: dict[int, tuple[date, date]] = {}
    for (_, code), (first, last) in wanted.items():
        if code in ids:
            earliest, latest = extents.get(ids[code], (first, last))
            extents[ids[code]] = (min(first, earliest), max(last, latest))
    by_market: dict[int | None, list[Standing]] = defaultdict(list)
    for standing in _standings_within(extents, with_names):
        by_market[standing.input.market_id].append(standing)
    logs: dict[MarketDay, list[Standing]] = defaultdict(list)
    for (day, code), (first, last) in wanted.items():
        logs[day] += [each for each in by_market[ids.get(code)] if first <= each.input.day <= last]
    return logs


def _standings_within(extents: dict[int, tuple[date, date]], with_names: bool) -> list[Standing]:
    alike: dict[tuple[date, date], list[int]] = defaultdict(list)
    for market, extent in extents.items():
        alike[extent].append(market)
    if not alike:
        return []
    rows = Input.objects.filter(reduce(or_, (Q(market__in=ids, day__range=extent) for extent, ids in alike.items())))
    return standings(rows.select_related("source", "buyer", "seller", "by", "market") if with_names else rows)


def _adjustments(days: Sequence[MarketDay]) -> dict[tuple[int, date, str], list[Adjustment]]:
    """All that were made, oldest first."""
    made = Adjustment.objects.filter(
        assessment__market__in={day.market for day in days}, assessment__date__in={day.date for day in days}
    ).select_related("assessment", "by")
    by_day: dict[tuple[int, date, str], list[Adjustment]] = defaultdict(list)
    for each in made.order_by("pk"):
        by_day[each.assessment.market_id, each.assessment.date, each.assessment.edition].append(each)
    return by_day
