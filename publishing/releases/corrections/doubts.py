"""Corrected prices that look like a slip beside the released ones."""

from collections.abc import Iterable

from assessor.engine.doubts import Level
from assessor.engine.methodology import Methodology
from assessor.markets.plausible import implausible_range
from assessor.markets.rulebook import MarketDay, Rulebook
from publishing.assessments.models import Result


def rules_of(day: MarketDay, rulebook: Rulebook) -> Methodology | None:
    """Loaded history may be older than the market's first methodology."""
    versions = rulebook.versions(day.market)
    return rulebook.rules_on(day.market, day.date) or (versions[-1].rules if versions else None)


def alerts(rules: Methodology | None, pairs: Iterable[tuple[Result, Result]]) -> list[str]:
    """For the supervisor who signs it, however it was requested."""
    found = ((new.symbol, _doubt(rules, old, new)) for old, new in pairs) if rules else ()
    return [f"{symbol}: {doubt}" for symbol, doubt in found if doubt]


def _doubt(rules: Methodology, old: Result, new: Result) -> str:
    level = Level.of(old)
    if doubt := implausible_range(rules, new):
        return doubt
    if level is None:
        return ""
    differential = level.base is not None and new.differential_low is not None and new.reference == old.reference
    ends = (new.differential_low, new.differential_high) if differential else (new.low, new.high)
    doubts = [level.doubt(rules, end, differential=differential, is_end=True) for end in ends if end is not None]
    if new.last is not None and new.last != old.last:
        doubts.append(level.doubt(rules, new.last, is_end=True))
    return next(filter(None, doubts), "")
