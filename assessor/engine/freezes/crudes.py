"""Crude postings as they stand, and their monthly average over calendar days."""

from collections import defaultdict
from decimal import Decimal

from assessor.engine.arithmetic import mean
from assessor.engine.freezes.bounds import check_bounds
from assessor.engine.freezes.freeze import Freeze, period_of
from assessor.engine.months import DAY, days_from, month_start
from assessor.engine.postings import History, Posting, Sort, Tag
from assessor.engine.schema.postings import Crude
from assessor.engine.wording import month_name


def freeze_crudes(statistic: Crude, freeze: Freeze) -> None:
    crudes: dict[str, list[History]] = defaultdict(list)
    for history in freeze.standing(Sort.CRUDE):
        if freeze.counts(history[0]):
            crudes[history[0].listing.product].append(history)
    for histories in crudes.values():
        check_bounds(freeze, statistic.bounds, histories)
        for posting, *_ in histories:
            freeze.use([posting])
            gravity, scale = posting.details.get("gravity"), posting.details.get("scale")
            freeze.publish(
                _period(posting),
                freeze.as_posted(posting.price),
                f"The company's posting from {freeze.date_of(posting)}."
                + (f" Gravity scale: {scale}." if scale else ""),
                measures={"gravity": Decimal(gravity)} if gravity else None,
            )


def freeze_crude_average(freeze: Freeze) -> None:
    """Every calendar day weighs the same, so a Friday's posting also counts for the weekend."""
    days = list(days_from(month_start(freeze.day, -1), month_start(freeze.day) - DAY))
    for history in freeze.histories(Sort.CRUDE):
        dated = [(freeze.local_day(each), each) for each in history]
        stood = [next((each for since, each in dated if since <= day), None) for day in days]
        posted = [each for each in stood if each and Tag.WITHDRAWN not in each.tags]
        counting = [each for each in posted if freeze.counts(each)]
        if len(counting) == len(days):
            freeze.use(counting)
            freeze.publish(
                _period(history[0]),
                freeze.rounded(mean(each.price for each in counting)),
                f"The mean of the company's posting over the {len(days)} calendar days of {month_name(days[0])}.",
                measures={"days": Decimal(len(days))},
                covers=(days[0], days[-1]),
            )
        elif posted:
            problem = f"A posting counts on only {len(counting)} of the {len(days)} days of {month_name(days[0])}."
            freeze.go_without(_period(history[0]), problem)


def _period(posting: Posting) -> str:
    return period_of(posting.listing.party, posting.listing.product)
