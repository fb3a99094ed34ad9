"""Asking about a typed figure before it is saved. Sending the same figure again confirms it."""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms

from assessor import canonical

CONFIRM = "Correct it, or send it again to confirm."
_PLUS = re.compile(r"[\s$€£¥]*\+")


def has_plus(typed: str) -> bool:
    return bool(_PLUS.match(unicodedata.normalize("NFKC", typed)))


def move_meant(value: Decimal, near: Decimal | None = None) -> str:
    """The question for a signed entry where a whole figure belongs. `near` is what the move would be from."""
    instead = "" if near is None else f" For a move from {near:f}, type {near + value:f}."
    return f"Did you mean a move of {value:+f}? This would be saved as the whole figure, {value:f}.{instead}"


def unconfirmed(questions: Mapping[str, str], meant: str) -> tuple[dict[str, str], str]:
    """The questions, by key, that were not put last time; and the `meant` for the page to send back next time."""
    tokens = {key: canonical.digest(key)[:12] for key, question in questions.items() if question}
    new = {key: f"{questions[key]} {CONFIRM}" for key, token in tokens.items() if token not in meant.split()}
    return new, " ".join(tokens.values())


class AskingForm(forms.Form):
    """Its template must show the hidden `meant`."""

    meant = forms.CharField(required=False, widget=forms.HiddenInput)
    changes_meaning: tuple[str, ...] = ()  # if one of these fields changes, a confirmed figure is asked about afresh

    def has_plus(self, name: str) -> bool:
        return has_plus(self.data.get(self.add_prefix(name), ""))

    def confirms(self, questions: Mapping[str, str]) -> bool:
        """Whether every question, by field, was put already. Those that were not become the fields' errors."""
        context = [self.data.get(name, "") for name in self.changes_meaning]
        keys = {name: repr([name, self.data.get(name, ""), *context]) for name in questions}
        asked, meant = unconfirmed({keys[name]: questions[name] for name in keys}, self.cleaned_data["meant"])
        if asked:
            data: Any = self.data
            self.data = data = data.copy()
            data["meant"] = meant
        for name, key in keys.items():
            if key in asked:
                self.add_error(name, asked[key])
        return not asked
