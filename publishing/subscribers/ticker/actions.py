from decimal import Decimal

from django.db import transaction

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.access import require_supervisor
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.references import checks
from deals.references.access import require_keyer
from deals.references.queries import in_force
from deals.references.series import hold, series_named
from publishing.subscribers.models import Showing, Tick


@action
def show(market: Market, *, ticker: bool, deal_table: bool, by: User) -> None:
    """Whether subscribers see the market's deals one by one: as they come, and in the daily report."""
    require_supervisor(by, market)
    if (ticker or deal_table) and not has_own_log(market, Rulebook([market])):
        raise Invalid(market=f"{market} has no deal log of its own.")
    showing = Showing.objects.select_for_update().get_or_create(market=market)[0]
    before, after = (
        {"ticker": showing.ticker, "deal_table": showing.deal_table},
        {
            "ticker": ticker,
            "deal_table": deal_table,
        },
    )
    if before != after:
        Showing.objects.filter(market=market).update(**after)
        summary = f"Changed where the deals of {market} are shown"
        trail.enter("showing.changed", summary, by=by, about=[market], before=before, after=after)


def has_own_log(market: Market, rulebook: Rulebook) -> bool:
    return any(version.rules.log_market == market.code for version in rulebook.versions(market)[:1])


def tick(symbol: str, value: Decimal, *, confirmed: bool = False, by: User) -> Tick:
    """It is no record, and so is not on the trail."""
    require_keyer(by)
    if (series := series_named(symbol)).pk is None:
        series = transaction.atomic(hold)([series])[symbol]
    settled = in_force().filter(series=series).order_by("date").last()
    if settled and settled.mean is not None and not confirmed and checks.is_big_move(series, settled.mean, value):
        raise Invalid(value=f"{checks.move_in_words(series, settled.date, settled.mean, value)} Confirm it if so.")
    return Tick.objects.update_or_create(series=series, defaults={"value": value, "by": by, "at": clock.now()})[0]
