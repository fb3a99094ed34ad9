"""The methodology schema as five shapes that a form can show."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cache
from importlib.resources import files
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from assessor.engine.calendars import CALENDARS

_TAGS = ("name", "kind", "rule")
_FIXED = ("version",)  # of a method: there is one, so it is not asked for


@dataclass(frozen=True)
class Value:
    kind: type  # bool, int, or str for all that is typed as text
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Values:
    each: Value


@dataclass(frozen=True)
class Setting:
    name: str
    shape: "Shape"
    help: str
    required: bool
    optional: bool  # may be absent altogether
    default: Any


@dataclass(frozen=True)
class Part:
    settings: tuple[Setting, ...]


@dataclass(frozen=True)
class Alternatives:
    tag: str
    parts: Mapping[str, Part]


@dataclass(frozen=True)
class Entries:
    each: Part | Alternatives


Shape = Value | Values | Part | Alternatives | Entries


@cache
def part_of(model: type[BaseModel], without: str = "") -> Part:
    settings = []
    for name, field in model.model_fields.items():
        if name != without and name not in _FIXED:
            options = _options(field.annotation)
            shape = _shape([each for each in options if each is not NoneType])
            shape = Value(str, tuple(CALENDARS)) if name.endswith("calendar") else shape
            default = None if field.is_required() else to_jsonable_python(field.default)
            explained = field.description or _help(model, name)
            settings.append(Setting(name, shape, explained, field.is_required(), NoneType in options, default))
    return Part(tuple(settings))


def _options(annotation: Any) -> list[Any]:
    origin = get_origin(annotation)
    if origin is Annotated:
        return _options(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return [option for each in get_args(annotation) for option in _options(each)]
    return [annotation]


def _shape(options: list[Any]) -> Shape:
    first = options[0]
    if get_origin(first) is tuple:
        each = _shape(_options(get_args(first)[0]))
        assert not isinstance(each, Values | Entries)
        return Values(each) if isinstance(each, Value) else Entries(each)
    if get_origin(first) is Literal:
        return Value(str, tuple(word for option in options for word in get_args(option)))
    if issubclass(first, Enum):
        return Value(str, tuple(each.value for each in first))
    if issubclass(first, BaseModel):
        return part_of(first) if len(options) == 1 else _alternatives(options)
    return Value(first if first in (bool, int) else str)


def _alternatives(models: list[type[BaseModel]]) -> Alternatives:
    def words(model: type[BaseModel], tag: str) -> tuple[str, ...]:
        annotation = model.model_fields[tag].annotation if tag in model.model_fields else None
        return get_args(annotation) if get_origin(annotation) is Literal else ()

    tag = next(tag for tag in _TAGS if all(words(model, tag) for model in models))
    return Alternatives(tag, {word: part_of(model, tag) for model in models for word in words(model, tag)})


def _help(model: type[BaseModel], name: str) -> str:
    texts = (_texts().get(each.__name__.lstrip("_"), {}).get(name) for each in model.__mro__)
    return next(filter(None, texts), "")


@cache
def _texts() -> dict[str, dict[str, str]]:
    return tomllib.loads(files("assessor.markets.editor").joinpath("help.toml").read_text(encoding="utf-8"))
