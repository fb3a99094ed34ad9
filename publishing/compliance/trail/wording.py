"""An entry as a person reads it."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from assessor.audit.models import Entry, Payload
from assessor.web.templatetags.desk import moment

THE_SYSTEM = "The system"
SHOWN_AT_FIRST, MOST_SHOWN = 4, 60

_DIGEST = re.compile("[0-9a-f]{64}")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT[\d:.]+\+00:00")


@dataclass(frozen=True)
class Change:
    name: str
    before: str
    after: str


@dataclass(frozen=True)
class Told:
    entry: Entry

    @property
    def payload(self) -> Payload:
        """An entry outlives its words."""
        lost = Payload(summary="Its words are no longer on record.", before={}, after={})
        return getattr(self.entry, "payload", lost)

    @property
    def who(self) -> str:
        return str(self.entry.actor or THE_SYSTEM)

    @cached_property
    def changes(self) -> list[Change]:
        """Without what stayed the same, and without digests, which the export keeps."""
        before, after = self.payload.before, self.payload.after
        return [
            Change(_label(name), in_words(before.get(name)), in_words(after.get(name)) or "none")
            for name in before | after
            if in_words(before.get(name)) != in_words(after.get(name)) and not _DIGEST.fullmatch(str(after.get(name)))
        ]

    @property
    def first_changes(self) -> list[Change]:
        return self.changes if len(self.changes) <= SHOWN_AT_FIRST else []

    @property
    def folded_changes(self) -> list[Change]:
        return [] if self.first_changes else self.changes[:MOST_SHOWN]

    @property
    def changes_left_out(self) -> int:
        return max(len(self.changes) - MOST_SHOWN, 0)


def action_in_words(action: str) -> str:
    return re.sub("[._-]", " ", action).capitalize()


def in_words(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case list():
            return ", ".join(map(in_words, value))
        case dict():
            return "; ".join(f"{_label(name)}: {text}" for name, each in value.items() if (text := in_words(each)))
        case str() if _MOMENT.fullmatch(value):
            with suppress(ValueError, OverflowError):  # somebody's text that only looks like a time
                return moment(datetime.fromisoformat(value))
    return str(value)


def _label(name: str) -> str:
    return name.replace("_", " ")
