"""The report as a PDF."""

import hashlib
from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, PageBreak, Spacer

from assessor.audit import trail
from assessor.web import pdf
from assessor.web.templatetags.desk import day, moment
from publishing.compliance.assurance.counting import Count
from publishing.compliance.assurance.report import AssuranceReport, Section
from publishing.subscribers.models import Agency

_ROOM = 200  # points that a heading needs below it
_LABEL = ParagraphStyle("label", pdf.STRONG, spaceBefore=5, keepWithNext=True)
_NOTE = ParagraphStyle("note", pdf.CELL, textColor=pdf.MUTED, fontSize=7.5)
_ASIDE = ParagraphStyle("aside", pdf.BODY, textColor=pdf.MUTED, fontSize=8.5, spaceAfter=3)
_INSET = ParagraphStyle("inset", pdf.CELL, leftIndent=12)


def download(report: AssuranceReport, site: str) -> HttpResponse:
    """The trail takes the file's digest, so that a copy can later be told from an altered one."""
    content, scope = render(report, site), report.scope
    summary = f"Downloaded the assurance report for {report.period}, with SHA-256 {hashlib.sha256(content).hexdigest()}"
    trail.witness("assurance.exported", summary, by=scope.user)
    headers = {"Content-Disposition": content_disposition_header(True, f"assurance-{scope.first}-{scope.last}.pdf")}
    return HttpResponse(content, content_type="application/pdf", headers=headers)


def render(report: AssuranceReport, site: str) -> bytes:
    """`site` is the desk's address, which the links lead to."""
    story = [*_cover(report), PageBreak()]
    for section in report.sections:
        parts = list(_section(section, site))
        story += [KeepTogether(parts)] if _is_short(section) else [CondPageBreak(_ROOM), *parts]
    story += [*_rights(report, site), *_samples(report, site)]
    title = f"Assurance report, {report.period}. It certifies nothing."
    return pdf.document(story, title=title, agency=report.agency, logo=bytes(Agency.current().logo))


def _cell(words: object) -> Flowable:
    return pdf.text(str(words), pdf.CELL)


def _heading(words: str) -> Iterator[Flowable]:
    yield from (CondPageBreak(_ROOM), pdf.text(words, pdf.HEADING))


def _cover(report: AssuranceReport) -> Iterator[Flowable]:
    yield pdf.text("Assurance report", pdf.TITLE)
    yield pdf.text(report.period + (". The period has not ended." if report.is_unfinished else ""), pdf.LEAD)
    yield pdf.text(report.disclaimer, pdf.STRONG)
    yield Spacer(0, 6)
    made = (
        f"Made for {report.scope.user.username} on {moment(report.made_at)}, at trail entry {report.trail_position:,}."
    )
    yield from pdf.prose(f"{made} {report.how_counted}")
    yield pdf.text("Summary", pdf.HEADING)
    rows = [
        (
            each.paragraph.cited,
            each.paragraph.title,
            each.paragraph.principle,
            "not tested" if each.exception_count is None else f"{each.exception_count:,}",
            "",
            each.stated,
        )
        for each in report.sections
    ]
    header = ["Annex II", "Subject", "IOSCO", "Exceptions", "", "Agency's statement"]
    yield pdf.table(header, rows, [9, 40, 17, 12, 4, 18], figures=[3])
    yield pdf.text(report.numbering, pdf.SMALL)


def _is_short(section: Section) -> bool:
    """Short enough to move whole to the next page without leaving most of this one empty."""
    return len(section.counts) + (section.exception_count or 0) <= 8


def _section(section: Section, site: str) -> Iterator[Flowable]:
    paragraph = section.paragraph
    yield pdf.text(f"{paragraph.cited} {paragraph.title}", pdf.HEADING)
    yield pdf.text(f"Annex II, paragraph {paragraph.cited}. IOSCO {paragraph.principle}", _ASIDE)
    yield from (pdf.text("Duty", _LABEL), pdf.text(paragraph.duty))
    yield from (pdf.text("Control", _LABEL), pdf.text(paragraph.control))
    if section.counts:
        yield from (_counts(section.counts, site), Spacer(0, 3))
    if section.statements or paragraph.left_to_agency:
        yield pdf.text("The agency's statement", _LABEL)
    for each in section.statements:
        yield from pdf.prose(each.text or "Withdrawn.")
        signed = f"Holds from {day(each.since)}. Version {each.version}, by {each.by.username} on {moment(each.at)}."
        yield pdf.text(f"{signed} Seal {each.seal[:16]}.", _ASIDE)
    if section.stated == "missing":
        yield pdf.text(f"Missing. It should cover {paragraph.left_to_agency}")


def _counts(counts: list[Count], site: str) -> Flowable:
    rows: list[list[Any]] = []
    rules: list[Any] = []
    for count in counts:
        rules.append(("LINEABOVE", (0, len(rows) + 1), (-1, len(rows) + 1), 0.4, pdf.LINE))
        what = [pdf.link(count.label, site + count.url, pdf.CELL), pdf.text(count.breakdown, _NOTE)]
        exceptions = f"{count.exception_count:,}" if count.exception else ""
        rows.append([what, f"{count.count:,}", "", _cell(count.exception), exceptions])
        listed = [pdf.link(f"{day(each.date)}: {each.text}", site + each.url, _INSET) for each in count.exceptions]
        if count.unlisted:
            listed.append(pdf.text(f"And {count.unlisted:,} more. A shorter period lists them.", _INSET))
        for line in listed:
            rows.append([line, "", "", "", ""])
            rules.append(("SPAN", (0, len(rows)), (-1, len(rows))))
    header = ["What the records show", "Instances", "", "What makes an exception", "Exceptions"]
    return pdf.table(header, rows, [48, 9, 2, 31, 10], figures=[1, 4], more=rules)


def _rights(report: AssuranceReport, site: str) -> Iterator[Flowable]:
    yield from _heading("Who had which rights")
    rows = [
        (
            pdf.link(f"{each.name} ({each.username})", site + each.url, pdf.CELL),
            _cell(each.what),
            day(each.first) if each.first else "the start",
            day(each.last) if each.last else "no end",
            _cell(each.given_by),
        )
        for each in report.rights
    ]
    header = ["Person", "Right", "From", "To", "Given by"]
    yield pdf.table(header, rows, [20, 49, 10.5, 10.5, 10]) if rows else pdf.text("Nobody had any.")


def _samples(report: AssuranceReport, site: str) -> Iterator[Flowable]:
    yield from _heading("Sample of whole assessments")
    yield pdf.text(report.how_drawn if report.samples else "No sample has been drawn from this period.")
    for sample in report.samples:
        pack = sample.pack
        yield from (CondPageBreak(90), pdf.text(f"Evidence pack {pack.pk}", pdf.STRONG))
        yield pdf.text(f"{pack.described} Drawn by {pack.by.username} on {moment(pack.at)}.")
        if sample.url:
            yield pdf.link(f"The pack, with SHA-256 {sample.sha256}", site + sample.url, _ASIDE)
        else:
            yield pdf.text(pack.problem or "The pack is still being made.", _ASIDE)
        rows = [
            (
                pdf.link(each.market, site + each.url, pdf.CELL),
                day(each.date),
                each.edition,
                _cell(each.submitted_by or "the system"),
                _cell(each.approved_by),
                f"{each.prices:,}",
                f"{each.corrections:,}",
            )
            for each in sample.assessments
        ]
        header = ["Market", "Date", "Edition", "Submitted by", "Approved by", "Prices", "Corrections"]
        yield from (pdf.table(header, rows, [30, 12, 9, 16, 16, 7, 10], figures=[5, 6]), Spacer(0, 10))
