"""What was typed into the form, as a methodology's keys. Nothing is checked here, so nothing typed is lost."""

import re
from typing import Any

from django.http import QueryDict

from assessor.engine.methodology import Methodology
from assessor.markets.editor.shapes import Alternatives, Entries, Part, Setting, Value, Values, part_of

Keys = dict[str, Any]
PREFIX = "rules"
MOST_ENTRIES = 200


def keys_of(rules: Methodology) -> Keys:
    return rules.model_dump(mode="json", exclude_defaults=True)


def typed_keys(post: QueryDict) -> Keys:
    """With the entry that an Add or Remove button asks for added or removed."""
    return _part(part_of(Methodology), PREFIX, post)


def _part(shape: Part | Alternatives, path: str, post: QueryDict) -> Keys:
    keys: Keys = {}
    if isinstance(shape, Alternatives):
        chosen = post.get(f"{path}.{shape.tag}", "")
        keys[shape.tag] = chosen if chosen in shape.parts else next(iter(shape.parts))
        shape = shape.parts[keys[shape.tag]]
    for setting in shape.settings:
        if (value := _setting(setting, f"{path}.{setting.name}", post)) is not None:
            keys[setting.name] = value
    return keys


def _setting(setting: Setting, path: str, post: QueryDict) -> Any:
    match setting.shape:
        case Value() as value:
            return _value(value, post.get(path, ""))
        case Values(each=each):
            words = " ".join(post.getlist(path)).replace(",", " ").split()
            return [_value(each, word) for word in words] or None
        case Entries(each=each):
            count = _value(Value(int), post.get(path, ""))
            count = min(count, MOST_ENTRIES) if isinstance(count, int) else 0
            places = (f"{path}[{place + 1}]" for place in range(count + (post.get("add") == path)))
            return [_part(each, place, post) for place in places if place != post.get("remove")] or None
        case shape if setting.optional:
            return _part(shape, path, post) if path in post else None
        case shape:
            keys = _part(shape, path, post)
            return keys if keys or setting.required else None


def _value(shape: Value, text: str) -> Any:
    text = text.replace("\r\n", "\n").replace("\0", "").strip()
    if shape.kind is bool:
        return {"yes": True, "no": False}.get(text)
    if shape.kind is int and re.fullmatch(r"-?[0-9]{1,9}", text):
        return int(text)
    return text or None
