"""What looks wrong in a day. An alert excludes nothing and changes no price: it asks a person for an answer."""

from decimal import localcontext

from assessor.engine.alerts import deals, prices, reporting
from assessor.engine.alerts.scene import Alert, AlertKind, Background, Scene
from assessor.engine.arithmetic import CONTEXT
from assessor.engine.facts import Facts
from assessor.engine.hours import Window
from assessor.engine.results import Outcome

__all__ = ["Alert", "AlertKind", "Background", "raise_alerts"]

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


def raise_alerts(facts: Facts, outcome: Outcome, window: Window, background: Background) -> list[Alert]:
    """Only the market that keeps a deal log is alerted, not others that read it."""
    if not facts.methodology.takes_inputs:
        return []
    off = facts.methodology.alerts.off
    with localcontext(CONTEXT):
        scenes = [Scene(facts, outcome, result, window, background) for result in outcome.results]
        return [
            Alert(kind, scene.result.period, text, tuple(sorted(seen.id for seen in about)))
            for kind, check in _CHECKS.items()
            if kind not in off
            for scene in scenes
            for text, about in check(scene)
        ]
