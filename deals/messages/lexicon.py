"""Reading stored messages with the desk's own markets, companies and words."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Self

from assessor.engine.almanac import Almanac
from assessor.engine.methodology import Methodology
from assessor.markets.models import Market, MethodologyVersion
from assessor.markets.rulebook import Rulebook
from deals.messages.models import InboxMessage, Word
from deals.messages.reader import Vocabulary, read
from deals.messages.reader.found import Answers, Found
from deals.sources.models import Company


@dataclass(frozen=True)
class _InForce:
    """Versions of methodologies, which never change, so that their seals stand for them."""

    seals: tuple[str, ...]
    rules: tuple[Methodology, ...] = field(compare=False)

    @classmethod
    def of(cls, versions: Iterable[MethodologyVersion]) -> Self:
        versions = list(versions)
        return cls(tuple(each.seal for each in versions), tuple(each.rules for each in versions))


@lru_cache(maxsize=4)
def _learnt(in_force: _InForce, day: date, almanac: Almanac) -> Vocabulary:
    return Vocabulary(in_force.rules, day, almanac)


class Lexicon:
    """Make one for a request."""

    def __init__(self) -> None:
        markets = list(Market.objects.prefetch_related("report"))
        self.markets = {market.code: market for market in markets}
        self.rulebook = Rulebook(markets)
        self._by_id = {market.pk: market for market in markets}
        self._zones = {market.report_id: market.report.tz for market in markets}
        self._companies = list(Company.objects.values_list("name", flat=True))
        self._words: dict[int | None, dict[str, str]] = defaultdict(dict)
        for source, key, code in Word.objects.values_list("source", "key", "market__code"):
            self._words[source][key] = code
        self._made: dict[tuple[date, int | None], Vocabulary] = {}

    def vocabulary(self, day: date, source: int | None = None) -> Vocabulary:
        source = source if source in self._words else None
        if (day, source) not in self._made:
            if source is None:
                in_force = filter(None, (self.rulebook.version_on(market, day) for market in self.markets.values()))
                plain = _learnt(_InForce.of(in_force), day, self.rulebook.almanac).with_names(self._companies)
            else:
                plain = self.vocabulary(day)
            self._made[day, source] = plain.with_words(self._words[source])
        return self._made[day, source]

    def day_of(self, message: InboxMessage, report: int | None) -> date:
        """When it was sent, where that report is."""
        return message.sent.astimezone(self._zones.get(report or 0, message.sent.tzinfo)).date()

    def read(self, message: InboxMessage, source: int | None, answers: Answers) -> list[Found]:
        """Each input's periods are those of its own market's date, which may not be the editor's."""
        usual = self._by_id[message.market_id].code if message.market_id else ""
        words, readings = message.own_words, dict[date, tuple[Found, ...]]()

        def on(day: date) -> tuple[Found, ...]:
            if day not in readings:
                vocabulary = self.vocabulary(day, source)
                readings[day] = read(words, vocabulary, market=usual, subject=message.subject, answers=answers)
            return readings[day]

        found = list(on(self.day_of(message, next(iter(message.reports), None))))
        for place, each in enumerate(found):
            if each.market and len(own := on(self.day_of(message, self.markets[each.market].report_id))) == len(found):
                found[place] = own[place]
        return found
