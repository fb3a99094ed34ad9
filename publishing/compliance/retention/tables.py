"""The tables that a certificate may name, and what dates a row of each. The database and `verify` both go by this."""

from dataclasses import dataclass
from datetime import timedelta

LEAST_YEARS = 5
CLOCK_TOLERANCE = timedelta(days=2)
"""How far a certificate's date may lie from the database's clock. Ages and holds never go by that date."""


@dataclass(frozen=True)
class Table:
    label: str
    kind: str  # the class whose period it has; blank: the least
    made: str = "r.at"  # SQL, of the row `r`; blank: it has no time of its own
    days: tuple[str, ...] = ()  # SQL: a legal hold on any of these dates keeps it
    by_market: bool = False  # if not, a hold on any market does
    parent: tuple[str, str] | None = None  # a column, and the table of the row without which it does not go
    key: str = "id"

    @property
    def name(self) -> str:
        return self.label.replace(".", "_")


def utc_day(moment: str) -> str:
    return f"({moment} AT TIME ZONE 'UTC')::date"


_RECORDED = utc_day("r.at")
_ENTERED = "(SELECT at FROM audit_entry WHERE position = r.entry_id)"
_OF_VERSION = ("version_id", "assessments.version")
_OF_INPUT = ("input_id", "log.input")
_OF_MESSAGE = ("message_id", "inbox.inboxmessage")
_OF_UPLOAD = ("upload_id", "sheets.upload")

VERSION = Table("assessments.version", "workings")  # only stripped: the row itself stays
FILE = Table("audit.archivedfile", "", made="")
WORDS = Table("audit.payload", "words", made=_ENTERED, days=(utc_day(_ENTERED),), key="entry_id")

TABLES = {
    table.label: table
    for table in (
        VERSION,
        Table("assessments.snapshot", "workings", made="", parent=_OF_VERSION),
        Table("assessments.exclusion", "workings", made="", parent=_OF_VERSION),
        Table("alerts.alert", "workings", made="", parent=_OF_VERSION),
        Table("assessments.adjustment", "workings"),
        Table("alerts.answer", "workings"),
        Table("log.input", "inputs", days=("r.day", "r.trade_date", _RECORDED), by_market=True),
        Table("log.receipt", "inputs", made="", parent=_OF_INPUT),
        Table("log.ruling", "inputs", parent=_OF_INPUT),
        Table("log.decision", "inputs", parent=("ruling_id", "log.ruling")),
        Table("attachments.attachment", "inputs", parent=_OF_INPUT),
        Table("escalations.escalation", "inputs", parent=_OF_INPUT),
        Table("escalations.finding", "inputs", parent=("escalation_id", "escalations.escalation")),
        Table("inbox.citation", "inputs", made="", parent=_OF_INPUT),
        Table("postings.batch", "postings", made="greatest(r.at, r.last)", days=(_RECORDED,)),
        Table("postings.decision", "postings", parent=("batch_id", "postings.batch")),
        Table("inbox.arrival", "messages", days=(_RECORDED,)),
        Table("inbox.inboxmessage", "messages", made="greatest(r.at, r.sent)", days=(_RECORDED, utc_day("r.sent"))),
        Table("inbox.enclosure", "messages", made="", parent=_OF_MESSAGE),
        Table("inbox.mention", "messages", made="", days=("r.day",), parent=_OF_MESSAGE),
        Table("inbox.closure", "messages", parent=_OF_MESSAGE),
        Table("archive.keywordhit", "messages", parent=_OF_MESSAGE),
        Table("archive.hitreview", "messages", parent=("hit_id", "archive.keywordhit")),
        Table("sheets.upload", "sheets", days=(_RECORDED,)),
        Table("sheets.upload_reports", "sheets", made="", parent=_OF_UPLOAD),
        Table("sheets.intake", "sheets", parent=_OF_UPLOAD),
        Table("log.backfilldecision", "sheets", parent=("intake_id", "sheets.intake")),
        Table("notes.daynote", "notes", days=("r.date", _RECORDED), by_market=True),
        Table("sources.contact", "contacts", days=("r.day", _RECORDED)),
        Table("outbox.message", "deliveries", days=(_RECORDED,)),
        Table("outbox.attempt", "deliveries", parent=("message_id", "outbox.message")),
        Table("compliance.pack", "packs", days=(_RECORDED,)),
        FILE,
        WORDS,
    )
}
SUBJECTS = {
    "input": "log.input",
    "upload": "sheets.upload",
    "pack": "compliance.pack",
    "inboxmessage": "inbox.inboxmessage",
    "arrival": "inbox.arrival",
}
"""How a trail entry names the evidence that it is about, besides the records that it stores."""
