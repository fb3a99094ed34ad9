"""Mappings as TOML files."""

import json
import tomllib
from decimal import Decimal

import tomli_w
from pydantic import ValidationError

from assessor.tables.questions import Answer, Question, Topic
from deals.sheets.mapping import Mapping


def parse(text: str) -> Mapping:
    """Raises ValueError, naming each setting that is wrong."""
    try:
        return Mapping.model_validate(tomllib.loads(text.removeprefix("\ufeff"), parse_float=Decimal))
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"This is not valid TOML: {error}.") from None
    except ValidationError as error:
        faults = {_setting(fault["loc"]): _cause(fault["type"], fault["msg"]) for fault in reversed(error.errors())}
        raise ValueError(" ".join(f"{setting}: {cause}." for setting, cause in reversed(faults.items()))) from None


def write(mapping: Mapping) -> str:
    return tomli_w.dumps(mapping.as_json())


def advice(question: Question) -> list[str]:
    """For each of the question's choices, the line of a mapping file that gives it."""
    return [f"{_line(question, choice.value)}  # {choice.label}" for choice in question.choices]


def _line(question: Question, value: Answer) -> str:
    if isinstance(value, dict):
        return f"leave_out = [{{{', '.join(f'{key} = {_value(part)}' for key, part in value.items())}}}]"
    keys = {Topic.COLUMN: f"columns.{question.field}", Topic.UNIT: f"units.{_value(question.field)}"}
    key = keys.get(question.topic, question.topic)
    return f"{key} = {_value([value] if question.topic is Topic.IGNORE else value)}"


def _setting(place: tuple[int | str, ...]) -> str:
    parts = (str(part + 1) if isinstance(part, int) else part for part in place)
    return ".".join(part for part in parts if not part.startswith("constrained-"))


def _cause(kind: str, message: str) -> str:
    return "a mapping has no such setting" if kind == "extra_forbidden" else message.removeprefix("Value error, ")


def _value(value: object) -> str:
    """On one line. TOML writes these strings, integers and lists as JSON does."""
    return json.dumps(value, ensure_ascii=False)
