"""Form fields that read numbers as sheets are read, and the way a refusal gets back onto its form."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.core.validators import MaxValueValidator, MinValueValidator
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest
from django.utils.html import format_html

from assessor.refusals import Invalid, Refusal
from assessor.tables.numbers import read_number


class Renderer(TemplatesSetting):
    form_template_name = "web/form.html"
    field_template_name = "web/field.html"


class NumberField(forms.CharField):
    """Cleans to a `Decimal`, or `None` when blank."""

    widget = forms.TextInput(attrs={"class": "number", "autocomplete": "off"})

    def clean(self, value: Any) -> Decimal | None:
        text = super().clean(value)
        try:
            return read_number(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]  # the browser's picker sends this, and 03/04 could be either month
    default_error_messages = {"invalid": "Write the date as YYYY-MM-DD."}
    default_validators = [MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2199, 12, 31))]  # as in addresses


class NoteField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 2})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"max_length": 4000, **kwargs})


def choices(values: Iterable[str], *, blank: str | None = None) -> list[tuple[str, str]]:
    return [*([("", blank)] if blank is not None else []), *((str(value), str(value)) for value in values)]


def posted(request: HttpRequest) -> Any:
    """What to bind a form to. `request.POST or None` would take an empty post for a first visit."""
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """A refusal inside the block becomes the form's errors, so the page comes back with all that was typed."""
    try:
        yield
    except Invalid as invalid:
        for field, problem in invalid.problems.items():
            visible = field in form.fields and not form[field].is_hidden
            if field in invalid.remedies:
                problem = format_html('{0} <a href="{2}" target="_blank">{1}</a>', problem, *invalid.remedies[field])
            form.add_error(field if visible else None, problem)
    except Refusal as refusal:
        form.add_error(None, refusal.message)


@contextmanager
def refusals_flashed(request: HttpRequest) -> Iterator[None]:
    """For a button with nothing typed: a refusal is shown at the top of the next page."""
    try:
        yield
    except Refusal as refusal:
        messages.error(request, refusal.message)


def typed(request: HttpRequest, name: str) -> str:
    """One posted line, where a whole form would be too much. PostgreSQL cannot hold a NUL."""
    return request.POST.get(name, "").replace("\0", "").strip()


def step_data(request: HttpRequest, *steps: str) -> Any:
    """What to bind one of a page's several forms to. Its buttons are named `step`."""
    return request.POST if request.POST.get("step") in steps else None
