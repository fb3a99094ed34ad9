"""Writing many markets once: templates, and families over lists such as places and grades."""

import re
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from assessor.engine.errors import MethodologyError

Keys = dict[str, Any]

_PLACEHOLDER = re.compile(r"\{(\w+)\.(\w+)\}")


def members(entry: Keys, templates: Mapping[str, Keys]) -> Iterator[tuple[Keys, ...]]:
    """For each member of a family, the layers of keys that make it, weakest first."""
    axes: dict[str, list[Keys]] = entry.get("each", {})
    own = {key: value for key, value in entry.items() if key not in ("each", "use")}
    for choices in product(*axes.values()):
        used = [name for part in (entry, *choices) for name in part.get("use", [])]
        if unknown := [name for name in used if name not in templates]:
            raise MethodologyError(f"use: there is no template {name}" for name in unknown)
        layers = (*(templates[name] for name in used), own, *(choice.get("set", {}) for choice in choices))
        chosen = dict(zip(axes, choices, strict=True))
        yield tuple(_filled(layer, chosen) for layer in layers) if chosen else layers


def merged(*layers: Keys) -> Keys:
    """Tables merge key by key; anything else is replaced, as is a method by one of another name.

    Constants add up: an entry replaces only one of the same name, year and start.
    """
    result: Keys = {}
    for layer in layers:
        for key, value in layer.items():
            under = result.get(key)
            both_tables = isinstance(under, dict) and isinstance(value, dict)
            if under and both_tables and value.get("name", under.get("name")) == under.get("name"):
                value = merged(under, value)
            elif under and key == "constants":
                value = list({_constant_key(constant): constant for constant in (*under, *value)}.values())
            result[key] = value
    return result


def _constant_key(constant: Keys) -> tuple[Any, ...]:
    return constant.get("name"), constant.get("year"), constant.get("since")


def _filled(value: Any, chosen: Mapping[str, Keys]) -> Any:
    def look_up(placeholder: re.Match[str]) -> Any:
        try:
            return chosen[placeholder[1]][placeholder[2]]
        except KeyError:
            raise MethodologyError([f"each: nothing fills {placeholder[0]}"]) from None

    if isinstance(value, dict):
        return {key: _filled(item, chosen) for key, item in value.items()}
    if isinstance(value, list):
        return [_filled(item, chosen) for item in value]
    if not isinstance(value, str) or "{" not in value:
        return value
    if whole := _PLACEHOLDER.fullmatch(value):
        return look_up(whole)
    return _PLACEHOLDER.sub(lambda placeholder: str(look_up(placeholder)), value)
