"""What one methodology changes in another, setting by setting."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from assessor.engine.methodology import Methodology


@dataclass(frozen=True)
class Difference:
    setting: str
    old: str
    new: str


def differences(old: Methodology, new: Methodology) -> list[Difference]:
    before, after = (dict(_settings(rules.model_dump(mode="json"), ())) for rules in (old, new))
    found = [
        Difference(", ".join([path[0].capitalize(), *path[1:]]), before.get(path, ""), after.get(path, ""))
        for path in before | after
    ]
    return [each for each in found if each.old != each.new]


def _settings(value: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _settings(inner, (*path, key.replace("_", " ")))
    elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
        names = [_name_of(each, place) for place, each in enumerate(value, start=1)]
        if len(set(names)) < len(names):
            names = [str(place) for place in range(1, len(names) + 1)]
        yield path, ", ".join(names)  # their order matters too
        for name, each in zip(names, value, strict=True):
            yield from _settings(each, (*path, name))
    else:
        yield path, _in_words(value)


def _name_of(entry: dict[str, Any], place: int) -> str:
    """Entries are compared by name, so that adding one does not seem to change all after it."""
    name = entry.get("code") or entry.get("name") or entry.get("weekday") or place
    return " ".join(str(part) for part in (name, entry.get("year"), entry.get("since")) if part)


def _in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)
