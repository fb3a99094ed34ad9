"""Figures that are probably slips, in a file or as an editor types one."""

from collections.abc import Collection
from decimal import Decimal
from statistics import median_low

from assessor.engine.postings import NOT_COUNTED
from assessor.engine.schema.alerts import Alerts
from assessor.engine.schema.postings import Crude, Racks, Retail
from assessor.engine.wording import figure
from deals.postings.layouts import LAYOUTS, Layout
from deals.postings.models import Batch, Posting
from deals.postings.queries import Sight
from deals.postings.readers import readers_of, rules_now

_Limits = tuple[Decimal | int | None, Decimal | int | None]

_TIMES_OFF = 10
_MOST_COMPARED = 500


def unusual(layout: Layout, values: Collection[Decimal]) -> list[Decimal]:
    """Those outside a market's plausible range, or else the usual size of the sort. A market with its own unit or
    pool narrows either by its bounds."""
    if not values or not LAYOUTS[layout.sort].usual:
        return []
    plausible: list[_Limits] = []
    ranges: list[_Limits] = []
    for rules in rules_now(readers_of(layout.pool)) if layout.is_money else ():
        if isinstance(rules.statistic, Racks | Retail | Crude) and layout.pool in rules.statistic.pools(rules.unit):
            plausible.append((rules.alerts.plausible_low, rules.alerts.plausible_high))
            ranges += [(rules.statistic.bounds.lowest, rules.statistic.bounds.highest)] if layout.variant else []
    if layout.usual and all(None in each for each in plausible):
        ranges.append(layout.usual)
    ranges = [each for each in (*ranges, *plausible) if each != (None, None)]
    if not ranges:
        if not (level := _last_level(layout)):
            return sorted(values)  # there is nothing to judge a first file by, so a person has to
        ranges = [(level / _TIMES_OFF, level * _TIMES_OFF)]
    lowest = max((low for low, _ in ranges if low is not None), default=min(values))
    highest = min((high for _, high in ranges if high is not None), default=max(values))
    return sorted(value for value in values if not lowest <= value <= highest)


def _last_level(layout: Layout) -> Decimal | None:
    if not (last := Batch.objects.filter(sort=layout.pool, intake__isnull=False).order_by("pk").last()):
        return None
    rows = Posting.objects.filter(batch=last, value__gt=0).values_list("value", flat=True)
    values = [value for value in rows[:_MOST_COMPARED] if value]
    return median_low(values) if values else None


def about_amendment(sight: Sight, old: Posting, value: Decimal, is_signed: bool = False) -> str:
    """The question to ask, if any. A value near the one it replaces, or near its market, raises none."""
    layout = sight.layout
    if value == old.value:
        return ""
    if is_signed and old.value is not None and old.value > 0:
        return f"This sets the {layout.noun} to {value:f}. If you meant a move, type {old.value + value:f}."
    alerts = next((rules.alerts for rules in rules_now(readers_of(layout.pool))), Alerts())
    levels = [level for level in (_market_level(sight, old), old.value) if level is not None]
    if levels and all(abs(value - level) * 100 > abs(level) * alerts.far_percent for level in levels):
        return f"{value:f} is far from the market, near {figure(levels[0])}."
    return f"{value:f} is unusual in {layout.unit or 'size'}." if unusual(layout, [value]) else ""


def _market_level(sight: Sight, old: Posting) -> Decimal | None:
    """The middle of what others posted for the same place and product then, or else the listing's posting before."""
    codes = old.listing.codes
    alike = sight.listings().filter(key__startswith=f"{codes.place}/{codes.product}/").exclude(pk=old.listing_id)
    lines = sight.standing(list(alike[:_MOST_COMPARED]), old.effective).values()
    if values := [line.value for line in lines if line.value is not None and NOT_COUNTED.isdisjoint(line.tags)]:
        return median_low(values)
    earlier = sight.history(old.listing).filter(effective__lt=old.effective, value__isnull=False)
    before = earlier.exclude(batch__in=sight.batches.ids).first()
    return before.value if before else None
