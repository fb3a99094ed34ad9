"""Whether a day's log is complete: what became of each message with a price."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from assessor.markets.rulebook import MarketDay
from assessor.refusals import Conflict
from deals.messages.models import Blocking, Citation, Closure, Dismissal, InboxMessage, Mention


@dataclass(frozen=True)
class Tally:
    logged: int
    dismissed: dict[str, int]  # by reason
    open: int

    @property
    def total(self) -> int:
        return self.logged + sum(self.dismissed.values()) + self.open


def tally(day: MarketDay) -> Tally:
    """As it stands now. A message that names no market counts for every market of its editor's reports."""
    ends: Counter[str | None] = Counter(_about(day).values_list("closure__dismissal", flat=True))
    dismissed = {reason.label: ends[reason.value] for reason in Dismissal if ends[reason.value]}
    return Tally(ends[""], dismissed, ends[None])


def dismissals(day: MarketDay) -> QuerySet[Closure]:
    return Closure.objects.filter(message__in=_about(day)).exclude(dismissal="")


def _about(day: MarketDay) -> QuerySet[InboxMessage]:
    about = Mention.objects.filter(Q(market=day.market) | Q(market=None), report=day.market.report_id, day=day.date)
    return InboxMessage.objects.filter(pk__in=about.values("message"))


def open_about(days: Collection[MarketDay]) -> dict[MarketDay, set[int]]:
    """The keys of the messages that still wait, for those days that have any."""
    waiting = Mention.objects.filter(
        message__waiting__isnull=False,
        report__in={day.market.report_id for day in days},
        day__in={day.date for day in days},
    )
    found: dict[tuple[object, ...], set[int]] = {}
    for message, *place in waiting.values_list("message", "report", "day", "market"):
        found.setdefault(tuple(place), set()).add(message)
    return {
        day: keys
        for day in days
        if (
            keys := {key for it in (day.market.pk, None) for key in found.get((day.market.report_id, day.date, it), ())}
        )
    }


def require_none_open(days: Collection[MarketDay]) -> None:
    """In the reports that have chosen to block."""
    blocking = set(Blocking.objects.values_list("report", flat=True))
    for day, keys in open_about([day for day in days if day.market.report_id in blocking]).items():
        count = "A message" if len(keys) == 1 else f"{len(keys)} messages"
        raise Conflict("open_messages", f"{count} about {day} must be logged or dismissed in the inbox first.")


def cited(keys: Iterable[int]) -> set[int]:
    """Those of the inputs that a message is the evidence of."""
    return set(Citation.objects.filter(input__in=keys).values_list("input", flat=True))
