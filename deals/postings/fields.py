"""The columns that files of postings may have."""

import re
from functools import partial
from typing import Any

from assessor.engine.freezes.gravity import Scale
from assessor.engine.postings import BRANDS, GROSS, NET, Tag
from assessor.engine.schema.fields import SYMBOL
from assessor.tables.layout import fold
from assessor.tables.questions import quoted
from deals.postings.names import LONGEST, Name, name_of
from deals.sheets.fields import FLAGS, Field, Shape, words
from deals.sheets.price_units import is_price_unit

_TAGS = {fold(tag): tag for tag in Tag} | {"oop": Tag.OUT_OF_PRODUCT, "ooa": Tag.OUT_OF_AVERAGE}
_A_TAG = re.compile("|".join(_TAGS))


def _field(name: str, synonyms: str, required: bool, **more: Any) -> Field:
    label = more.pop("label", name.replace("_", " ").capitalize())
    return Field(name=name, label=label, synonyms=words(synonyms) if synonyms else (), required=required, **more)


def named(name: str, part: str, synonyms: str = "", *, required: bool = True) -> Field:
    return _field(name, synonyms, required, parse=partial(name_of, longest=LONGEST[part]))


def money(name: str, synonyms: str = "", *, required: bool = False, **more: Any) -> Field:
    return _field(name, synonyms, required, shape=Shape.NUMBER, understands=is_price_unit, **more)


def number(name: str, synonyms: str = "", *, required: bool = True, measured_in: str = "", **more: str) -> Field:
    def understands(qualifier: str) -> bool:
        return fold(qualifier) in measured_in.split()

    return _field(name, synonyms, required, shape=Shape.NUMBER, understands=understands, **more)


def symbol(name: str, synonyms: str = "", *, required: bool = True) -> Field:
    return _field(name, synonyms, required, parse=_symbol)


def day(synonyms: str, *, required: bool = True) -> Field:
    return _field("date", synonyms, required, shape=Shape.DATE)


def _symbol(text: str) -> str:
    if not SYMBOL.fullmatch(text.upper()):
        raise ValueError(f"{quoted(text)} is not a symbol, such as USGC-ULSD.PROMPT.")
    return text.upper()


def _one_of(options: tuple[str, ...], text: str) -> Name:
    for option in options:
        if fold(text) in (option, option[0]):
            return Name(option, option)
    raise ValueError(f"{quoted(text)} is neither {' nor '.join(options)}.")


def _service(text: str) -> str:
    if fold(text) not in ("1", "y", "yes", "true", "0", "n", "no", "false"):
        raise ValueError(f"{quoted(text)} is neither 1, for self-service, nor 0.")
    return "self" if fold(text) in ("1", "y", "yes", "true") else "served"


def read_tags(text: str) -> frozenset[str]:
    found = _A_TAG.findall(fold(text))
    if not found or "".join(found) != fold(text):
        raise ValueError(f"{quoted(text)} is not among the flags {', '.join(Tag)}.")
    return frozenset(_TAGS[each] for each in found)


CITY = named("city", "place", "rack, rack city, location, market")
STATE = named("state", "place", "st, province, estado, estado sigla, provincia", required=False)
PRODUCT = named(
    "product",
    "product",
    "grade, fuel, product name, product description, fuel code, produto, producto, carburant, prix nom, "
    "desc carburante",
)
SUPPLIER = named("supplier", "party", "company, seller, supplier name")
AREA = named("area", "place", "county, metro, market, city, area description, suburb, municipio, comune, ville")
STATION = named(
    "station",
    "site",
    "site, store, station id, site id, station uuid, uuid, trading name, service station name, cnpj da revenda, cnpj, "
    "ideess, id impianto, pdv id",
)
SERVICE = _field("is_self", "", False, parse=_service, label="Is self")
BRAND = _field(
    "brand", "branded, b/u, branding", True, parse=partial(_one_of, BRANDS), in_titles=re.compile("branded", re.I)
)
BASIS = _field(
    "basis",
    "gross or net, gross/net, g/n",
    True,
    parse=partial(_one_of, (GROSS, NET)),
    in_titles=re.compile(r"\b(gross|net)\b", re.I),
)
PRICE = money(
    "price",
    "posting, posted price, rack price, value, product price, valor de venda, precio, prezzo, preis, prix, prix valeur",
    required=True,
    may_be_blank=True,
)
UNIT = _field("unit", "price unit, units, uom, unidade de medida", False)
CURRENCY = _field("currency", "ccy", False)
POOL = _field("pool", "", False, label="Market or pool")  # given once for a file, and never a column
TAGS = _field(FLAGS, "flag, tags, tag", False, parse=read_tags)
SCALE = _field("scale", "gravity scale", False, parse=lambda text: str(Scale.parse(text)))
MOMENT = (
    _field(
        "time", "effective, effective time, effective at, eff time, timestamp", True, shape=Shape.STAMP, unless="date"
    ),
    _field(
        "date",
        "effective date, eff date, day, publish date, price updated date, data da coleta, fecha, toma de datos, datum, "
        "dt comu, prix maj",
        False,
        shape=Shape.STAMP,
    ),
)
FROM = day("from, effective, effective date, since", required=False)
