"""One market's methodology as a TOML file."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from assessor.engine.errors import MethodologyError
from assessor.engine.methodology import Methodology

__all__ = ["FORMAT", "MarketFile", "MethodologyError", "parse", "read_toml", "render", "validate"]

FORMAT = 1

_CAUSES = {"missing": "is missing", "extra_forbidden": "is not a known key"}
_TAG_KEYS = ("name", "kind", "rule")


@dataclass(frozen=True, slots=True)
class MarketFile:
    methodology: Methodology
    effective: date | None = None


def parse(text: str) -> MarketFile:
    keys = read_toml(text)
    effective = keys.pop("effective", None)
    if effective is not None and type(effective) is not date:
        raise MethodologyError(["effective: must be a date such as 2026-03-31, without quotes"])
    return MarketFile(validate(keys), effective)


def render(methodology: Methodology, effective: date | None = None) -> str:
    """The file that parses back to this methodology. Keys that hold their default are left out."""
    keys = methodology.model_dump(exclude_defaults=True)
    keys["method"] = {"name": methodology.method_name, "version": methodology.method_version} | keys["method"]
    heading = {"format": FORMAT} | ({"effective": effective} if effective else {})
    return tomli_w.dumps(_for_toml(heading | keys))


def read_toml(text: str) -> dict[str, Any]:
    """The keys of a file in this format, with every number exact."""
    try:
        keys = tomllib.loads(text.removeprefix("\ufeff"), parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        raise MethodologyError([f"The file is not valid TOML: {error}"]) from None
    if keys.pop("format", None) != FORMAT:
        raise MethodologyError([f"format: the file must begin with format = {FORMAT}"])
    return keys


def validate(keys: Mapping[str, Any]) -> Methodology:
    try:
        return Methodology.model_validate(keys)
    except ValidationError as error:
        raise MethodologyError(dict.fromkeys(_problem(details, keys) for details in error.errors())) from None


def _problem(details: ErrorDetails, keys: Mapping[str, Any]) -> str:
    context = details.get("ctx", {})
    path = _path(details["loc"], keys)
    if details["type"].startswith("union_tag"):
        path += "." + context["discriminator"].strip("'")
        cause = f"must be one of {context['expected_tags']}" if "expected_tags" in context else "is missing"
    else:
        cause = _CAUSES.get(details["type"]) or details["msg"].removeprefix("Value error, ").removeprefix("Input ")
    return f"{path}: {cause}" if path else cause


def _path(location: tuple[int | str, ...], node: Any) -> str:
    """The key as the file spells it: lists count from 1, and the tags that pydantic inserts are dropped."""
    path, tagged = "", None
    for step in location:
        if isinstance(step, int):
            path += f"[{step + 1}]"
            node = node[min(step, len(node) - 1)] if isinstance(node, list) and node else None
        elif isinstance(node, dict) and node is not tagged and step in [node.get(key) for key in _TAG_KEYS]:
            tagged = node
        else:
            path += f".{step}"
            node = node.get(step) if isinstance(node, dict) else None
    return path.removeprefix(".")


def _for_toml(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _for_toml(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_for_toml(item) for item in value]
    if isinstance(value, Decimal) and value.as_tuple().exponent == 0:
        return int(value)  # the writer would add ".0", and the stored digest would change
    return value
