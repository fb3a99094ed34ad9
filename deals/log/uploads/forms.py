from collections import defaultdict
from typing import Any

from django import forms

from assessor.canonical import digest
from assessor.markets.access import Right, markets_for
from assessor.people.models import User
from assessor.web.forms import NoteField, choices
from deals.log.uploads.kind import DealSifting
from deals.sheets.forms import StartForm
from deals.sources.models import Source, SourceRole

MOST_STRANGERS = 200


class DealSheetForm(StartForm):
    market = forms.ChoiceField(required=False, help_text="For rows that name no market.")
    source = forms.ChoiceField(required=False, help_text="For rows that name no source. Its saved mapping is used.")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = {
            "market": markets_for(user, Right.ASSESS).order_by("code").values_list("code", flat=True),
            "source": Source.objects.values_list("name", flat=True),
        }
        for name, options in names.items():
            self.fields[name].choices = choices(options, blank="As the sheet says")  # type: ignore[attr-defined]


class StrangersForm(forms.Form):
    """Nothing is filled in beforehand: a wrong guess that is remembered would misread every later sheet."""

    role = forms.ChoiceField(label="Kind of the new sources", choices=[("", ""), *SourceRole.choices], required=False)

    def __init__(self, data: Any, sifting: DealSifting) -> None:
        super().__init__(data)
        unknown = {
            "product": sifting.unknown_products,
            "source": sifting.unknown_sources,
            "company": sifting.unknown_companies,
        }
        self.strangers = [
            (kind, name, f"{kind}-{digest(name)[:12]}")
            for kind, names in unknown.items()
            for name in sorted(names.values())[:MOST_STRANGERS]
        ]
        for kind, name, key in self.strangers:
            box = forms.TextInput({"aria-label": f"{name} means", "list": f"{kind}-names", "autocomplete": "off"})
            self.fields[key] = forms.CharField(required=False, max_length=200, widget=box)
            if kind != "product":
                tick = forms.CheckboxInput({"aria-label": f"{name} is new"})
                self.fields[f"{key}-new"] = forms.BooleanField(required=False, widget=tick)
        if not sifting.unknown_sources:
            del self.fields["role"]

    def lines(self) -> list[dict[str, Any]]:
        return [
            {"kind": kind, "name": name, "means": self[key], "new": kind != "product" and self[f"{key}-new"]}
            for kind, name, key in self.strangers
        ]

    def answers(self) -> dict[str, Any]:
        typed = self.cleaned_data
        new: dict[str, list[str]] = defaultdict(list)
        meanings: dict[str, dict[str, str]] = defaultdict(dict)
        for kind, name, key in self.strangers:
            if typed[key]:
                meanings[kind][name] = typed[key]
            elif typed.get(f"{key}-new"):
                new[kind].append(name)
        return {"new": new, "meanings": meanings, "role": typed.get("role", "")}


class BackfillForm(forms.Form):
    note = NoteField(label="What you checked, or why you refuse")
