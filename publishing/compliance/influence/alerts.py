"""Telling compliance and supervisors when one party is behind more than half of a month. The trail keeps each alert."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from urllib.parse import urlencode

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Max, QuerySet
from django.urls import reverse

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Entry, Head
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.engine.months import month_end, month_start
from assessor.engine.results import Basis
from assessor.engine.wording import listed
from assessor.markets.access import Right, may
from assessor.markets.models import Market
from assessor.people.models import Role, User
from deals.sources.models import Company
from publishing.compliance.influence import shares
from publishing.compliance.influence.days import released_days
from publishing.compliance.influence.parties import Attribution, Party
from publishing.compliance.influence.queries import markets
from publishing.releases.models import Price

ALERTED = "influence.alerted"
LEAST_DAYS = 5  # with deals, in a month that is running: both parties to its first deal are behind all of it
LEAST_DEALS = 3  # in a month that has ended
_PRICES_A_SWEEP = 200

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Alert:
    at: datetime
    symbol: str
    month: date
    company: Company
    is_group: bool
    behind: str

    @property
    def url(self) -> str:
        return _address(self.symbol, self.month)


def raised(user: User) -> QuerySet[Entry]:
    """Newest first."""
    own = [trail.subject(each) for each in markets(user).select_related(None).only("pk")]
    return Entry.objects.filter(action=ALERTED, subjects__overlap=own).select_related("payload").order_by("-position")


def described(entries: Iterable[Entry]) -> list[Alert]:
    said = [(each.at, each.payload.after) for each in entries]
    companies = Company.objects.in_bulk({after["company"] for _, after in said})
    return [
        Alert(at, it["symbol"], date.fromisoformat(it["month"]), companies[it["company"]], it["group"], it["behind"])
        for at, it in said
    ]


@action
def watch() -> None:
    """Follow the price feed, and look again at each month that has a new or corrected price."""
    cursor = Head.lock("influence")
    assessed = Price.objects.exclude(basis__in=(Basis.POSTINGS, Basis.FORMULA, Basis.LOADED))
    # An upgraded desk is not told of all its past, but a correction counts however old its day is.
    recent = assessed.exclude(revision=1, date__lt=month_start(clock.today(UTC), -1))
    latest = Price.objects.aggregate(position=Max("position", default=0))["position"]
    if latest <= cursor.position:
        return
    fresh = list(recent.filter(position__range=(cursor.position + 1, latest)).order_by("position")[:_PRICES_A_SWEEP])
    months = {(each.market_id, month_start(each.date)) for each in fresh}
    for market_id, month in sorted(months):
        if not assessed.filter(market=market_id, date__gte=month, position__lte=cursor.position).exists():
            months.add((market_id, month_start(month, -1)))  # which this price has ended
    attribution, found = Attribution(), Market.objects.select_related("report").in_bulk({each for each, _ in months})
    for market_id, month in sorted(months):
        try:
            findings = list(_findings(found[market_id], month, attribution))
        except (ObjectDoesNotExist, LookupError):  # `verify` reports the damage, which must not stop the other markets
            log.warning("The influence on %s in %s cannot be counted.", found[market_id].code, f"{month:%Y-%m}")
        else:
            _tell(found[market_id], month, findings)
    cursor.position = fresh[-1].position if len(fresh) == _PRICES_A_SWEEP else latest
    cursor.save(update_fields=["position"])


def _findings(market: Market, month: date, attribution: Attribution) -> Iterator[tuple[str, Party, str]]:
    days = released_days(market, month, month_end(month))
    has_ended = month_end(month) < clock.today(UTC)
    for symbol in dict.fromkeys(each for day in days for each in day.results):
        counted = shares.count(days, symbol, attribution)
        traded = sum(bool(shares.count([day], symbol, attribution).whole.deals) for day in days)
        if traded < LEAST_DAYS and not (has_ended and counted.whole.deals >= LEAST_DEALS):
            continue
        for party in sorted(counted.parties):
            if over := counted.over_half(party):
                yield symbol, party, listed(f"{counted.percent(party, each)}% of the {each}" for each in over)


def _tell(market: Market, month: date, findings: list[tuple[str, Party, str]]) -> None:
    """Once for a symbol, month and party. E-mail leaves the desk, so it names no company."""
    earlier = Entry.objects.filter(action=ALERTED, subjects__contains=[trail.subject(market)])
    told = {
        (each["symbol"], Party(each["company"], each["group"]))
        for each in earlier.filter(payload__after__month=str(month)).values_list("payload__after", flat=True)
    }
    new = [(symbol, party, behind) for symbol, party, behind in findings if (symbol, party) not in told]
    if not new:
        return
    lines = []
    for symbol, party, behind in new:
        lines.append(f"One {'group' if party.is_group else 'company'} is behind {behind} of {symbol} in {month:%B %Y}")
        after = {"symbol": symbol, "month": month, "company": party.company, "group": party.is_group, "behind": behind}
        trail.enter(ALERTED, lines[-1], by=None, about=[market, Company(pk=party.company)], after=after)
    people = User.objects.filter(role__in=(Role.COMPLIANCE, Role.SUPERVISOR), is_active=True)
    posting.email(
        [each for each in people if each.role == Role.COMPLIANCE or may(each, Right.SUPERVISE, market.report)],
        topic=f"influence:{market.pk}:{month:%Y-%m}:{len(told)}",
        subject=f"One company or group is behind more than half of {market.code} in {month:%B %Y}",
        body="\n".join(f"{line}." for line in lines),
        path=_address(new[0][0], month),
    )


def _address(symbol: str, month: date) -> str:
    return f"{reverse('influence')}?{urlencode({'symbol': symbol, 'start': month, 'end': month_end(month)})}"
