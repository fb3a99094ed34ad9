"""The daily report as a PDF."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.conf import settings
from reportlab.platypus import CondPageBreak, Flowable

from assessor.engine.facts import CLOSE
from assessor.engine.wording import counted
from assessor.web import pdf
from assessor.web.templatetags.desk import clock, day, figure, moment, signed
from publishing.subscribers.models import Agency
from publishing.subscribers.reports.content import Daily, Line, Section

_ROOM_FOR_A_HEADING = 80


def render(daily: Daily, *, title: str, number: int, at: datetime) -> bytes:
    agency = Agency.current()
    story = [*_opening(daily, number, at), *_prices(daily), *_deals(daily), *_news(daily)]
    if agency.small_print:
        story.append(pdf.text(agency.small_print, pdf.SMALL))
    return pdf.document(story, title=title, agency=agency.name, logo=bytes(agency.logo))


def _heading(words: str) -> list[Flowable]:
    return [CondPageBreak(_ROOM_FOR_A_HEADING), pdf.text(words, pdf.HEADING)]


def _opening(daily: Daily, number: int, at: datetime) -> Iterator[Flowable]:
    edition = "" if daily.edition == CLOSE else f" · {daily.edition} edition"
    yield pdf.text(daily.report.name, pdf.TITLE)
    yield pdf.text(f"{daily.date:%A} {day(daily.date)}{edition} · issued {moment(at, daily.report.tz)}", pdf.LEAD)
    if settings.DEMO:
        yield pdf.text("Demo desk. Every deal and price here is invented.", pdf.STRONG)
    if number > 1:
        yield pdf.text(f"Issue {number}. It replaces the earlier ones of this date.", pdf.STRONG)
    if daily.to_come:
        yield pdf.text(f"Not yet released: {counted(daily.to_come, 'market')}.", pdf.STRONG)
    if daily.commentary:
        yield from _heading("Commentary")
        yield from pdf.prose(daily.commentary)


def _prices(daily: Daily) -> Iterator[Flowable]:
    for section in daily.sections:
        yield from _heading(section.name)
        yield (_posted_table if section.is_posted else _table)(section, daily)
    if daily.left_out:
        yield pdf.text(f"The workbook and the CSV file have {counted(daily.left_out, 'more price')}.", pdf.STRONG)
    yield pdf.text(daily.key, pdf.SMALL)


def _table(section: Section, daily: Daily) -> Flowable:
    months = [f"{daily.date:%b} to date", *(f"{month:%b %Y}" for month in daily.months[1:])]
    rows: list[list[Any]] = []
    rules = [("FONT", (5, 1), (5, -1), pdf.BOLD, 8, 9.6), ("TEXTCOLOR", (2, 1), (2, -1), pdf.MUTED)]
    lines, above = [], None
    for place, line in enumerate(section.lines, 1):
        begins, above = line.market != above, line.market
        name = pdf.text(line.market.name if begins else "", pdf.CELL)
        averages = ["*" * each.is_partial + figure(each.value) if each else "" for each in line.averages]
        rows.append([name, _fitted(line.price.period), line.price.unit, *_figures(line), *averages, line.marks])
        if begins:
            lines.append(("LINEABOVE", (0, place), (-1, place), 0.4, pdf.LINE))
    _line_up_points(rows, figures := range(3, 7 + len(months)))
    header = ["Market", "Period", "Unit", "Low", "High", "Mean", "Change", *months, ""]
    widths = [124, 43, 40, 43, 43, 43, 38, 51, 44, 44, 20]
    return pdf.table(header, rows, widths, figures=figures, more=[*rules, *lines])


def _posted_table(section: Section, daily: Daily) -> Flowable:
    """A freeze has its measures where a spot market has months."""
    rows: list[list[Any]] = [
        [
            pdf.text(daily.titles[line.price.period], pdf.CELL),
            line.price.unit,
            *_figures(line),
            *(figure(line.price.measures.get(name)) if line.price.measures else "" for name, _ in section.measures),
            line.marks,
        ]
        for line in section.lines
    ]
    labels = [label for _, label in section.measures]
    _line_up_points(rows, figures := range(2, 6 + len(labels)))
    header = ["Price", "Unit", "Low", "High", "Mean", "Change", *labels, ""]
    widths = [*(36, 33, 33, 33, 33), *(max(31, 6 + 4 * len(label)) for label in labels), 10]
    rules = [
        ("FONT", (4, 1), (4, -1), pdf.BOLD, 8, 9.6),
        ("TEXTCOLOR", (1, 1), (1, -1), pdf.MUTED),
        ("LINEBELOW", (0, 1), (-1, -1), 0.4, pdf.LINE),
    ]
    return pdf.table(header, rows, [max(pdf.WIDTH - sum(widths), 100), *widths], figures=figures, more=rules)


def _line_up_points(rows: list[list[Any]], columns: range) -> None:
    """With spaces as wide as a digit, since a zero would claim a place that was not published."""
    for column in columns:
        places = [len(row[column].partition(".")[2]) for row in rows]
        most = max(places)
        for row, own in zip(rows, places, strict=True):
            row[column] += "\N{FIGURE SPACE}" * (most - own) if own else ""


def _fitted(period: str) -> Flowable | str:
    return pdf.text(period.replace("-", " "), pdf.CELL) if len(period) > 7 else period


def _figures(line: Line) -> list[str]:
    price = line.price
    if price.mean is None:
        return ["", "", "withdrawn", ""]
    return [figure(price.low), figure(price.high), figure(price.mean), signed(line.change)]


def _deals(daily: Daily) -> Iterator[Flowable]:
    if not daily.deals:
        return
    rows = [
        [
            pdf.text(deal.market.name, pdf.CELL),
            deal.period,
            clock(deal.time, daily.report.tz),
            signed(deal.price) if deal.over else figure(deal.price),
            pdf.text(deal.quoted, pdf.CELL),
            f"{figure(deal.volume)} {deal.volume_unit}" if deal.volume else "",
        ]
        for deal in daily.deals
    ]
    header = ["Market", "Period", f"Time, {daily.deals[0].time.astimezone(daily.report.tz):%Z}", "Price", "", "Volume"]
    yield from _heading("Deals")
    yield pdf.table(header, rows, [170, 60, 45, 50, 130, 65], figures=(2, 3, 5))


def _news(daily: Daily) -> Iterator[Flowable]:
    if daily.corrections:
        rows = [
            [
                pdf.text(new.symbol, pdf.CELL),
                day(new.date),
                old.range_text,
                new.range_text if new.mean is not None else "withdrawn",
                new.unit,
            ]
            for old, new in daily.corrections
        ]
        yield from _heading("Corrections")
        yield pdf.table(["Symbol", "Date", "Was", "Is", "Unit"], rows, [190, 60, 105, 105, 55], figures=range(2, 4))
    if daily.notices:
        yield from _heading("Notices")
    for notice in daily.notices:
        yield pdf.text(notice.title, pdf.STRONG)
        yield from pdf.prose(notice.body)
