"""One deal that was reported twice."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from datetime import UTC, timedelta

from assessor.engine.inputs import Channel, Input, Kind, Rule
from assessor.engine.methodology import Methodology
from assessor.engine.screening import Screened


def find_duplicates(methodology: Methodology, in_time_order: Iterable[Screened]) -> dict[str, Input]:
    """The id of each later report, with the deal that it corroborates.

    A deal excluded by judgement still absorbs its other reports, or it would come back in through them.
    """
    if Rule.DUPLICATE in methodology.screening.off:
        return {}
    reach = timedelta(minutes=methodology.screening.duplicate_minutes)
    deals: dict[Hashable, list[tuple[Input, set[tuple[str, Channel]]]]] = defaultdict(list)
    duplicates = {}
    for screened in in_time_order:
        report = screened.input
        if screened.failed.keys() - {Rule.JUDGEMENT} or report.terms.kind is not Kind.DEAL:
            continue
        if not (report.buyer and report.seller):
            continue
        route, since = (report.source, report.terms.channel), report.terms.time.astimezone(UTC) - reach
        alike = deals[_likeness(methodology, screened)]
        alike[:] = [(deal, routes) for deal, routes in alike if deal.terms.time >= since]
        for deal, routes in alike:
            if route not in routes:
                routes.add(route)
                duplicates[report.id] = deal
                break
        else:
            alike.append((report, {route}))
    return duplicates


def _likeness(methodology: Methodology, screened: Screened) -> Hashable:
    report, terms, period = screened.input, screened.input.terms, screened.placement.period.code
    price = (terms.price, terms.pricing or methodology.quoted, terms.against or methodology.reference(period))
    floating = (100 if terms.fixed_share is None else terms.fixed_share, terms.floating_premium or 0)
    return report.buyer, report.seller, period, terms.spread_period, price, floating, screened.volume
