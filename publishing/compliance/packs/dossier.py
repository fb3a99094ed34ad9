"""The pack in words, as a PDF."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from reportlab.platypus import CondPageBreak, Flowable, PageBreak

from assessor.audit.models import ArchivedFile
from assessor.engine.describe import describe
from assessor.markets.models import MethodologyDecision, MethodologyVersion
from assessor.web import pdf
from assessor.web.templatetags.desk import day, figure, moment
from deals.log.attachments.models import Attachment
from deals.log.models import Decision, Input, Ruling
from deals.messages.models import Citation, InboxMessage
from publishing.assessments.alerts.models import Alert, Answer
from publishing.assessments.evidence import Working
from publishing.assessments.models import Approval, Version
from publishing.compliance.packs import signers
from publishing.compliance.packs.contents import Contents, original_name
from publishing.releases.corrections.models import Correction, Item
from publishing.releases.models import Price, Publication, Release

MOST_ROWS = 300  # of a table; the records have the rest
WITHHELD = "(withheld)"
_HOW_TO_CHECK = (
    "This dossier is for reading. The files beside it are the evidence, and “spotdesk verify PACK.zip” checks them "
    "and recomputes each price with no access to the agency's server. Times are in UTC unless a zone is named."
)


def render(pack: Contents, logo: bytes) -> bytes:
    about = pack.about
    story = list(_cover(pack))
    for version in (pack.versions[pk] for pk in about["versions"]):
        story += [PageBreak(), *_version(pack, version)]
    for methodology in pack.of(MethodologyVersion).values():
        story += [PageBreak(), *_methodology(pack, methodology)]
    return pdf.document(story, title=f"Evidence pack {about['number']}", agency=about["agency"], logo=logo)


def _table(
    title: str, header: Sequence[str], rows: Sequence[Sequence[object]], widths: Sequence[int]
) -> Iterator[Flowable]:
    if rows:
        yield from (CondPageBreak(80), pdf.text(title, pdf.HEADING))
        yield pdf.table(
            header, [[pdf.text(str(it)[:2000], pdf.CELL) for it in row] for row in rows[:MOST_ROWS]], widths
        )
    if rows[MOST_ROWS:]:
        yield pdf.text(f"And {len(rows) - MOST_ROWS:,} more, in the records.", pdf.SMALL)


def _cover(pack: Contents) -> Iterator[Flowable]:
    about = pack.about
    yield pdf.text(f"Evidence pack {about['number']}", pdf.TITLE)
    yield pdf.text(f"Made {moment(datetime.fromisoformat(about['made_at']))}", pdf.LEAD)
    yield from pdf.prose(f"{about['described']}\n\n{_HOW_TO_CHECK}")
    if about["masked"]:
        yield pdf.text("Names are masked, and all that people typed or uploaded is withheld.", pdf.STRONG)
    prices = [pack.of(Price)[pk] for pk in about["prices"]]
    rows = [
        (it.symbol, day(it.date), it.edition, it.range_text, it.unit, f"{it.revision}, {it.status}") for it in prices
    ]
    yield from _table(
        "Prices", ["Symbol", "Date", "Edition", "Price", "Unit", "Revision"], rows, [30, 13, 9, 24, 10, 14]
    )


def _version(pack: Contents, version: Version) -> Iterator[Flowable]:
    chosen, assessment = set(pack.about["prices"]), version.assessment
    yield pdf.text(assessment.market.name, pdf.TITLE)
    yield pdf.text(f"{assessment} · version {version.number}", pdf.LEAD)
    results = sorted(
        pack.results(version), key=lambda it: getattr(pack.one(Price, "result_id", it.pk), "pk", 0) not in chosen
    )
    rows = [(it.symbol, f"{it.range_text} {it.unit}", it.basis, it.statement) for it in results]
    yield from _table("Result", ["Symbol", "Price", "Basis", "Statement"], rows, [20, 18, 9, 53])
    yield from _table("Signing", ["Step", "By", "When"], list(_steps(pack, version)), [50, 25, 25])
    if warning := signers.warning(pack, version.pk):
        yield pdf.text(f"One person may be behind this price. {warning}", pdf.STRONG)
    changes = list(signers.rows(pack, version.pk))
    yield from _table("Recent changes to the signers' access", ["Account", "Change", "When"], changes, [20, 55, 25])
    if certificate := pack.certificate(version):
        yield pdf.text(f"Its evidence was disposed of on {day(certificate.at)}, under {certificate}.", pdf.STRONG)
    if working := pack.working(version):
        yield from _working(pack, working)
    answers = {each.key: each for each in pack.having(Answer, "assessment_id", assessment.pk)}
    alerts = [
        (
            it.kind,
            it.text or WITHHELD,
            _said(pack, answer, answer.text) if (answer := answers.get(it.key)) else "",
        )
        for it in pack.having(Alert, "version_id", version.pk)
    ]
    yield from _table("Alerts", ["Kind", "Alert", "Answer"], alerts, [16, 44, 40])


def _steps(pack: Contents, version: Version) -> Iterator[tuple[str, str, str]]:
    if item := pack.one(Item, "version_id", version.pk):
        asked = pack.of(Correction)[item.correction_id]
        step = f"Correction requested ({asked.category}): {asked.reason or WITHHELD}"
        yield step, _who(pack, asked), moment(asked.at)
    yield "Had a hand in it", ", ".join(pack.name("people", pk, version.at) for pk in version.contributors), ""
    working = pack.working(version)
    for hand, deed in working.deeds if working else ():
        yield f"Alone, {deed}", pack.name("people", hand.by, hand.at), moment(hand.at)
    yield "Submitted", _who(pack, version.submission), moment(version.submission.at)
    for approval in pack.having(Approval, "version_id", version.pk):
        yield "Approved", _who(pack, approval), moment(approval.at)
        for publication in pack.having(Publication, "approval_id", approval.pk):
            release = pack.of(Release)[publication.release_id]
            yield "Released", _who(pack, release), moment(release.at)


def _working(pack: Contents, working: Working) -> Iterator[Flowable]:
    evidence, outcome = working.evidence, working.outcome
    steps = [(it.period, "\n".join(it.explanation)) for it in outcome.results if it.explanation]
    yield from _table(f"Working, by {evidence.methodology}", ["Period", "Steps"], steps, [12, 88])
    inputs = []
    for treatment in outcome.treatments:
        row = working.standings[treatment.input].input
        parties = " from ".join(pack.name("companies", pk, row.at) for pk in (row.buyer_id, row.seller_id) if pk)
        source = pack.name("sources", row.source_id, row.at)
        fate = f"{treatment.fate} ({treatment.rule})" if treatment.rule else treatment.fate
        terms = f"{figure(row.price)}" + (f" for {figure(row.volume)} {row.unit}" if row.volume else "")
        when = moment(row.time, evidence.methodology.rules.tz)
        inputs.append((row, when, terms, parties, source, f"{fate}. {treatment.detail}"))
    yield from _table(
        "Inputs", ["Input", "Time", "Price", "Parties", "Source", "Treatment"], inputs, [13, 14, 15, 19, 13, 26]
    )
    yield from _table(
        "Judgement and evidence", ["On", "What", "Decision"], list(_judgements(pack, working)), [16, 50, 34]
    )
    messages = list(_messages(pack, working))
    yield from _table("Messages", ["Input", "From", "Arrived", "Logged", "Text"], messages, [13, 17, 14, 14, 42])
    read = [(it.symbol, day(it.date), figure(it.low), figure(it.high)) for it in outcome.read]
    yield from _table("Prices read", ["Symbol", "Date", "Low", "High"], read, [40, 20, 20, 20])
    if account := outcome.account:
        title = f"Postings: {account.used:,} used, {account.outranked:,} outranked, {account.excluded:,} excluded"
        findings = [(it.concern, it.period, it.detail) for it in account.findings] or [("No exceptions", "", "")]
        yield from _table(title, ["Concern", "Of", "Detail"], findings, [20, 30, 50])


def _judgements(pack: Contents, working: Working) -> Iterator[tuple[object, str, str]]:
    for each in working.evidence.adjustments:
        yield (
            each.period or "The price",
            f"Adjusted for {each.get_reason_display()}. {_said(pack, each, each.note)}",
            "",
        )
    for row in (standing.input for standing in working.evidence.inputs):
        for later in (it for it in pack.having(Input, "first_id", row.key) if it.revision <= row.revision):
            yield row, f"{later.change.capitalize()}. {_said(pack, later, later.reason)}", ""
        for ruling in pack.having(Ruling, "input_id", row.key):
            decision = pack.one(Decision, "ruling_id", ruling.pk)
            decided = decision and f"{'Upheld' if decision.upheld else 'Rejected'} by {_who(pack, decision)}"
            yield (
                row,
                f"{ruling.get_kind_display().capitalize()}. {_said(pack, ruling, ruling.note)}",
                decided or "",
            )
        for attached in pack.having(Attachment, "input_id", row.key):
            file = pack.of(ArchivedFile)[attached.file_id]
            yield row, f"Attached: {original_name(file) if file.name else WITHHELD}", ""


def _messages(pack: Contents, working: Working) -> Iterator[tuple[object, ...]]:
    for row in (standing.input for standing in working.evidence.inputs):
        for citation in pack.having(Citation, "input_id", row.key):
            message = pack.of(InboxMessage)[citation.message_id]
            sender = pack.name("sources", message.source_id, message.at) or message.sender_name or message.sender
            text = WITHHELD if pack.about["masked"] else message.text
            logged = "Corroborates it" if citation.corroborates else moment(pack.of(Input)[row.key].at)
            yield row, sender, moment(message.at), logged, text


def _who(pack: Contents, record: Any) -> str:
    return pack.name("people", record.by_id, record.at)


def _said(pack: Contents, record: Any, words: str) -> str:
    return f"{_who(pack, record)}: {words or (WITHHELD if pack.about['masked'] else 'no note')}"


def _methodology(pack: Contents, version: MethodologyVersion) -> Iterator[Flowable]:
    yield pdf.text(version.rules.name, pdf.TITLE)
    for decision in pack.having(MethodologyDecision, "version_id", version.pk):
        who = f"Proposed by {_who(pack, version)}, approved by {_who(pack, decision)}"
        yield pdf.text(f"Methodology version {version.number}. {who} on {day(decision.at)}.", pdf.LEAD)
    for section in describe(version.rules):
        yield from _table(section.title, ["", ""], section.rows, [25, 75])
