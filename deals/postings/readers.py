"""The markets that read each pool of postings. Their reports' grants say who may see, load and decide it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from assessor.engine.freezes import spans
from assessor.engine.methodology import Methodology
from assessor.engine.pools import Pool
from assessor.engine.postings import Sort
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Forbidden
from deals.postings.layouts import LAYOUTS

LONGEST_GAP = 40  # days between two freezes of a market


def freeze_markets() -> dict[Market, set[str]]:
    """Each with the pools that any of its approved methodologies reads."""
    versions = MethodologyVersion.objects.filter(decision__approved=True, document__method__name="postings")
    found: dict[Market, set[str]] = {}
    for version in versions.select_related("market__report").order_by("market"):
        assert version.rules.statistic is not None
        found.setdefault(version.market, set()).update(version.rules.statistic.pools(version.rules.unit))
    return found


def readers_of(sort: str) -> list[Market]:
    return [market for market, sorts in freeze_markets().items() if sort in sorts]


def sorts_for(user: User, right: Right) -> list[str]:
    granted = set(reports_for(user, right).values_list("pk", flat=True))
    read = {sort for market, sorts in freeze_markets().items() if market.report_id in granted for sort in sorts}
    return sorted(read, key=lambda key: (list(Sort).index(Pool.of(key).sort), key))


def pools_of(sort: Sort) -> list[str]:
    """Those that any market reads, the usual one first."""
    return sorted({key for keys in freeze_markets().values() for key in keys if Pool.of(key).sort is sort})


def rules_now(markets: Sequence[Market]) -> list[Methodology]:
    """Each one's of today, or its first if none is in force yet."""
    rulebook = Rulebook(markets)
    return [rulebook.rules_on(each, rulebook.today(each)) or rulebook.versions(each)[-1].rules for each in markets]


def pool_read_by(code: str, sort: Sort) -> str | None:
    for rules in rules_now([market for market in freeze_markets() if market.code == code]):
        if rules.statistic and sort in rules.statistic.sorts:
            return rules.statistic.pools(rules.unit)[rules.statistic.sorts.index(sort)]
    return None


def require_right(user: User, right: Right, sort: str) -> None:
    if sort not in sorts_for(user, right):
        code, who = ("not_supervisor", "a supervisor") if right is Right.SUPERVISE else ("not_assessor", "an editor")
        raise Forbidden(code, f"Only {who} of a report that reads {LAYOUTS[sort].title.lower()} can do this.")


def zone_of(readers: Sequence[Market]) -> ZoneInfo:
    """Where a date, or a time without an offset, is taken to be."""
    return ZoneInfo(str(Rulebook(readers[:1]).zone(readers[0]))) if readers else ZoneInfo("UTC")


def is_late(sort: str, first: datetime, now: datetime, readers: Sequence[Market]) -> bool:
    """Whether something that took effect at `first` belongs in a freeze whose cut-off has passed."""
    rulebook = Rulebook(readers)
    for market in readers:
        days = (MarketDay(market, rulebook.today(market) - timedelta(days=back)) for back in range(-7, LONGEST_GAP))
        for day in filter(rulebook.publishes, days):
            rules, window = rulebook.rules(day), rulebook.window(day)
            if rules.is_freeze and spans.cutoff(rules, day.date, window) < now:
                if any(span.sort == sort and first <= span.end for span in spans.spans(rules, day.date, window)):
                    return True
                break
    return False
