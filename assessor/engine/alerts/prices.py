"""Alerts on the price itself."""

from assessor.engine.alerts.scene import Findings, Scene
from assessor.engine.results import Basis


def big_move_on_one_deal(scene: Scene) -> Findings:
    share = scene.background.moves.get(scene.result.symbol)
    on_one_deal = len(scene.deals) == 1 and scene.result.basis is Basis.DEALS
    if on_one_deal and share is not None and share * 100 > scene.limits.big_move_percent:
        yield f"The price moves by {share:.1%} on the one {scene.named(scene.deals[0])}.", scene.deals


def long_carried(scene: Scene) -> Findings:
    days = scene.background.days_carried.get(scene.result.symbol, 0) + 1
    if scene.result.basis is Basis.CARRIED and days >= scene.limits.carried_days:
        yield f"The price has been carried for {scene.limits.carried_days} days or more.", []
