"""Rack benchmarks: for each city and product, gross and net, at primary terminals and at all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from decimal import Decimal

from assessor.engine.freezes.benchmarks import Offer, benchmarks
from assessor.engine.freezes.bounds import check_bounds
from assessor.engine.freezes.freeze import Freeze, period_of
from assessor.engine.lookups import NoPrice
from assessor.engine.postings import NET, Concern, History, Posting, Sort, Tag
from assessor.engine.prices import KnownPrice
from assessor.engine.schema.postings import Racks
from assessor.engine.wording import counted, day_name

NET_SUFFIX, TERMINAL_SUFFIX = "NET", "TERMINAL"
WITHOUT_CARBON, WITH_CARBON = "EXCAR", "WITHCAR"

_INCLUDED = {"car": Tag.CAR_INCLUDED, "lcfs": Tag.LCFS_INCLUDED}


def rack_period(city: str, product: str, *, net: bool = False, terminal: bool = False, carbon: str = "") -> str:
    return period_of(city, product, NET_SUFFIX if net else "", TERMINAL_SUFFIX if terminal else "", carbon)


def freeze_racks(statistic: Racks, freeze: Freeze) -> None:
    carbon = {(each.listing.place, each.listing.product): each for each in freeze.register(Sort.CARBON)}
    standing, primaries = list(freeze.standing(Sort.RACK)), freeze.register(Sort.TERMINAL)
    freeze.use(primaries)
    standard = set()
    for posting, by_default in at_primary_terminals([history[0] for history in standing], primaries):
        standard.add(posting.listing.id)
        if by_default:
            detail = "The supplier posts it at several terminals, none of them its primary. The first on record counts."
            freeze.flag(posting, Concern.NO_PRIMARY, detail)
    racks: dict[tuple[str, str, str], list[History]] = defaultdict(list)
    for history in standing:
        listing = history[0].listing
        racks[listing.place, listing.product, listing.basis].append(history)
    for (city, product, basis), histories in racks.items():
        counting = [history for history in histories if freeze.counts(history[0])]
        check_bounds(freeze, statistic.bounds, counting)
        _flag_unchanged(statistic, freeze, counting)
        everywhere = [history[0] for history in counting]
        freeze.use(everywhere)
        primary = [each for each in everywhere if each.listing.id in standard]
        for all_terminals, postings in ((False, primary), (True, everywhere)):
            period = rack_period(city, product, net=basis == NET, terminal=all_terminals)
            where = "all terminals" if all_terminals else "each supplier's primary terminal"
            words = f"{counted(len(postings), f'{basis} posting')} at {where}, in effect at {freeze.when}"
            _publish(freeze, period, postings, [each.price for each in postings], words)
            if costs := carbon.get((city, product)):
                _publish_normalised(statistic, freeze, period, postings, costs, words)


def _flag_unchanged(statistic: Racks, freeze: Freeze, histories: Sequence[History]) -> None:
    since = freeze.at - timedelta(hours=statistic.unchanged_hours)
    for history in histories:
        stood = next((place for place, each in enumerate(history) if each.effective <= since), None)
        if stood is not None and all(each.value == history[0].value for each in history[: stood + 1]):
            detail = f"It has not changed for {statistic.unchanged_hours} hours or more."
            freeze.flag(history[0], Concern.UNCHANGED, detail)


def at_primary_terminals(standing: Sequence[Posting], primaries: Iterable[Posting]) -> Iterator[tuple[Posting, bool]]:
    """One posting for each supplier, product and brand, and whether it was taken for want of a primary terminal.

    No other terminal stands in for a primary one that is out of product.
    """
    chosen = {(each.listing.place, each.listing.party): each.details["terminal"] for each in primaries}
    seniority: dict[tuple[str, str, str], int] = {}
    alike: dict[tuple[str, ...], list[Posting]] = defaultdict(list)
    for posting in standing:
        number, _, city, product, supplier, terminal, brand, basis = posting.listing
        seniority[city, supplier, terminal] = min(number, seniority.get((city, supplier, terminal), number))
        alike[city, supplier, product, brand, basis].append(posting)
    for (city, supplier, *_), candidates in alike.items():
        if len(candidates) == 1:
            yield candidates[0], False
        elif primary := [each for each in candidates if each.listing.site == chosen.get((city, supplier))]:
            yield primary[0], False
        else:
            yield min(candidates, key=lambda each: seniority[city, supplier, each.listing.site]), True


def _publish(
    freeze: Freeze,
    period: str,
    postings: Sequence[Posting],
    prices: Sequence[Decimal],
    words: str,
    read: Sequence[KnownPrice] = (),
) -> None:
    if not postings:
        freeze.go_without(period, "No posting counts: each is out of product or out of the average.")
        return
    offers = [
        Offer(price, each.listing.party, each.listing.brand) for each, price in zip(postings, prices, strict=True)
    ]
    figures = benchmarks(offers, freeze.as_posted, freeze.rounded)
    ends, average = (figures.pop("low"), figures.pop("high")), figures.pop("average")
    freeze.publish(period, average, f"Low, high and average of {words}.", ends=ends, measures=figures, read=read)


def _publish_normalised(
    statistic: Racks, freeze: Freeze, period: str, postings: Sequence[Posting], costs: Posting, words: str
) -> None:
    """A supplier's own figure for the cost that it includes ranks above the assessed one."""
    periods = (period_of(period, WITHOUT_CARBON), period_of(period, WITH_CARBON))
    day = freeze.almanac.previous_open(statistic.business_calendar, freeze.day)
    named = {name: symbol for name in _INCLUDED if (symbol := costs.details.get(name))}
    try:
        if unlisted := sorted(set(named.values()) - set(statistic.carbon_costs)):
            raise NoPrice(f"{unlisted[0]} is not among the methodology's carbon costs.")
        read = freeze.lookups.need_all((symbol, day) for symbol in named.values())
    except NoPrice as no_price:
        for each in periods:
            freeze.go_without(each, no_price)
        return
    freeze.use([costs])
    without, including = [], []
    for posting in postings:
        inside = outside = Decimal(0)
        for name, assessed in zip(named, read, strict=True):
            if name in posting.details:
                inside += Decimal(posting.details[name])
            elif _INCLUDED[name] in posting.tags:
                inside += assessed.mean
            else:
                outside += assessed.mean
        without.append(posting.price - inside)
        including.append(posting.price + outside)
    which = f"{' and '.join(named.values())} of {day_name(day)}"
    _publish(freeze, periods[0], postings, without, f"{words}, normalised to exclude {which}", read)
    _publish(freeze, periods[1], postings, including, f"{words}, normalised to include {which}", read)
