"""Plain averages of published means, month by month. They inform; a contract's average is a market of its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Count, Func, IntegerField, Max, Sum
from django.db.models.functions import TruncMonth

from assessor.engine.arithmetic import CONTEXT, to_step
from assessor.engine.months import days_from, month_end, month_start
from assessor.markets.locks import code_of
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.releases.models import Price
from publishing.releases.queries import latest

PAST_MONTHS = 2
PLACES = Func("mean", function="scale", output_field=IntegerField())


@dataclass(frozen=True)
class Average:
    value: Decimal
    is_partial: bool  # some publishing day has no price


def months_shown(day: date) -> list[date]:
    return [month_start(day, -back) for back in range(PAST_MONTHS + 1)]


def mean_of(total: Decimal, count: int, places: int) -> Decimal:
    return to_step(CONTEXT.divide(total, count), Decimal(1).scaleb(-max(places, 2)))


def averages(
    markets: Sequence[Market],
    day: date,
    edition: str,
    rulebook: Rulebook,
    since: date = date.min,
    as_of: datetime | None = None,
) -> dict[tuple[str, str, date], Average]:
    """By symbol, unit and first day of the month, from `since` as far as `day`."""
    months = months_shown(day)
    prices = Price.objects.filter(
        market__in=markets, edition=edition, date__range=(max(months[-1], since), day), mean__isnull=False
    )
    sums = latest(prices, as_of=as_of).values_list("symbol", "unit", TruncMonth("date"))
    by_code, due = {market.code: market for market in markets}, dict[tuple[str, date], int]()
    found = {}
    for symbol, unit, month, total, count, places in sums.annotate(
        total=Sum("mean"), count=Count("pk"), places=Max(PLACES)
    ):
        if (key := (code_of(symbol), month)) not in due:
            days = days_from(month, min(month_end(month), day))
            due[key] = sum(rulebook.is_known_to_publish(MarketDay(by_code[key[0]], each, edition)) for each in days)
        found[symbol, unit, month] = Average(mean_of(total, count, places), count < due[key])
    return found
