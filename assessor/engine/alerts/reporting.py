"""Alerts on who traded, and who reported it."""

from collections import Counter, defaultdict
from datetime import timedelta

from assessor.engine.alerts.scene import Findings, Scene, Seen
from assessor.engine.inputs import Kind


def new_parties(scene: Scene) -> Findings:
    for deal in scene.deals:
        sides = zip(("buyer", "seller"), deal.parties, strict=True)
        if new := [side for side, party in sides if party in scene.background.new_parties]:
            verb = "is" if len(new) == 1 else "are"
            yield f"The {' and '.join(new)} of the {scene.named(deal)} {verb} new to this market.", [deal]


def disagreements(scene: Scene) -> Findings:
    """Two sources tell of the same parties at about the same time, and agree on the price or the volume only."""
    reach = timedelta(minutes=scene.rules.screening.duplicate_minutes)
    by_parties: dict[tuple[str, str], list[Seen]] = defaultdict(list)
    for deal in scene.deals:
        if not all(deal.parties):
            continue
        recent = by_parties[deal.parties] = [
            each for each in by_parties[deal.parties] if deal.time - each.time <= reach
        ]
        for other in recent:
            apart = scene.reporters[deal.id].isdisjoint(scene.reporters[other.id])
            if apart and (deal.value == other.value) != (deal.volume == other.volume):
                differ = "volume" if deal.value == other.value else "price"
                both = f"The {scene.named(other)} and the {scene.named(deal)}"
                yield f"{both} may be two reports of one deal that differ in {differ}. Both count.", [other, deal]
                break
        recent.append(deal)


def left_out(scene: Scene) -> Findings:
    """A party's own source reported other business in this market today, but not this deal."""
    employers = scene.background.employers
    reporting = {employers[source] for source in scene.sources_today if source in employers}
    told: dict[tuple[str, str], set[str]] = defaultdict(set)
    for each in scene.inputs:  # a report that was screened out, or that disagrees, is still a report
        if each.input.terms.kind is Kind.DEAL and not each.treatment.duplicate_of and each.id not in scene.reporters:
            told[each.parties].add(employers.get(each.input.source, ""))
    disputed = {each.id for _, pair in disagreements(scene) for each in pair}
    for deal in scene.deals:
        by = {employers.get(source, "") for source in scene.reporters[deal.id]} | told[deal.parties]
        for side, party in zip(("buyer", "seller"), deal.parties, strict=True):
            if party in reporting and party not in by and deal.id not in disputed:
                yield f"The {side} of the {scene.named(deal)} reported other business today, but not this deal.", [deal]


def one_source(scene: Scene) -> Findings:
    """A deal that a second source confirmed does not rest on one."""
    if len(scene.deals) < scene.limits.one_source_deals:
        return
    alone = Counter(each.input.source for each in scene.deals if len(scene.reporters[each.id]) == 1)
    for count in alone.values():
        if count * 100 > len(scene.deals) * scene.limits.one_source_percent:
            yield f"One source alone is behind {count} of the {len(scene.deals)} deals.", []


def idle_sources(scene: Scene) -> Findings:
    passed = [each for kind in Kind for each in scene.passed(kind)]
    for source in sorted(scene.background.idle_sources):
        if own := [each for each in passed if each.input.source == source]:
            yield f"The source has no activity on record for {scene.limits.idle_days} trading days.", own[:1]
