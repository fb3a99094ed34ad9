"""Which of the desk's markets read which, and whether a new version would break that."""

from datetime import date

from django.conf import settings
from django.db.models import QuerySet
from django.utils.module_loading import import_string

from assessor.engine.errors import MethodologyError
from assessor.engine.graph import check_graph
from assessor.engine.methodology import Methodology
from assessor.markets import locks
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.rulebook import Rulebook
from assessor.refusals import Invalid


def require_sound(rules: Methodology, starts: date | None, based_on: MethodologyVersion | None) -> None:
    """Refuse unknown symbols and cycles, on its first day and on each later day that another version starts.

    A symbol that the market reads already stays allowed, since its report may not be switched on yet.
    """
    named = {locks.code_of(symbol) for symbol in rules.reads()} | {rules.log_market}
    around = {*locks.with_readers([rules.code]), *Market.objects.filter(code__in=named)}
    rulebook = Rulebook(around)
    known = {*import_string(settings.OUTSIDE_SYMBOLS)(), *(based_on.rules.reads() if based_on else ())}
    changes = {rulebook.starts(version) for market in around for version in rulebook.versions(market)}
    days = [starts, *sorted(day for day in changes if day > starts)] if starts else [date.max]
    try:
        for day in days:
            live = (market for market in around if day <= (market.last_day or date.max))
            check_graph(rules, known, filter(None, (rulebook.rules_on(market, day) for market in live)))
    except MethodologyError as error:
        raise Invalid(file=str(error)) from None


def read_by(market: Market) -> QuerySet[Market]:
    """The markets that name it in some approved version."""
    return Market.objects.filter(dependencies__reads=market.code).select_related("report")
