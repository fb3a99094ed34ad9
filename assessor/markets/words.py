"""What the trade calls places, products and grades. `words.toml` holds them, and explains tags."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from importlib.resources import files

from assessor.engine.methodology_files import read_toml

Tags = frozenset[str]


class Facet(StrEnum):
    PLACE = "places"
    PRODUCT = "products"
    QUALIFIER = "qualifiers"


@dataclass(frozen=True, slots=True)
class Term:
    """What some words say of a market: that it has all the tags of one of the meanings."""

    facet: Facet
    meanings: tuple[Tags, ...]
    market: str = ""  # set where the words were a whole code or name


@dataclass(frozen=True, slots=True)
class Tagged:
    parts: tuple[str, ...]
    fitting: Tags  # all that may be said of the market
    needed: Tags  # all that must be


@dataclass(frozen=True)
class Words:
    terms: Mapping[str, Term]  # by spelling
    facets: Mapping[str, Facet]  # by tag
    references: Mapping[str, str]  # a spelling, and a pattern for the symbols that it can mean
    futures: Mapping[str, str]  # the same, by a product's tag
    vintages: Mapping[int, str]
    vintage_tags: Tags
    lasting: Tags
    rules: tuple[tuple[re.Pattern[str], Tags, Tags], ...]


@cache
def tags_of(code: str) -> Tagged:
    parts = tuple(code.split("-"))
    fitting, needed = set(parts), set(parts)
    for codes, also, unsaid in words().rules:
        if codes.search(code):
            fitting |= also
            needed -= unsaid
    return Tagged(parts, frozenset(fitting), frozenset(needed))


@cache
def words() -> Words:
    keys = read_toml(files(__package__).joinpath("words.toml").read_text(encoding="utf-8"))
    terms: dict[str, Term] = {}
    facets: dict[str, Facet] = {}
    for facet in Facet:
        for key, spellings in keys[facet].items():
            tags = _tags(key)
            facets |= {tag: facet for tag in tags if tag not in facets or len(tags) == 1}
            for spelling in spellings:
                known = terms.get(spelling, Term(facet, ()))
                terms[spelling] = Term(known.facet, (*known.meanings, tags))
    return Words(
        terms=terms,
        facets=facets,
        references={spelling: pattern for pattern, spellings in keys["references"].items() for spelling in spellings},
        futures=keys["futures"],
        vintages={int(years): tag for years, tag in keys["vintages"].items()},
        vintage_tags=frozenset([*keys["vintages"].values(), *keys["later_vintages"]]),
        lasting=frozenset(keys["lasting"]),
        rules=tuple(
            (re.compile(rule["codes"]), _tags(rule.get("also", "")), _tags(rule.get("unsaid", "")))
            for rule in keys["markets"]
        ),
    )


def _tags(text: str) -> Tags:
    return frozenset(text.split())
