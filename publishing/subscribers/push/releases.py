"""Turning each release into messages: for every receiver, the prices of it that they may see."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache

from django.db import transaction
from django.urls import reverse

from assessor.audit.outbox import posting
from assessor.audit.outbox.models import Message
from assessor.audit.trail import subject
from assessor.engine.facts import CLOSE
from assessor.engine.wording import counted
from assessor.markets.access import spans_for
from assessor.markets.models import Report
from assessor.people.models import User
from publishing.releases.api import PriceSerializer
from publishing.releases.models import Price, PriceStatus, Release
from publishing.releases.queries import discreet
from publishing.subscribers.cursors import take_new, waiting
from publishing.subscribers.models import Mailing, Webhook
from publishing.subscribers.push.webhooks import message_for

PUSHED = "pushed"
PRICES_A_MESSAGE = 1000
_RELEASES_A_SWEEP = 20


@transaction.atomic
def post_new() -> bool:
    """Whether there was any release to tell of."""
    releases = take_new(PUSHED, Release.objects.all(), _RELEASES_A_SWEEP)
    if not releases:
        return False
    hooks = list(Webhook.objects.filter(is_active=True).select_related("owner"))
    mailings = list(Mailing.objects.filter(prices=True).select_related("user", "report"))
    spans = cache(spans_for)

    def seen_by(person: User, prices: Sequence[Price]) -> list[Price]:
        own = spans(person) if person.has_access else {}
        return [it for it in prices if (span := own.get(it.market.report_id)) and span[0] <= it.date <= span[1]]

    for release in releases if hooks or mailings else ():
        prices = list(discreet(release.prices.select_related("market").order_by("position")))
        by_report = defaultdict(list)
        for price in prices:
            by_report[price.market.report_id].append(price)
        for hook in hooks:
            posting.post(_calls(hook, release, seen_by(hook.owner, prices)))
        for mailing in mailings:
            if theirs := seen_by(mailing.user, by_report[mailing.report_id]):
                _email(mailing.user, mailing.report, release, theirs)
    return True


def overdue(before: datetime) -> int:
    """Releases that have not been turned into messages."""
    return waiting(PUSHED, Release.objects.filter(at__lt=before)).count()


def _calls(hook: Webhook, release: Release, prices: Sequence[Price]) -> Iterator[Message]:
    for start in range(0, len(prices), PRICES_A_MESSAGE):
        part = prices[start : start + PRICES_A_MESSAGE]
        data = {"release": release.pk, "prices": PriceSerializer(part, many=True).data}
        body = json.dumps({"type": "prices.released", "timestamp": release.at.isoformat(), "data": data})
        yield message_for(hook, topic=f"{subject(release)} from:{start}", subject=_in_words(part), body=body)


def _email(person: User, report: Report, release: Release, prices: Sequence[Price]) -> None:
    lines = [_line(price) for price in prices[:PRICES_A_MESSAGE]]
    if more := prices[PRICES_A_MESSAGE:]:
        lines.append(f"And {len(more):,} more, which the portal and the feed have.")
    posting.email(
        [person],
        topic=f"{subject(release)} {subject(report)}",
        subject=f"{report}: {_in_words(prices)}",
        body="\n".join([f"Released {release.at:%Y-%m-%d %H:%M} UTC.", "", *lines]),
        path=f"{reverse('prices')}?report={report.code}",
    )


def _in_words(prices: Sequence[Price]) -> str:
    counts = {status: sum(price.status == status for price in prices) for status in PriceStatus.values}
    return ", ".join(counted(count, f"{status} price") for status, count in counts.items() if count)


def _line(price: Price) -> str:
    name = f"{price.symbol} {price.date}" + ("" if price.edition == CLOSE else f" ({price.edition})")
    if price.mean is None:
        return f"{name}: withdrawn (revision {price.revision})"
    remarks = [
        *([f"corrected, revision {price.revision}"] if price.status == PriceStatus.CORRECTED else []),
        *(["notional"] if price.is_notional else []),
    ]
    mean = "" if price.low == price.high == price.mean else f", mean {price.mean:f}"
    return f"{name}: {price.range_text}{mean} {price.unit}" + (f" ({'; '.join(remarks)})" if remarks else "")
