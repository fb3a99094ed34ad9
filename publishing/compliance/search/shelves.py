"""The kinds of record that the search covers, and how each is found and shown."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db.models import QuerySet
from django.db.models.functions import TruncDate
from django.urls import reverse

from assessor.audit.models import Entry
from assessor.markets.rulebook import MarketDay
from deals.log.attachments.models import Attachment
from deals.log.models import Input, Ruling
from deals.messages.models import InboxMessage
from publishing.assessments.models import Adjustment, Exclusion
from publishing.assessments.notes.models import DayNote
from publishing.compliance.trail.wording import Told
from publishing.releases.corrections.models import Correction

_PARTIES = ("source__name", "buyer__name", "seller__name")


@dataclass(frozen=True)
class Hit:
    kind: str
    at: datetime
    market: str
    date: date | None
    person: str
    source: str
    text: str
    url: str


@dataclass(frozen=True, kw_only=True)
class Shelf:
    """The fields are paths from the row. One that is blank does not apply, and a search by it passes the shelf over."""

    label: str
    rows: QuerySet[Any]
    words: tuple[str, ...]
    text: Callable[[Any], str]
    url: Callable[[Any], str]
    market: str
    day: str
    source: str = ""
    people: tuple[str, ...] = ("by",)
    at: str = "at"


def _input_text(row: Input) -> str:
    volume = f" for {row.volume:f}" if row.volume else ""
    parties = " from ".join(str(each) for each in (row.buyer, row.seller) if each)
    return ". ".join(filter(None, [f"{row.change.capitalize()} {row} at {row.price:f}{volume}", parties, row.reason]))


def _of_input(row: Any) -> str:
    return reverse("input", args=[row.input.key])


def _through(path: str, **fields: Any) -> dict[str, Any]:
    return {"market": f"{path}__market", "day": f"{path}__day", "source": f"{path}__source", "url": _of_input} | fields


SHELVES = {
    "inputs": Shelf(
        label="Input",
        rows=Input.objects.select_related("buyer", "seller"),
        words=("reference", "reason", "price", *_PARTIES),
        text=_input_text,
        url=lambda row: reverse("input", args=[row.key]),
        market="market",
        day="day",
        source="source",
    ),
    "exclusions": Shelf(
        label="Exclusion",
        rows=Exclusion.objects.filter(version__approval__isnull=False),
        words=("rule", "detail", "input__reference", *(f"input__{each}" for each in _PARTIES)),
        text=lambda row: f"{str(row.input).capitalize()}, {row.rule}: {row.detail}",
        **_through("input", people=("version__approval__by",), at="version__at"),
    ),
    "rulings": Shelf(
        label="Ruling",
        rows=Ruling.objects.all(),
        words=("reason", "note", "decision__note", "input__reference", *(f"input__{each}" for each in _PARTIES)),
        text=lambda row: f"{row.get_kind_display().capitalize()} of {row.input}: {row.note}",
        **_through("input", people=("by", "decision__by")),
    ),
    "adjustments": Shelf(
        label="Adjustment",
        rows=Adjustment.objects.exclude(reason=""),
        words=("reason", "note"),
        text=lambda row: f"For {row.get_reason_display()}: {row.note}",
        url=lambda row: row.assessment.day.url,
        market="assessment__market",
        day="assessment__date",
    ),
    "corrections": Shelf(
        label="Correction",
        rows=Correction.objects.all(),
        words=("category", "reason", "public_note", "described", "outcome__reason"),
        text=lambda row: f"{row.category.capitalize()}, {row.state}: {row.reason}",
        url=lambda row: row.url,
        market="assessment__market",
        day="assessment__date",
        people=("by", "outcome__by"),
    ),
    "attachments": Shelf(
        label="Attachment",
        rows=Attachment.objects.select_related("file"),
        words=("extract", "file__name"),
        text=lambda row: f"{row.file.name}, on {row.input}: {row.extract[:2000]}",
        **_through("input"),
    ),
    "messages": Shelf(
        label="Message",
        rows=InboxMessage.objects.annotate(day=TruncDate("sent")),
        words=(),  # the archive's index finds them
        text=lambda row: ": ".join(filter(None, [row.sender_name or row.sender, row.subject, row.text])),
        url=lambda row: row.url,
        market="market",
        day="day",
        source="source",
        people=("editor",),
    ),
    "notes": Shelf(
        label="Note",
        rows=DayNote.objects.all(),
        words=("text",),
        text=lambda row: row.text,
        url=lambda row: MarketDay(row.market, row.date).url,
        market="market",
        day="date",
    ),
    "trail": Shelf(
        label="Trail",
        rows=Entry.objects.exclude(action="evidence.searched").select_related("payload").defer("records"),
        words=tuple(f"payload__{part}" for part in ("summary", "why", "before", "after")),
        text=lambda row: ". ".join(filter(None, [Told(row).payload.summary, Told(row).payload.why])),
        url=lambda row: f"{reverse('trail')}?action={row.action}&from={row.at.date()}&to={row.at.date()}",
        market="",
        day="",
        people=("actor",),
    ),
}
