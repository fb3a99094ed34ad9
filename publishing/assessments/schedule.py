"""The sweep: drafts the windows that have closed, and keeps open assessments up to date.

All that is due is in PostgreSQL, and every step takes the markets' locks, so it can run late, twice or at once.
"""

import logging
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from typing import TypeVar

from django.db import OperationalError
from django.db.models import Exists, F, OuterRef, Q

from assessor import clock
from assessor.audit.trail import action
from assessor.markets import locks
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.assessments.drafting import draft_unaided
from publishing.assessments.kept import store as kept
from publishing.assessments.kept.parts import prune
from publishing.assessments.models import Assessment, Schedule, Status

BATCH = 200
MOST_TO_KEEP = 50  # in one sweep, so that a window that closes meanwhile is not held up
LOOK_AHEAD = timedelta(days=14)

Item = TypeVar("Item", Market, MarketDay)

log = logging.getLogger(__name__)


def sweep() -> None:
    _in_batches(draft_closed_windows, _markets_due())
    _in_batches(draft_unaided, _outdated_days())
    _in_batches(kept.summaries, kept.unkept_for_sign_off()[:MOST_TO_KEEP])
    prune()


def overdue(before: datetime) -> int:
    """Markets with a window that closed undrafted, or that no sweep has looked at since they were approved."""
    unseen = MethodologyVersion.objects.filter(decision__approved=True, decision__at__lt=before, market__schedules=None)
    return Schedule.objects.filter(due_at__lt=before).values("market").union(unseen.values("market")).count()


def _markets_due() -> list[Market]:
    schedules = Schedule.objects.filter(market=OuterRef("pk"))
    due = schedules.filter(Q(due_at__lte=clock.now()) | Q(checked__lt=OuterRef("revision")))
    in_use = MethodologyVersion.objects.filter(market=OuterRef("pk"), decision__approved=True)
    return list(Market.objects.filter(Exists(due) | ~Exists(schedules) & Exists(in_use)).select_related("report"))


def _outdated_days() -> list[MarketDay]:
    outdated = Assessment.objects.exclude(status=Status.RELEASED).filter(checked__lt=F("market__revision"))
    return [each.day for each in outdated.select_related("market__report").order_by("market", "date")]


@action
def draft_closed_windows(markets: Sequence[Market]) -> None:
    """Draft every window that has closed since the last sweep, however long ago that was."""
    locks.lock(markets)
    markets = list(Market.objects.filter(pk__in=[each.pk for each in markets]).select_related("report"))
    rulebook, now = Rulebook(markets), clock.now()
    done = {(each.market_id, each.edition): each.done_until for each in Schedule.objects.filter(market__in=markets)}
    closed, schedules = [], []
    for market in markets:
        for edition in rulebook.editions(market):
            since = done.get((market.pk, edition), market.first_day - timedelta(days=1))
            days, due_at = _closed_since(since, MarketDay(market, rulebook.today(market), edition), rulebook, now)
            closed += days
            until = days[-1].date if days else since
            schedules.append(
                Schedule(market=market, edition=edition, done_until=until, due_at=due_at, checked=market.revision)
            )
    Schedule.objects.bulk_create(
        schedules,
        update_conflicts=True,
        unique_fields=["market", "edition"],
        update_fields=["done_until", "due_at", "checked"],
    )
    if closed:
        draft_unaided(closed)


def _closed_since(since: date, today: MarketDay, rulebook: Rulebook, now: datetime) -> tuple[list[MarketDay], datetime]:
    """The publishing days after `since` whose windows have closed, and when to look again."""
    closed: list[MarketDay] = []
    for offset in range(1, (today.date + LOOK_AHEAD - since).days):
        day = MarketDay(today.market, since + timedelta(days=offset), today.edition)
        if rulebook.publishes(day):
            if (closes := rulebook.window(day).closes) > now:
                return closed, closes
            closed.append(day)
    return closed, now + LOOK_AHEAD / 2


def _in_batches(work: Callable[[Sequence[Item]], object], items: Sequence[Item]) -> None:
    """A market that cannot be drafted is logged and tried again, and holds up no other."""
    for start in range(0, len(items), BATCH):
        batch = items[start : start + BATCH]
        try:
            work(batch)
        except OperationalError:
            raise
        except Exception:
            if len(batch) == 1:
                log.exception("Could not draft %s", batch[0])
            else:
                _in_batches(work, batch[: len(batch) // 2])
                _in_batches(work, batch[len(batch) // 2 :])
