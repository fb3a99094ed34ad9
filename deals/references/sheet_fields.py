"""The columns of a price file, and the words that publishers use for them."""

import re

from assessor.tables.price_units import is_price_unit
from assessor.tables.questions import quoted
from deals.sheets.fields import PRODUCT_WORDS, Field, Shape, words

SYMBOL = re.compile(r"[A-Z0-9]+([-.][A-Z0-9]+)*")

SETTLE = words("settle, settlement, sett, settle price, settlement price, settle px, px settle, final settlement")
SETTLE += words("settles, settl, settl price, sett price, stl, final settle, today's settle, official settlement")
SETTLE += words("daily settle, daily settlement, daily settlement price, final settlement price")
CLOSE = words("close, close/last, closing, closing price, close price, px close, official close")
LAST = words("last, last price, px last, latest, last trade, last traded price")
OF_A_QUOTE_TABLE = (*SETTLE, *CLOSE, *words("open, opening, open price, px open, open interest"))
"""Beside one of these, High and Low are the day's extremes, and not the two ends of an assessed range."""


def _symbol(text: str) -> str:
    if not SYMBOL.fullmatch(text.upper()):
        raise ValueError(f"{quoted(text)} is not a symbol, such as NYMEX-RB.M1.")
    return text.upper()


def figure(name: str, label: str, *synonyms: str) -> Field:
    return Field(name=name, label=label, synonyms=synonyms, shape=Shape.NUMBER, understands=is_price_unit)


DATE = Field(
    name="date",
    label="Date",
    ranks=(
        ("date",),
        words("day, trade date, price date, settlement date, settle date, as of"),
        words("observation date, obs date, business date, as of date, time period"),
        ("period",),
    ),
    synonyms=("time",),
    required=True,
    shape=Shape.DATE,
)
UNITS = (
    Field(name="unit", label="Unit", synonyms=words("units, uom, unit of measure, price unit, price uom")),
    Field(name="currency", label="Currency", synonyms=words("ccy, curr")),
)
FIELDS = (
    Field(
        name="symbol",
        label="Symbol",
        synonyms=words("code, ticker, series"),
        required=True,
        parse=_symbol,
        in_titles=PRODUCT_WORDS,
    ),
    DATE,
    Field(
        name="price",
        label="Price",
        ranks=(SETTLE, ("price",), CLOSE),
        rivals=re.compile(
            r"(?!.*(prior|prev|yest|date|day\b|\bchange|chg|diff|basis|type|time|status|month|curr|ccy|unit|method|flag))"
            r".*\bsett(l|\b)",
            re.IGNORECASE,
        ),
        synonyms=words("value, obs value, rate, px, spot price"),
        required=True,
        unless="low",
        may_be_blank=True,
        shape=Shape.NUMBER,
        understands=is_price_unit,
    ),
    figure("low", "Low", "lo", "min", "low price", "px low"),
    figure("high", "High", "hi", "max", "high price", "px high"),
    figure("mean", "Mean", "mid", "midpoint"),
    figure("last", "Last", *LAST),
    figure("weighted_average", "Weighted average", "vwa", "vwap"),
    figure("differential_low", "Differential low", "diff low"),
    figure("differential_high", "Differential high", "diff high"),
    Field(name="delivery_start", label="Delivery start", shape=Shape.DATE),
    Field(name="delivery_end", label="Delivery end", shape=Shape.DATE),
    *UNITS,
)
