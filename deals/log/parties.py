"""Form fields for a party's name: its type-ahead, and the choice to make when it is not on the register."""

from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from assessor.people.models import User
from deals.sources.actions import LONGEST_NAME, register_company
from deals.sources.models import Alias, Company, Source, fold
from deals.sources.register import find, search

MOST_SUGGESTED = 12
MOST_NEAR = 4
MOST_WORDS = 6


def suggested(model: type[Company] | type[Source], typed: str) -> list[str]:
    """Names with every typed word in them, those that start so first."""
    words = " ".join(typed[:LONGEST_NAME].split()[:MOST_WORDS])
    found = search(Company, words) if model is Company else search(Source, words)
    ordered = found.annotate(starts=Q(key__startswith=fold(words))).order_by("-starts", "key")
    return [each.name for each in ordered[:MOST_SUGGESTED]]


def near_companies(typed: str) -> list[str]:
    """Registered names that may have been meant. A misspelt word is also held against the start of each name."""
    aliases = Alias.objects.exclude(company=None).values_list("key", "company__name")
    names, key = dict(aliases) | dict(Company.objects.values_list("key", "name")), fold(typed)
    names = {spelling[: len(key)]: name for spelling, name in names.items()} | names
    alike = [names[each] for each in get_close_matches(key, names, n=MOST_NEAR, cutoff=0.6)]
    return list(dict.fromkeys([*suggested(Company, typed), *alike]))[:MOST_NEAR]


class NameInput(forms.TextInput):
    """Asks for names as they are typed, so that no page carries the register."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        names = f"{attrs['id']}_names"
        asking = {
            "list": names,
            "autocomplete": "off",
            "hx-post": reverse("names"),
            "hx-trigger": "input changed delay:150ms",
            "hx-params": f"csrfmiddlewaretoken,{name}",
            "hx-target": f"#{names}",
            "hx-swap": "innerHTML",
            "hx-sync": "this:queue last",
        }
        return format_html(
            '{}<datalist id="{}"></datalist>', super().render(name, value, attrs | asking, renderer), names
        )


class NameField(forms.CharField):
    widget = NameInput

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=LONGEST_NAME, **kwargs)


@dataclass(frozen=True)
class Chosen:
    name: str
    is_new: bool

    def register(self, *, by: User) -> None:
        if self.is_new and not find(Company, self.name):
            register_company(self.name, by=by)


class UnregisteredField(forms.ChoiceField):
    """Cleans to a `Chosen`. Each choice holds its name, so one made for another spelling does not count."""

    def __init__(self, side: str, typed: str) -> None:
        near = [(f"use {name}", name) for name in near_companies(typed)]
        problem = "Choose the company that you mean, or add this one." if near else "Correct the name, or add it."
        super().__init__(
            label=f"The {side} “{typed}” is not on the register",
            choices=[*near, (f"add {typed}", f"Add “{typed}” as a new company")],
            widget=forms.RadioSelect,
            error_messages=dict.fromkeys(("required", "invalid_choice"), problem),
        )

    def clean(self, value: Any) -> Chosen:
        way, _, name = super().clean(value).partition(" ")
        return Chosen(name, is_new=way == "add")
