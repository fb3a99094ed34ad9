"""One symbol's month, as the page and the API show it."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from django.db.models import QuerySet

from assessor.engine.arithmetic import mean
from assessor.engine.months import month_end, month_start
from assessor.engine.results import Basis
from assessor.markets.access import Right, markets_for
from assessor.markets.locks import code_of
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.access import DESK, require_role
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.sources.models import Company
from publishing.compliance.influence import shares
from publishing.compliance.influence.days import released_days
from publishing.compliance.influence.parties import Attribution
from publishing.compliance.influence.replay import Replays

LONGEST_SPAN = 93  # days; each is a run of the method for each party
_PLACES = Decimal("0.0001")


@dataclass(frozen=True, kw_only=True)
class Line:
    company: Company
    is_group: bool
    count: shares.Count
    share: Decimal | None  # of the volume, in percent
    over_half: list[str]
    means: dict[date, Decimal]  # without it
    average: Decimal | None
    change: Decimal | None
    days_lost: int  # that would have had no price

    def __str__(self) -> str:
        return f"{self.company} and its subsidiaries" if self.is_group else str(self.company)


@dataclass(frozen=True, kw_only=True)
class Influence:
    market: Market
    symbol: str
    symbols: tuple[str, ...]  # all the market's
    start: date
    end: date
    unit: str
    volume_unit: str
    means: dict[date, Decimal]  # as released
    average: Decimal | None
    whole: shares.Count
    unnamed_deals: int
    days_by_judgement: int
    days_without_evidence: int
    lines: list[Line]


def markets(user: User) -> QuerySet[Market]:
    require_role(user, *DESK)
    return markets_for(user, Right.DESK)


def influence(user: User, symbol: str, start: date | None = None, end: date | None = None) -> Influence:
    """A market's bare code stands for its first period. With one date or none, the span is that calendar month."""
    symbol = symbol.strip().upper()
    market = markets(user).filter(code=code_of(symbol)).first()
    if market is None or not (versions := (rulebook := Rulebook([market])).versions(market)):
        raise Invalid(symbol=f'None of your markets is "{code_of(symbol)}". Give a code, such as USGC-UNL.PROMPT.')
    start = start or month_start(end or rulebook.today(market))
    end = end or month_end(start)
    if not 0 <= (end - start).days < LONGEST_SPAN:
        raise Invalid(end=f"The span is from one day to {LONGEST_SPAN} days.")
    rules = (rulebook.version_on(market, end) or versions[0]).rules
    if not rules.log_market:
        raise Invalid(symbol=f"{market} is not priced from deals. Look at the markets that it reads.")
    days, attribution = released_days(market, start, end), Attribution()
    symbols = tuple(dict.fromkeys((*rules.symbols, *(each for day in days for each in day.results))))
    if (symbol := symbols[0] if symbol == market.code else symbol) not in symbols:
        raise Invalid(symbol=f"{market} has no such period. It has {', '.join(symbols)}.")
    results = [day.results[symbol] for day in days if symbol in day.results]
    released = {each.date: each.mean for each in results if each.mean is not None}
    counted, replays = shares.count(days, symbol, attribution), Replays(days, attribution)
    companies, average = (
        Company.objects.in_bulk({each.company for each in counted.parties}),
        _average(released.values()),
    )
    lines = []
    for party, own in counted.parties.items():
        without = _average((means := replays.means_without(party, symbol)).values())
        lines.append(
            Line(
                company=companies[party.company],
                is_group=party.is_group,
                count=own,
                share=counted.percent(party, "volume"),
                over_half=counted.over_half(party),
                means=means,
                average=without,
                change=None if without is None or average is None else without - average,
                days_lost=len(released.keys() - means.keys()),
            )
        )
    return Influence(
        market=market,
        symbol=symbol,
        symbols=symbols,
        start=start,
        end=end,
        unit=rules.unit,
        volume_unit=rules.volume_unit,
        means=released,
        average=average,
        whole=counted.whole,
        unnamed_deals=counted.unnamed,
        days_by_judgement=sum(each.basis == Basis.JUDGEMENT for each in results),
        days_without_evidence=sum(day.date in released and not day.working for day in days),
        lines=sorted(lines, key=lambda each: (-each.count.volume, each.company.key, each.is_group)),
    )


def _average(means: Collection[Decimal]) -> Decimal | None:
    return mean(means).quantize(_PLACES, ROUND_HALF_UP) if means else None
