"""The daily report as a workbook."""

import io
from decimal import Decimal

from assessor.tables.writers import Value, Worksheet, write_workbook
from publishing.subscribers.feeds.export import COLUMNS
from publishing.subscribers.reports.content import Daily, Line

_PLAIN = tuple(name for name in COLUMNS if name not in ("symbol", "substitute", "measures"))


def render(daily: Daily) -> bytes:
    measures = sorted({name for line in daily.lines for name in line.price.measures})
    months = ["month_to_date", *(f"{month:%Y-%m}" for month in daily.months[1:])]
    header = ["section", "market", "symbol", *_PLAIN, *measures, "change", "marks", *months, "partial_months"]
    deals = (
        (each.market.code, each.period, each.time, each.price, each.quoted, each.volume, each.volume_unit)
        for each in daily.deals
    )
    corrections = (
        (new.symbol, new.date, new.revision, new.status, old.low, old.high, old.mean, new.low, new.high, new.mean)
        for old, new in daily.corrections
    )
    notes = [("Commentary", daily.commentary)] * bool(daily.commentary) + [(it.title, it.body) for it in daily.notices]
    sheets = [
        Worksheet("Prices", header, (_row(line, measures, months) for line in daily.lines)),
        Worksheet("Deals", ["market", "period", "time", "price", "quoted", "volume", "volume_unit"], deals),
        Worksheet(
            "Corrections",
            ["symbol", "date", "revision", "status", "old_low", "old_high", "old_mean", "low", "high", "mean"],
            corrections,
        ),
        Worksheet("Commentary and notices", ["title", "text"], notes),
    ]
    write_workbook(target := io.BytesIO(), sheets)
    return target.getvalue()


def _row(line: Line, measures: list[str], months: list[str]) -> list[Value]:
    price = line.price
    return [
        *(line.market.section, line.market.name, price.symbol),
        *(getattr(price, name) for name in _PLAIN),
        *(Decimal(price.measures[name]) if name in price.measures else None for name in measures),
        *(line.change, line.marks),
        *(each.value if each else None for each in line.averages),
        " ".join(month for month, each in zip(months, line.averages, strict=True) if each and each.is_partial),
    ]
