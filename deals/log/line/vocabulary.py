"""The names that one editor's lines may use."""

from collections.abc import Sequence

from assessor.markets.access import Right, markets_for
from assessor.markets.rulebook import Rulebook
from assessor.people.models import User
from deals.log.line.reading import Register, Vocabulary
from deals.sources.models import Alias, Company, Source


def vocabulary_of(user: User) -> Vocabulary:
    mine = markets_for(user, Right.ASSESS)

    def periods(code: str) -> Sequence[str]:
        markets = list(mine.filter(code=code))
        return [symbol.partition(".")[2] for market in markets for symbol in Rulebook(markets).symbols(market)]

    return Vocabulary(dict(mine.values_list("code", "name")), periods, _register(Company), _register(Source))


def _register(model: type[Company] | type[Source]) -> Register:
    kind = str(model._meta.model_name)
    aliases = Alias.objects.exclude(**{kind: None}).values_list("name", f"{kind}__name")
    return Register([*aliases, *((name, name) for name in model.objects.values_list("name", flat=True))])
