"""The house style of PDF documents, over ReportLab."""

import io
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, LongTable, PageTemplate, Paragraph

INK, MUTED, ACCENT, LINE, SUNKEN = map(HexColor, ("#172126", "#56656c", "#0d6b78", "#dfe4e6", "#f1f4f5"))
REGULAR, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
MARGIN = 40
WIDTH = A4[0] - 2 * MARGIN

BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9.5, leading=13, textColor=INK, spaceAfter=5)
TITLE = ParagraphStyle("title", BODY, fontName=BOLD, fontSize=21, leading=25, spaceAfter=2)
LEAD = ParagraphStyle("lead", BODY, fontSize=11, textColor=MUTED, spaceAfter=8)
HEADING = ParagraphStyle("heading", BODY, fontName=BOLD, fontSize=12, textColor=ACCENT, spaceBefore=14)
STRONG = ParagraphStyle("strong", BODY, fontName=BOLD, spaceAfter=1)
SMALL = ParagraphStyle("small", BODY, fontSize=7.5, leading=10, textColor=MUTED, spaceBefore=6)
CELL = ParagraphStyle("cell", BODY, fontSize=8, leading=9.6, spaceAfter=0)


def text(words: str, style: ParagraphStyle = BODY) -> Paragraph:
    """ReportLab reads a paragraph as markup, so every one is made here."""
    _load_fonts()
    return Paragraph(escape(words).replace("\n", "<br/>"), style)


def link(words: str, address: str, style: ParagraphStyle = BODY) -> Paragraph:
    _load_fonts()
    return Paragraph(f'<a href={quoteattr(address)} color="#{ACCENT.hexval()[2:]}">{escape(words)}</a>', style)


def prose(words: str) -> list[Flowable]:
    return [text(each.strip()) for each in words.replace("\r\n", "\n").split("\n\n") if each.strip()]


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[Any]],
    widths: Sequence[float],
    *,
    figures: Sequence[int] = (),
    more: Sequence[Any] = (),
) -> LongTable:
    """`widths` are shares. The columns `figures` are set to the right. A cell that is a string is never markup."""
    style: list[Any] = [
        ("FONT", (0, 0), (-1, -1), REGULAR, 8, 9.6),
        ("FONT", (0, 0), (-1, 0), BOLD, 7.5, 9),
        ("TEXTCOLOR", (0, 0), (-1, -1), INK),
        ("TEXTCOLOR", (0, 0), (-1, 0), MUTED),
        ("BACKGROUND", (0, 0), (-1, 0), SUNKEN),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *(("ALIGN", (column, 0), (column, -1), "RIGHT") for column in figures),
        *((side, (0, 0), (-1, -1), 3) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *((side, (0, 0), (-1, -1), 2) for side in ("TOPPADDING", "BOTTOMPADDING")),
        ("LINEBELOW", (0, -1), (-1, -1), 0.4, LINE),
        *(more or [("LINEBELOW", (0, 1), (-1, -1), 0.4, LINE)]),
    ]
    cells = [list(row) for row in (header, *rows)]
    return LongTable(cells, [WIDTH * each / sum(widths) for each in widths], style=style, repeatRows=1)


def document(story: list[Flowable], *, title: str, agency: str, logo: bytes) -> bytes:
    picture = ImageReader(io.BytesIO(logo)) if logo else None

    def dress(canvas: Canvas, _: object) -> None:
        top, right = A4[1] - MARGIN, A4[0] - MARGIN
        canvas.setFillColor(ACCENT)
        canvas.setFont(BOLD, 13)
        canvas.drawString(MARGIN, top - 8, agency)
        if picture:
            canvas.drawImage(picture, right - 120, top - 12, 120, 26, "auto", preserveAspectRatio=True, anchor="e")
        canvas.setStrokeColor(ACCENT)
        canvas.line(MARGIN, top - 17, right, top - 17)
        canvas.setFillColor(MUTED)
        canvas.setFont(REGULAR, 7.5)
        canvas.drawString(MARGIN, 26, title)
        canvas.drawRightString(right, 26, f"Page {canvas.getPageNumber()}")

    _load_fonts()
    frame = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN - 28, 0, 0, 0, 0)
    pages = [PageTemplate(frames=[frame], onPage=dress)]
    options: dict[str, Any] = {"title": title, "author": agency, "creator": "Spotdesk", "initialFontName": REGULAR}
    BaseDocTemplate(target := io.BytesIO(), pagesize=A4, pageTemplates=pages, **options).build(story)
    return target.getvalue()


@cache
def _load_fonts() -> None:
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, str(files("font_source_sans_pro") / "files" / f"{name}.ttf")))
