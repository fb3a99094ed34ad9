"""The names that one editor's lines may use."""

from collections.abc import Iterable, Sequence

from assessor.markets.access import Right, markets_for
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from deals.messages.reader.shorthand import Names
from deals.sources.models import Alias, Company, Source, fold


class Register:
    """Each spelling of a party, folded, with its registered name."""

    def __init__(self, spellings: Iterable[tuple[str, str]]) -> None:
        self._names = {fold(spelling): name for spelling, name in spellings}

    def find(self, words: Sequence[str]) -> str:
        """The whole name, or else the start of just one."""
        typed = fold(" ".join(words))
        started = {name for key, name in self._names.items() if len(typed) > 1 and key.startswith(typed)}
        return self._names.get(typed) or (started.pop() if len(started) == 1 else "")


def names_for(user: User) -> Names:
    mine = markets_for(user, Right.ASSESS)

    def periods(code: str) -> Sequence[str]:
        markets = list(mine.filter(code=code))
        return [symbol.partition(".")[2] for market in markets for symbol in Rulebook(markets).symbols(market)]

    return Names(dict(mine.values_list("code", "name")), periods, _register(Company), _register(Source))


def _register(model: type[Company] | type[Source]) -> Register:
    kind = str(model._meta.model_name)
    aliases = Alias.objects.exclude(**{kind: None}).values_list("name", f"{kind}__name")
    return Register([*aliases, *((name, name) for name in model.objects.values_list("name", flat=True))])
