"""A file dropped on the day's page, and what it did for the markets that read its prices."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Max, Q, QuerySet

from assessor.audit.trail import action
from assessor.markets.access import Right, markets_for
from assessor.markets.locks import code_of, with_readers
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.tables.files import File
from deals.references import exchanges
from deals.references.models import ReferencePrice
from deals.references.queries import in_force
from deals.references.series import known_series
from deals.sheets import actions
from deals.sheets.mapping import Mapping
from deals.sheets.models import Purpose, Upload
from deals.sheets.preview import Preview


@action
def drop(file: File, *, by: User) -> tuple[Upload, list[str]]:
    """An exchange's file that raises no question goes in at once, and comes back with the notes of its preview.

    Any other is left open, for a person to look at.
    """
    upload = actions.begin(Purpose.REFERENCES, file, by=by)
    if exchanges.open_report(file, Mapping()) is None:
        return upload, []
    preview = Preview(upload)
    if preview.obstacle or preview.sifting.asks_reason or preview.sifting.asks_confirmation:
        return upload, []
    actions.commit(upload, digest=preview.digest, by=by)
    return upload, preview.notes


def brought_by(upload: Upload) -> QuerySet[ReferencePrice]:
    """The prices that it added, or made final."""
    made_final = ReferencePrice.objects.filter(made_final__intake__upload=upload)
    added = ReferencePrice.objects.filter(intake__upload=upload)
    return ReferencePrice.objects.filter(Q(pk__in=added.values("pk").union(made_final.values("pk"))))


@dataclass(frozen=True)
class Reader:
    """A market that needs a price which a file brought."""

    day: MarketDay
    lacks: list[str]  # the reference series that it still has no value for


@dataclass(frozen=True)
class Readers:
    unblocked: list[Reader]
    blocked: list[Reader]


def readers_of(upload: Upload, user: User) -> Readers:
    """On the file's last date, among the user's markets."""
    prices = brought_by(upload)
    if (day := prices.aggregate(last=Max("date"))["last"]) is None:
        return Readers([], [])
    brought = set(prices.filter(date=day).values_list("series__symbol", flat=True))
    markets = list(with_readers(map(code_of, brought)).select_related("report").order_by("code"))
    rulebook = Rulebook(markets)
    needs = _series_needed(_requirements(markets, day))
    there = set(in_force().filter(date=day).values_list("series__symbol", flat=True))
    seen = set(markets_for(user, Right.DESK).values_list("pk", flat=True))
    readers = [
        Reader(MarketDay(market, day), sorted(needs[market.code] - there))
        for market in markets
        if market.pk in seen and needs[market.code] & brought and rulebook.publishes(MarketDay(market, day))
    ]
    return Readers([each for each in readers if not each.lacks], [each for each in readers if each.lacks])


def _requirements(markets: list[Market], day: date) -> dict[str, frozenset[str]]:
    """The symbols that each of these markets cannot do without, and the same for the markets of those symbols."""
    requires: dict[str, frozenset[str]] = {}
    while markets:
        rulebook = Rulebook(markets)
        for market in markets:
            rules = rulebook.rules_on(market, day)
            requires[market.code] = rules.requires() if rules else frozenset()
        upstream = {code_of(symbol) for symbols in requires.values() for symbol in symbols} - requires.keys()
        markets = list(Market.objects.filter(code__in=upstream))
    return requires


def _series_needed(requires: dict[str, frozenset[str]]) -> dict[str, set[str]]:
    """By market: the series that it cannot do without, itself or through the other markets."""
    series = known_series().keys()
    needs: dict[str, set[str]] = defaultdict(set)

    def work_out(code: str) -> set[str]:
        if code not in needs:
            needs[code] = set(series & requires[code])
            for upstream in set(map(code_of, requires[code])) & requires.keys():
                needs[code] |= work_out(upstream)
        return needs[code]

    for code in requires:
        work_out(code)
    return needs
