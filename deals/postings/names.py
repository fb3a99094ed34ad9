"""Cities, products and suppliers are whatever the files name. Two spellings with the same code are the same thing."""

import re
import unicodedata
from base64 import b32encode
from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple

from assessor.tables.questions import quoted

PARTS = ("place", "product", "party", "site", "brand", "basis")
LONGEST = {"place": 24, "product": 32, "party": 40, "site": 20}  # of a code, so that any fit in one symbol
_MARK = 10  # characters that tell long names apart: 50 bits

# Signs that tell one grade from another: RVP 7.8 is not RVP 78, nor <15 ppm >15 ppm.
_SIGNS = str.maketrans({"+": "PLUS", "<": "LT", ">": "GT", "&": "AND"})
_LETTERS = str.maketrans({"Æ": "AE", "Œ": "OE", "Ø": "O", "Ł": "L", "Đ": "D", "Ð": "D", "Þ": "TH", "Ħ": "H"})
_POINT = re.compile(r"(?<=\d)[.,](?=\d)")


class Name(NamedTuple):
    code: str
    text: str


NO_NAME = Name("", "")


def code_for(text: str) -> str:
    plain = unicodedata.normalize("NFKD", _POINT.sub("P", text).translate(_SIGNS).upper())
    code = "".join(filter(str.isalnum, plain))
    return code if code.isascii() else code.translate(_LETTERS)


def shortened(code: str, longest: int) -> str:
    """A code that is too long keeps its beginning, and ends in a mark made from the whole of it."""
    if len(code) <= longest:
        return code
    return code[: longest - _MARK] + b32encode(sha256(code.encode()).digest()[:10]).decode()[:_MARK]


def name_of(text: str, longest: int) -> Name:
    code = code_for(text)
    if not (code and code.isascii()):
        raise ValueError(f"{quoted(text)} cannot be part of a symbol. Write it in the letters A to Z and digits.")
    return Name(shortened(code, longest), text)


def key_of(names: Sequence[Name]) -> str:
    """A listing's, from its names in the order of `PARTS`."""
    place, product, party, site, brand, basis = names
    return f"{place.code}/{product.code}/{party.code}/{site.code}/{brand.code}/{basis.code}"
