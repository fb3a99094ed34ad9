"""What looks wrong in a day. An alert excludes nothing and changes no price: it asks a person for an answer."""

from decimal import localcontext

from assessor.engine.alerts import deals, prices, reporting
from assessor.engine.alerts.scene import Alert, AlertKind, Background, Scene
from assessor.engine.arithmetic import CONTEXT
from assessor.engine.facts import Facts
from assessor.engine.hours import Window
from assessor.engine.results import Outcome

__all__ = ["PRICE_DOUBTS", "Alert", "AlertKind", "Background", "raise_alerts"]

_CHECKS = {
    AlertKind.OUTSIDE_QUOTES: deals.outside_quotes,
    AlertKind.OUTLIER: deals.outliers,
    AlertKind.ODD_SIZE: deals.odd_sizes,
    AlertKind.ROUND_TRIP: deals.round_trips,
    AlertKind.EDGE: deals.extremes_at_the_edge,
    AlertKind.NEW_PARTY: reporting.new_parties,
    AlertKind.DISAGREEMENT: reporting.disagreements,
    AlertKind.LEFT_OUT: reporting.left_out,
    AlertKind.ONE_SOURCE: reporting.one_source,
    AlertKind.IDLE_SOURCE: reporting.idle_sources,
    AlertKind.BIG_MOVE: prices.big_move_on_one_deal,
    AlertKind.CARRIED: prices.long_carried,
}
_OF_ANY_PRICE = {AlertKind.IMPLAUSIBLE: prices.implausible, AlertKind.FAR: prices.far_by_hand}

PRICE_DOUBTS = frozenset({*_OF_ANY_PRICE, AlertKind.OUTLIER, AlertKind.BIG_MOVE})
"""The alerts that say that a number may be wrong."""


def raise_alerts(facts: Facts, outcome: Outcome, window: Window, background: Background) -> list[Alert]:
    """Only the market that keeps a deal log is alerted about its inputs, not others that read it."""
    rules = facts.methodology
    checks = [*_OF_ANY_PRICE.items()]
    if rules.takes_inputs:
        checks += [*_CHECKS.items(), (AlertKind.FAR, prices.far_inputs)]
    with localcontext(CONTEXT):
        scenes = [Scene(facts, outcome, result, window, background) for result in outcome.results]
        alerts = [
            Alert(kind, scene.result.period, text, tuple(sorted(seen.id for seen in about)))
            for kind, check in checks
            if kind not in rules.alerts.off
            for scene in scenes
            for text, about in check(scene)
        ]
    return _without_repeats(alerts)


def _without_repeats(alerts: list[Alert]) -> list[Alert]:
    """An input whose price is doubted already is not also far from the market."""
    doubted = {key for each in alerts if each.kind in PRICE_DOUBTS - {AlertKind.FAR} for key in each.inputs}
    return [each for each in alerts if each.kind is not AlertKind.FAR or doubted.isdisjoint(each.inputs)]
