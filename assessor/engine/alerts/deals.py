"""Alerts on the terms of single deals."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from assessor.engine.alerts.scene import Findings, Scene, Seen
from assessor.engine.inputs import Kind
from assessor.engine.wording import figure

FEWEST_TO_COMPARE = 3


def outside_quotes(scene: Scene) -> Findings:
    lowest = min((each.value for each in scene.passed(Kind.BID)), default=None)
    highest = max((each.value for each in scene.passed(Kind.OFFER)), default=None)
    for deal in scene.deals:
        slack = scene.distance(scene.limits.outside_quotes_percent, deal.value)
        if lowest is not None and deal.value < lowest - slack:
            yield f"The {scene.named(deal)} is below the day's lowest bid, {figure(lowest)}.", [deal]
        elif highest is not None and deal.value > highest + slack:
            yield f"The {scene.named(deal)} is above the day's highest offer, {figure(highest)}.", [deal]


def outliers(scene: Scene) -> Findings:
    """Against the median of all the deals, which one stray cannot drag after itself."""
    if len(scene.deals) < FEWEST_TO_COMPARE:
        return
    middle = _median(sorted(each.value for each in scene.deals))
    for deal in scene.deals:
        if abs(deal.value - middle) > scene.distance(scene.limits.outlier_percent, middle):
            yield f"The {scene.named(deal)} is far from the median of the deals, {figure(middle)}.", [deal]


def odd_sizes(scene: Scene) -> Findings:
    """Against the median of the others or, with too few of them, the minimum size."""
    volumes, factor = sorted(each.volume for each in scene.deals if each.volume), scene.limits.size_factor
    for deal in scene.deals:
        if not (volume := deal.volume):
            continue
        if len(volumes) >= FEWEST_TO_COMPARE:
            place = bisect_left(volumes, volume)
            usual, what = _median(volumes, without=place), "the other deals"
        elif least := scene.rules.screening.minimum_volume:
            usual, what = max(least, min(volume, least * 5)), "the usual lot"
        else:
            return
        if not usual / factor <= volume <= usual * factor:
            size = f"{volume:,f} {scene.rules.volume_unit}"
            yield (
                f"The {scene.named(deal)} is for {size}, far {'more' if volume > usual else 'less'} than {what}.",
                [deal],
            )


def round_trips(scene: Scene) -> Findings:
    reach = timedelta(minutes=scene.limits.round_trip_minutes)
    unmatched: dict[tuple[str, str, Decimal | None], list[Seen]] = defaultdict(list)
    for deal in scene.deals:
        buyer, seller = deal.parties
        if not (buyer and seller):
            continue
        earlier = unmatched[seller, buyer, deal.volume]
        if earlier and deal.time - earlier[-1].time <= reach:
            first = earlier.pop()
            yield (
                f"The parties to the {scene.named(first)} traded the same volume back in the {scene.named(deal)}.",
                [first, deal],
            )
        else:
            unmatched[buyer, seller, deal.volume].append(deal)


def extremes_at_the_edge(scene: Scene) -> Findings:
    """In a short window, the edge is at most its first and last fifth."""
    opens, closes = scene.window.opens, scene.window.closes
    edge = min(timedelta(minutes=scene.limits.edge_minutes), (closes - opens) / 5)
    inner = [each.value for each in scene.deals if opens + edge < each.time < closes - edge]
    if len(inner) < FEWEST_TO_COMPARE - 1 or scene.rules.by_delivery_day:
        return
    low, high = min(inner), max(inner)
    for deal in scene.deals:
        slack = scene.distance(scene.limits.edge_percent, deal.value)
        if not low - slack <= deal.value <= high + slack:
            extreme, when = "high" if deal.value > high else "low", "opened" if deal.time <= opens + edge else "closed"
            yield f"The {scene.named(deal)} set a new {extreme} just as the window {when}.", [deal]


def _median(ordered: Sequence[Decimal], *, without: int | None = None) -> Decimal:
    count = len(ordered) - (without is not None)
    places = ((count - 1) // 2, count // 2)
    return sum((ordered[each + (without is not None and each >= without)] for each in places), Decimal()) / 2
