"""Reads a typed line for one editor. Nothing is kept between lines, so no vocabulary is ever stale."""

from collections.abc import Mapping
from datetime import date
from functools import cache

from assessor import clock
from assessor.markets.access import Right, markets_for
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from deals.messages.lexicon import Lexicon
from deals.messages.line.names import names_for
from deals.messages.reader import Vocabulary
from deals.messages.reader.entry import Reading, read_entry


def read_typed(text: str, *, by: User, market: str, on: date | None, answers: Mapping[str, str]) -> Reading:
    """`market` and `on` are the cursor's. The desk's vocabulary is loaded only for a line that needs it."""
    lexicon = cache(Lexicon)

    @cache
    def vocabulary_for(code: str) -> Vocabulary:
        day = day_meant(code, by=by, cursor=market, on=on)
        return lexicon().vocabulary(day.date if day else on or clock.now().date())

    return read_entry(text, names_for(by), vocabulary_for, market=market, answers=answers)


def day_meant(code: str, *, by: User, cursor: str, on: date | None) -> MarketDay | None:
    """The page's date holds for its own report. Another report may be on another day."""
    markets = markets_for(by, Right.ASSESS).in_bulk([code, cursor], field_name="code")
    if (market := markets.get(code)) is None:
        return None
    rulebook = Rulebook([market])
    is_elsewhere = code != cursor and markets.get(cursor, market).report_id != market.report_id
    is_ahead = code != cursor and on is not None and on > rulebook.today(market)
    return MarketDay(market, rulebook.latest_day(market) if on is None or is_elsewhere or is_ahead else on)
