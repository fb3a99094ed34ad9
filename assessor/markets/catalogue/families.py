"""Writing many markets once: templates, and families over lists such as places and grades."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from assessor.engine.errors import MethodologyError

Keys = dict[str, Any]

_PLACEHOLDER = re.compile(r"\{(\w+)\.(\w+)\}")
_ALL = "*"
_UNSET = "unset"  # as a constant's value: this member of the family leaves it to the desk


@dataclass(frozen=True, slots=True)
class Member:
    """One market of a family. Its placeholders are filled only when its keys are asked for."""

    layers: tuple[Keys, ...]  # weakest first
    chosen: Mapping[str, Keys]

    def key(self, name: str) -> Any:
        return _filled(next((layer[name] for layer in reversed(self.layers) if name in layer), ""), self.chosen)

    def keys(self) -> Keys:
        keys = merged(*(_filled(layer, self.chosen) for layer in self.layers))
        for constant in keys.get("constants", ()):
            if constant.get("value") == _UNSET:
                del constant["value"]
                constant.pop("source", None)
        return keys


def members(entry: Keys, file: Keys, defaults: Keys) -> Iterator[Member]:
    """Every combination of an entry's axes, with the templates and lists of its file."""
    templates = file.get("templates", {})
    own = {key: value for key, value in entry.items() if key not in ("each", "use")}
    for chosen in _combinations(list(entry.get("each", {}).items()), file.get("lists", {}), {}):
        used = [name for part in (entry, *chosen.values()) for name in _filled(part.get("use", []), chosen)]
        if unknown := [name for name in used if name not in templates]:
            raise MethodologyError(f"use: there is no template {name}" for name in unknown)
        sets = (choice["set"] for choice in chosen.values() if "set" in choice)
        yield Member((defaults, *(templates[name] for name in used), own, *sets), chosen)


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


def _combinations(axes: list[tuple[str, Any]], lists: Keys, chosen: dict[str, Keys]) -> Iterator[dict[str, Keys]]:
    if not axes:
        yield chosen
        return
    (axis, given), *later = axes
    # A list serves several axes, as ports do for `port_from` and `port_to`.
    listed: Keys = lists.get(axis) or lists.get(axis.partition("_")[0]) or {}
    choices = _filled(given, chosen) if isinstance(given, str) else given
    for choice in listed if choices == _ALL else [choices] if isinstance(choices, str) else choices:
        if isinstance(choice, str):
            if choice not in listed:
                raise MethodologyError([f"each: the list {axis} has no {choice}"])
            choice = {"code": choice} | listed[choice]
        yield from _combinations(later, lists, chosen | {axis: choice})


def _constant_key(constant: Keys) -> tuple[Any, ...]:
    return constant.get("name"), constant.get("year"), constant.get("since")


def _filled(value: Any, chosen: Mapping[str, Keys]) -> Any:
    def look_up(placeholder: re.Match[str]) -> Any:
        try:
            found = chosen[placeholder[1]][placeholder[2]]
        except KeyError:
            raise MethodologyError([f"each: nothing fills {placeholder[0]}"]) from None
        return _filled(found, chosen)

    if isinstance(value, dict):
        return {key: _filled(item, chosen) for key, item in value.items()}
    if isinstance(value, list):
        return [_filled(item, chosen) for item in value]
    if not isinstance(value, str) or "{" not in value:
        return value
    if whole := _PLACEHOLDER.fullmatch(value):
        return look_up(whole)
    return _PLACEHOLDER.sub(lambda placeholder: str(look_up(placeholder)), value)
