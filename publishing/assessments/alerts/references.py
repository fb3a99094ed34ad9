"""Alerts about the reference prices that a day was worked out over."""

from collections.abc import Iterator, Sequence

from assessor.canonical import digest
from assessor.engine.wording import listed
from assessor.markets.rulebook import MarketDay
from deals.references.queries import marked
from publishing.assessments.alerts.models import Alert
from publishing.assessments.evidence import Working

IMPLAUSIBLE, PRELIMINARY = "implausible reference price", "preliminary settlement"

_WORDS = {
    IMPLAUSIBLE: "Outside the plausible range: {}. Check the unit.",
    PRELIMINARY: "From an exchange's file that was not final: {}.",
}


def reference_alerts(workings: Sequence[Working]) -> Iterator[tuple[MarketDay, Alert]]:
    """Only for prices of the day itself: an earlier one raised its alert on its own day."""
    read = [
        {each.reference_id for each in working.origins if each.reference_id and each.price.date == day}
        for working in workings
        for day in [working.evidence.day.date]
    ]
    prices = marked(set().union(*read))
    for working, keys in zip(workings, read, strict=True):
        own = [price for price in prices if price.pk in keys]
        by_kind = {
            IMPLAUSIBLE: [price for price in own if price.implausible],
            PRELIMINARY: [price for price in own if price.awaits_final],
        }
        for kind, doubted in by_kind.items():
            if doubted:
                text = _WORDS[kind].format(
                    listed(f"{each.series} at {each.mean} {each.series.unit}" for each in doubted)
                )
                key, blocks = (
                    digest([kind, [each.pk for each in doubted]]),
                    working.evidence.methodology.rules.alerts.block,
                )
                yield working.evidence.day, Alert(key=key[:32], kind=kind, text=text, blocks=blocks)
