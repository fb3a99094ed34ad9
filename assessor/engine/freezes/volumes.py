"""Retail volumes: averages and same-store changes, from which no retailer can be told.

No total and no count of sites is published, so a withheld state cannot be had by taking the others from its region.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from statistics import median

from assessor.engine.arithmetic import mean, to_step
from assessor.engine.freezes.days import volume_week, week_ending
from assessor.engine.freezes.freeze import Freeze, period_of
from assessor.engine.months import DAY, days_from, month_start
from assessor.engine.postings import Concern, History, Posting, Sort, Tag
from assessor.engine.schema.postings import Volumes
from assessor.engine.wording import counted, day_name, month_name

WEEK = DAY * 7
NATIONAL = "ALL-STATES"
COMPARED = {"week": 1, "month": 4, "year": 52}  # weeks back
_HUNDREDTH = Decimal("0.01")

Site = Mapping[date, Posting]
"""By the Saturday of its week."""


@dataclass
class _Area:
    stations: Decimal | None  # all that there are, reporting or not
    sites: list[Site] = field(default_factory=list)

    def week(self, ending: date) -> list[Posting]:
        return [site[ending] for site in self.sites if ending in site]


def freeze_volumes(statistic: Volumes, freeze: Freeze) -> None:
    last = volume_week(freeze.day, statistic.due_days_before)
    census = freeze.register(Sort.STATE)
    freeze.use(census)
    regions = {each.listing.place: each.details.get("region", "") for each in census}
    stations: dict[str, Decimal] = defaultdict(Decimal)
    for each in census:
        for name in _areas_of(each.listing.place, regions):
            stations[name] += each.price
    areas: dict[str, _Area] = {}
    for history in freeze.histories(Sort.VOLUME):
        listing, site = history[0].listing, _sound_weeks(statistic, freeze, history, last)
        for name in _areas_of(listing.place, regions):
            area = areas.setdefault(period_of(name, listing.product), _Area(stations.get(name)))
            area.sites.append(site)
            if listing.place not in regions:
                area.stations = None  # or its sites would count towards the coverage of the other states
    for period, area in areas.items():
        _publish(statistic, freeze, period, area, last)


def _areas_of(state: str, regions: Mapping[str, str]) -> list[str]:
    return [state, *([period_of("REGION", regions[state])] if regions.get(state) else []), NATIONAL]


def _sound_weeks(statistic: Volumes, freeze: Freeze, history: History, last: date) -> Site:
    """A site's weeks without the anomalies. Those of earlier weeks were exceptions in their own reports."""
    reported: dict[date, list[Posting]] = defaultdict(list)
    for each in history:
        if Tag.WITHDRAWN not in each.tags and freeze.counts(each):
            reported[week_ending(freeze.local_day(each))].append(each)
    sound = {}
    for ending, (posting, *others) in reported.items():
        faults = ["The site has two reports for the week."] if others else []
        for name in ("week", "year"):
            before = reported.get(ending - WEEK * COMPARED[name])
            if before and _is_anomaly(statistic, before[0].price, posting.price):
                faults.append(f"It goes from {before[0].price:,f} a {name} before to {posting.price:,f}.")
        if not faults:
            sound[ending] = posting
        elif ending == last:
            for each in (posting, *others):
                freeze.exclude(each, Concern.ANOMALY, " ".join(faults))
    return sound


def _is_anomaly(statistic: Volumes, before: Decimal, now: Decimal) -> bool:
    change = (now - before) * 100
    return change > before * statistic.highest_rise_percent or -change > before * statistic.deepest_fall_percent


def _objection(statistic: Volumes, postings: Sequence[Posting], area: _Area) -> str:
    """Why a figure over these sites might identify a retailer, or blank."""
    volumes: dict[str, Decimal] = defaultdict(Decimal)
    for each in postings:
        if each.price:
            volumes[each.listing.party] += each.price
    if len(volumes) < statistic.fewest_sources:
        return f"It has {counted(len(volumes), 'source')}, and needs {statistic.fewest_sources}."
    covered = area.stations is not None and len(postings) * 100 >= area.stations * statistic.coverage_percent
    if covered or max(volumes.values()) * 100 <= sum(volumes.values()) * statistic.dominance_percent:
        return ""
    return (
        f"Its coverage is not known to reach {statistic.coverage_percent}% of stations, "
        f"and one source has more than {statistic.dominance_percent}% of the volume."
    )


def _publish(statistic: Volumes, freeze: Freeze, period: str, area: _Area, last: date) -> None:
    if objection := _objection(statistic, area.week(last), area):
        freeze.go_without(period, objection)
        return
    freeze.use(area.week(last))
    freeze.publish(
        period,
        freeze.rounded(mean(each.price for each in area.week(last))),
        f"The average volume of a site in the week ending {day_name(last)}. Changes are same-store, in percent.",
        measures=dict(_changes(statistic, freeze, area, last)),
        covers=(last - DAY * 6, last),
    )
    for suffix, first, name in (
        ("MONTH", month_start(last), month_name(last)),
        ("YEAR", last.replace(month=1, day=1), str(last.year)),
    ):
        endings = [day for day in days_from(first, last) if day == week_ending(day)]
        weeks = [area.week(ending) for ending in endings]
        if not any(_objection(statistic, week, area) for week in weeks):
            freeze.use(each for week in weeks for each in week)
            freeze.publish(
                period_of(period, suffix),
                freeze.rounded(mean(mean(each.price for each in week) for week in weeks)),
                f"The mean of the weekly averages of {name} so far. A week belongs where it ends.",
                measures={"weeks": Decimal(len(weeks))},
                covers=(endings[0] - DAY * 6, last),
            )


def _changes(statistic: Volumes, freeze: Freeze, area: _Area, last: date) -> Iterator[tuple[str, Decimal]]:
    """The same stores are fewer than the week's, so each comparison must pass the rules by itself."""
    for name, back in COMPARED.items():
        earlier = last - WEEK * back
        same = [site for site in area.sites if last in site and earlier in site and site[earlier].price]
        now, then = [site[last] for site in same], [site[earlier] for site in same]
        if _objection(statistic, now, area) or _objection(statistic, then, area):
            continue
        freeze.use(then)
        new, old = [each.price for each in now], [each.price for each in then]
        ratios = {
            "change": mean(new) / mean(old),
            "median_change": median(new) / median(old),
            "site_change": mean(after / before for after, before in zip(new, old, strict=True)),
        }
        for measure, ratio in ratios.items():
            yield f"{name}_{measure}", to_step((ratio - 1) * 100, _HUNDREDTH)
