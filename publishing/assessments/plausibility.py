"""Whether a typed price is so far from the market that it is probably a slip."""

from assessor.engine.inputs import Pricing, Terms
from assessor.engine.wording import figure
from assessor.markets.rulebook import MarketDay
from publishing.assessments.book import latest_released
from publishing.assessments.proposals import propose


def doubt(day: MarketDay, terms: Terms) -> str:
    """The question to ask, if any. The market is the day's proposal or, without one, the last released price."""
    if terms.spread_period or terms.against or terms.fixed_share is not None:
        return ""
    working = propose([day])[day].working
    rules = working.evidence.methodology.rules
    row = next((each for each in working.results if each.period == terms.period), working.results[0])
    known = row if row.mean is not None else latest_released([row.symbol], before=day.date).get(row.symbol)
    if known is None or known.mean is None:
        return ""
    level, percent = known.mean, rules.alerts.far_percent
    if (terms.pricing or rules.quoted) is Pricing.DIFFERENTIAL:
        if known.differential_low is None or known.differential_high is None:
            return ""
        level, percent = (known.differential_low + known.differential_high) / 2, rules.alerts.far_differential_percent
    if abs(terms.price - level) <= max(abs(known.mean) * percent / 100, rules.alerts.least_distance):
        return ""
    return f"{terms.price:f} is far from the market, near {figure(level)}. Correct it, or log it again to confirm."
