"""Showing where a text holds some terms."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from deals.messages.archive.terms import Term
from deals.messages.models import InboxMessage

EXCERPT, LEAD_IN = 400, 80  # characters


def spans(text: str, terms: Iterable[Term]) -> list[tuple[int, int]]:
    """In order, and joined where they overlap."""
    found: list[tuple[int, int]] = []
    for start, end in sorted(match.span() for term in terms for match in term.regex.finditer(text)):
        if found and start <= found[-1][1]:
            found[-1] = (found[-1][0], max(end, found[-1][1]))
        else:
            found.append((start, end))
    return found


def _html(text: str, marks: Iterable[tuple[int, int]], start: int, stop: int) -> SafeString:
    parts = ["…" if start else ""]
    for first, last in marks:
        if first < stop:
            parts.append(format_html("{}<mark>{}</mark>", text[start:first], text[first:last]))
            start = last
    return SafeString("".join([*parts, escape(text[start:stop]), "…" if max(start, stop) < len(text) else ""]))


@dataclass(frozen=True)
class Marked:
    message: InboxMessage
    terms: list[Term]

    @property
    def marks(self) -> list[tuple[int, int]]:
        return spans(self.message.text, self.terms)

    @property
    def excerpt(self) -> SafeString:
        """A long text is shown from just before its first match."""
        text, marks = self.message.text, self.marks
        start = max(marks[0][0] - LEAD_IN, 0) if marks and marks[0][1] > EXCERPT else 0
        return _html(text, marks, start, start + EXCERPT)

    @property
    def text(self) -> SafeString:
        return self._whole(self.message.text)

    @property
    def heading(self) -> SafeString:
        return self._whole(self.message.subject or self.message.conversation)

    @property
    def sender(self) -> SafeString:
        return self._whole(" · ".join(dict.fromkeys(filter(None, (self.message.sender_name, self.message.sender)))))

    def _whole(self, text: str) -> SafeString:
        return _html(text, spans(text, self.terms), 0, len(text))
