"""A written quantity as a volume in its market's unit."""

from decimal import Decimal

from assessor.engine.errors import EngineError
from assessor.engine.methodology import Methodology
from assessor.engine.units import convert
from deals.messages.reader.asking import Asking, figure
from deals.messages.reader.found import Choice
from deals.messages.reader.tokens import Quantity

_BY_THE_TONNE = ("allowance", "NZU")  # one is a ton of carbon dioxide


def find_volume(
    quantities: list[Quantity], rules: Methodology | None, asking: Asking, *, repeated: bool
) -> Decimal | None:
    if (answer := asking.number("volume")) is not None and answer > 0:
        return answer
    if not quantities and not repeated:
        return None
    unit = rules.volume_unit if rules else ""
    options = [_in_unit(each.number * scale, each.unit, rules) for each in quantities for scale in each.scales]
    volumes = list(dict.fromkeys(each for each in options if each))
    if len(volumes) == 1 and None not in options and not repeated:
        return volumes[0]
    text = f"What is the volume{f', in {unit}' if unit else ''}?"
    text += " It may have traded more than once." if repeated else ""
    asking.ask("volume", text, (Choice(f"{each:f}", f"{each:,f} {unit}".strip()) for each in volumes))
    return None


def _in_unit(number: Decimal, unit: str, rules: Methodology | None) -> Decimal | None:
    """None where it would take a density, or the size of a lot."""
    if rules is None:
        return None if unit.startswith(("a rate", "lot", "contract")) else figure(number)
    if not unit or (unit in ("mt", "short ton") and rules.volume_unit in _BY_THE_TONNE):
        return figure(number)
    try:
        return figure(round(convert(number, unit, rules.volume_unit), 3))
    except EngineError:
        return None
