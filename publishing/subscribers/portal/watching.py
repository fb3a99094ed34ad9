"""A person's watch list."""

from assessor.markets.access import Right, markets_for
from assessor.markets.locks import code_of
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid
from publishing.releases.history import Quote, latest_quotes
from publishing.subscribers.models import Watch
from publishing.subscribers.portal.series import is_known

LONGEST = 200


def symbols_of(user: User) -> list[str]:
    return list(Watch.objects.filter(user=user).order_by("pk").values_list("symbol", flat=True))


def quotes_for(user: User, symbols: list[str]) -> list[Quote]:
    markets = markets_for(user, Right.PRICES).filter(code__in=set(map(code_of, symbols)))
    found = {quote.price.symbol: quote for quote in latest_quotes(user, list(markets), symbols)}
    return [found[symbol] for symbol in symbols if symbol in found]


def watch(symbol: str, *, by: User) -> None:
    market = markets_for(by, Right.PRICES).filter(code=code_of(symbol)).first()
    if market is None or not is_known(by, symbol, market, Rulebook([market])):
        raise Invalid(symbol=f"You take no symbol {symbol}.")
    if len(symbols_of(by)) >= LONGEST:
        raise Conflict("too_many", f"A watch list has at most {LONGEST} symbols. Stop watching one first.")
    Watch.objects.get_or_create(user=by, symbol=symbol)


def stop_watching(symbol: str, *, by: User) -> None:
    Watch.objects.filter(user=by, symbol=symbol).delete()
