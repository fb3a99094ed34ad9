"""Alerts on the price itself."""

from assessor.engine.alerts.scene import Findings, Scene
from assessor.engine.doubts import Level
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


def implausible(scene: Scene) -> Findings:
    """The price or, where that is plausible, an input that is hidden in it, as in an average."""
    bounds, level = scene.background.plausible, Level.of(scene.result)
    if bounds is None or level is None:
        return
    strays = [each for each in scene.used if not bounds.holds(each.value + (level.base or 0))]
    if doubt := bounds.doubt_of(scene.result):
        yield f"The price of {doubt}", strays
    elif scene.result.last is not None and (doubt := bounds.doubt(scene.result.last)):
        yield f"The last of {doubt}", strays
    elif strays:
        yield bounds.doubt(strays[0].value, differential=level.base is not None, base=level.base), strays


def far_by_hand(scene: Scene) -> Findings:
    """Against the method's own price, else the last released. With neither, the low is held against the high."""
    adjustment, now, symbol = scene.adjustment, Level.of(scene.result), scene.result.symbol
    if adjustment is None or now is None:
        return
    level = scene.background.by_the_method.get(symbol) or scene.background.released.get(symbol)
    if level is None and adjustment.high is not None:
        level = Level.at(adjustment.high, now.base)
    if level is None:
        return
    figures = {"low": adjustment.low, "high": adjustment.high, "last": adjustment.last}
    if adjustment.low == adjustment.high:
        figures = {"price": adjustment.low, "last": adjustment.last}
    differential = bool(scene.rules.over)
    doubts = [
        f"The {name} was set by hand, and {doubt}"
        for name, value in figures.items()
        if value is not None
        if (doubt := level.doubt(scene.rules, value, differential=differential, base=now.base, is_end=True))
    ]
    if doubts:
        yield " ".join(doubts), []


def far_inputs(scene: Scene) -> Findings:
    """Each input that counts, against those before it, or the last released price. Two that agree move the market."""
    if (now := Level.of(scene.result)) is None:
        return
    level, stray, differential = scene.background.released.get(scene.result.symbol), None, now.base is not None
    for seen in scene.used:
        known = [each for each in (level, stray) if each]
        doubts = [each.doubt(scene.rules, seen.value, differential=differential, base=now.base) for each in known]
        if doubts and all(doubts):
            stray = Level.at(seen.value, now.base)
            yield f"The {seen.input.terms.kind} at {doubts[0]}", [seen]
        else:
            level, stray = Level.at(seen.value, now.base), None
