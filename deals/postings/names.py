"""Cities, products and suppliers are whatever the files name. Two spellings with the same code are the same thing."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from assessor.tables.questions import quoted

PARTS = ("place", "product", "party", "site", "brand", "basis")
LONGEST = {"place": 24, "product": 32, "party": 40, "site": 20}  # so that any of them fit in one symbol

# Signs that tell one grade from another: RVP 7.8 is not RVP 78, nor <15 ppm >15 ppm.
_SIGNS = str.maketrans({"+": "PLUS", "<": "LT", ">": "GT", "&": "AND"})
_POINT = re.compile(r"(?<=\d)[.,](?=\d)")


class Name(NamedTuple):
    code: str
    text: str


NO_NAME = Name("", "")


def code_for(text: str) -> str:
    plain = unicodedata.normalize("NFKD", _POINT.sub("P", text).translate(_SIGNS).upper())
    return "".join(filter(str.isalnum, plain))


def name_of(text: str, longest: int) -> Name:
    code = code_for(text)
    if not (code and code.isascii()):
        raise ValueError(f"{quoted(text)} cannot be part of a symbol. Write it in the letters A to Z and digits.")
    if len(code) > longest:
        raise ValueError(f"{quoted(text)} has more than {longest} letters and digits. Give it a shorter name.")
    return Name(code, text)


def key_of(names: Sequence[Name]) -> str:
    """A listing's, from its names in the order of `PARTS`."""
    place, product, party, site, brand, basis = names
    return f"{place.code}/{product.code}/{party.code}/{site.code}/{brand.code}/{basis.code}"
