"""The typed words of a methodology, all of which its public page shows."""

from collections.abc import Iterator

from assessor.markets.models import MethodologyVersion

TYPED_KEYS = ("code", "name", "specification", "source", "unit", "volume_unit")


def new_words(version: MethodologyVersion) -> str:
    """Those that the version before it has not published already."""
    known = {version.rules.method_name, *(_typed(version.based_on.document) if version.based_on else ())}
    return "\n\n".join(dict.fromkeys(text for text in _typed(version.document) if text not in known))


def _typed(part: object, key: str = "") -> Iterator[str]:
    if isinstance(part, dict):
        for inner_key, inner in part.items():
            yield from _typed(inner, inner_key)
    elif isinstance(part, list):
        for inner in part:
            yield from _typed(inner, key)
    elif isinstance(part, str) and key in TYPED_KEYS:
        yield part
