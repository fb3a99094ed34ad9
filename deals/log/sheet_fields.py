"""The columns of a deal sheet, and the words that traders use in them."""

import re
from collections.abc import Callable
from enum import StrEnum
from typing import TypeVar

from assessor.engine.inputs import Channel, Flag, Kind, Pricing
from assessor.tables.layout import fold
from assessor.tables.numbers import is_unit, read_unit
from assessor.tables.questions import quoted
from deals.sheets.fields import FLAGS, PRODUCT_WORDS, Field, Shape, words
from deals.sheets.price_units import is_price_unit

E = TypeVar("E", bound=StrEnum)


class Side(StrEnum):
    """What the source did, in a sheet that names one counterparty."""

    BUY = "buy"
    SELL = "sell"
    BID = "bid"
    OFFER = "offer"


ZONES = {
    name: zone
    for zone, names in {
        "UTC": "utc gmt z",
        "America/New_York": "et ny newyork eastern",
        "America/Chicago": "ct chicago houston",
        "Europe/London": "london ldn uk",
        "Asia/Singapore": "sgt singapore",
        "": "local",
    }.items()
    for name in names.split()
}
"""The zones that a heading such as `Time (UTC)` may name."""

_PERIOD_WORDS = re.compile(
    r"\b(prompt|cycle|laycan|deliver\w*|loading|forward|(any|out|next|front|second).month|[12]h|q[1-4]|[ml][1-9])\b"
    r"|^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*( \d{2}| \d{4})?( barrels)?$",
    re.IGNORECASE,
)
_UNNAMED = frozenset({"anonymous", "anon", "undisclosed", "unknown", "tba", "pc", "pnc"})
_FLAG_WORDS = {fold(flag): flag for flag in Flag if flag is not Flag.HELD} | dict.fromkeys(
    ("voided", "cancelled", "canceled"), Flag.VOID
)


def _one_of(members: type[E], **synonyms: str) -> Callable[[str], E]:
    meanings = {fold(member): member for member in members}
    meanings |= {word: members[name.upper()] for name, others in synonyms.items() for word in others.split()}

    def parse(text: str) -> E:
        if fold(text) not in meanings:
            raise ValueError(f"{quoted(text)} is not one of {', '.join(members)}.")
        return meanings[fold(text)]

    return parse


def _flags(text: str) -> frozenset[Flag]:
    flags = set()
    for phrase in text.replace(";", ",").replace("|", ",").split(","):
        for word in [phrase] if fold(phrase) in _FLAG_WORDS else phrase.split():
            if fold(word) not in _FLAG_WORDS:
                known = ", ".join(dict.fromkeys(_FLAG_WORDS.values()))
                raise ValueError(f"{quoted(word)} is not a flag. The flags are {known}.")
            flags.add(_FLAG_WORDS[fold(word)])
    return frozenset(flags)


def _party(text: str) -> str:
    """Two parties that are both "undisclosed" are not one company trading with itself."""
    return "" if fold(text) in _UNNAMED else text


def _is_zone(text: str) -> bool:
    return fold(text) in ZONES


FIELDS = (
    Field(
        name="reference",
        label="Reference",
        synonyms=words(
            "ref, ref no, id, deal, deal id, trade id, deal no, trade no, deal number, trade number, deal ref"
        )
        + words("trade ref, ticket, ticket no, confirm no, confirmation number"),
    ),
    Field(
        name="market",
        label="Market",
        synonyms=words("product, symbol, instrument, market code, commodity, mkt"),
        in_titles=PRODUCT_WORDS,
        is_mended_by_name=True,
    ),
    Field(
        name="period",
        label="Period",
        synonyms=words("timing, tenor, cycle, laycan"),
        parse=str.upper,
        in_titles=_PERIOD_WORDS,
    ),
    Field(
        name="kind",
        label="Kind",
        synonyms=words("type, input type, bid/offer"),
        parse=_one_of(Kind, deal="trade traded done", offer="ask offered", indication="indic indicative"),
        in_titles=re.compile(r"\b(bids?|offers?|offered|asks?|quotes?|indicati\w+)\b", re.IGNORECASE),
    ),
    Field(
        name="date",
        label="Trade date",
        synonyms=words("deal date, day, dt, trade dt, traded on"),
        shape=Shape.STAMP,
        understands=_is_zone,
    ),
    Field(
        name="time",
        label="Time",
        synonyms=words("date time, date and time, timestamp, trade time, deal time, execution time, exec time")
        + words("executed, executed at, traded at, trade date time, time of trade, when"),
        required=True,
        unless="date",
        shape=Shape.STAMP,
        understands=_is_zone,
    ),
    Field(
        name="until",
        label="Until",
        synonyms=words("valid until, good until, good till, withdrawn, withdrawn at"),
        shape=Shape.STAMP,
        understands=_is_zone,
    ),
    Field(
        name="price",
        label="Price",
        synonyms=words("px, prc, level, unit price, trade price, deal price"),
        required=True,
        shape=Shape.NUMBER,
        understands=is_price_unit,
    ),
    Field(name="currency", label="Currency", synonyms=words("ccy, curr, price unit, price uom")),
    Field(
        name="pricing",
        label="Pricing",
        synonyms=words("price type, pricing type"),
        parse=_one_of(Pricing, fixed="flat outright fixedprice", differential="diff basis"),
        in_titles=re.compile(r"\b(fixed|flat|outrights?|diff(erential)?s?)\b", re.IGNORECASE),
    ),
    Field(name="against", label="Against", synonyms=words("versus, vs"), parse=str.upper),
    Field(name="spread_period", label="Spread period", parse=str.upper),
    Field(name="fixed_share", label="Fixed share", synonyms=("percent fixed",), shape=Shape.PERCENT),
    Field(name="floating_premium", label="Floating premium", shape=Shape.NUMBER, understands=is_price_unit),
    Field(
        name="volume",
        label="Volume",
        synonyms=words("qty, quantity, vol, size, trade quantity, trade volume, deal size"),
        shape=Shape.VOLUME,
        understands=is_unit,
    ),
    Field(name="unit", label="Unit", synonyms=words("units, uom, volume unit, qty unit"), parse=read_unit),
    Field(name="buyer", label="Buyer", synonyms=words("buyer name, bought by, purchaser, bidder"), parse=_party),
    Field(name="seller", label="Seller", synonyms=words("seller name, sold by, offerer"), parse=_party),
    Field(name="counterparty", label="Counterparty", synonyms=words("cpty, cp, ctpy, cparty"), parse=_party),
    Field(
        name="side",
        label="Side",
        synonyms=words("b/s, buy/sell, direction"),
        parse=_one_of(Side, buy="b bought purchase", sell="s sold sale", offer="ask"),
    ),
    Field(name="source", label="Source", synonyms=words("broker, reported by, submitter, reporter, src")),
    Field(
        name="delivery",
        label="Delivery",
        synonyms=words("delivery date, delivery day, delivery month, delivery period"),
        shape=Shape.DAYS,
    ),
    Field(
        name="delivery_start",
        label="Delivery start",
        synonyms=words("delivery from, del start, start date, laycan start, laycan from"),
        shape=Shape.DATE,
    ),
    Field(
        name="delivery_end",
        label="Delivery end",
        synonyms=words("delivery to, del end, end date, laycan end, laycan to"),
        shape=Shape.DATE,
    ),
    Field(
        name=FLAGS,
        label="Flags",
        synonyms=("flag",),
        parse=_flags,
        in_titles=re.compile(r"\b(paper|swaps?|confidential)\b", re.IGNORECASE),
    ),
    Field(
        name="channel",
        label="Channel",
        synonyms=("via",),
        parse=_one_of(Channel, phone="voice call tel", chat="im", email="mail", platform="screen"),
    ),
)
