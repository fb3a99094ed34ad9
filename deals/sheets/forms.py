from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from pydantic import ValidationError

from assessor.refusals import Invalid
from assessor.tables import limits
from assessor.tables.dates import DateOrder
from assessor.tables.files import File
from assessor.tables.numbers import DecimalMark
from assessor.tables.questions import Question, Unreadable
from assessor.web.forms import NoteField, choices
from deals.sheets import mapping_files
from deals.sheets.columns import Columns
from deals.sheets.fields import FLAGS
from deals.sheets.kinds import Sifting
from deals.sheets.mapping import Mapping
from deals.sheets.preview import Preview
from deals.sheets.rule_forms import (
    FlagForm,
    LeaveOutForm,
    RuleForm,
    Rules,
    SeriesForm,
    TranslationForm,
    UnitForm,
    causes,
)

FROM_THE_FILE = "As the file shows"


def file_from(sent: UploadedFile[bytes] | None, pasted: str) -> File:
    if bool(sent) == bool(pasted.strip()):
        raise Invalid(file="Choose a file or paste cells, but not both." if sent else "Choose a file, or paste cells.")
    if sent is None:
        return File.pasted(pasted)
    try:
        limits.require_size(sent.size or 0)
    except Unreadable as error:
        raise Invalid(file=str(error)) from None
    return File(sent.name or "upload", sent.read())


def mapping_from(sent: UploadedFile[bytes] | None) -> Mapping:
    if sent is None:
        return Mapping()
    if (sent.size or 0) > limits.MEGABYTE:
        raise Invalid(mapping_file="A mapping is a small TOML file, and this is larger than 1 MB.")
    try:
        return mapping_files.parse(sent.read().decode())
    except UnicodeDecodeError:
        raise Invalid(mapping_file="A mapping is a TOML file in UTF-8, and this is not one.") from None
    except ValueError as error:
        raise Invalid(mapping_file=str(error)) from None


class StartForm(forms.Form):
    """A kind with defaults adds a field for each."""

    file = forms.FileField(required=False, help_text="CSV, TSV, xlsx, xls or ods, or a zip of one CSV.")
    mapping_file = forms.FileField(required=False, help_text="Optional: TOML saved from an earlier upload.")
    pasted = forms.CharField(
        label="Or paste cells, with their headings", required=False, strip=False, widget=forms.Textarea({"rows": 5})
    )


class MappingFileForm(forms.Form):
    mapping_file = forms.FileField(label="Use a mapping file instead")


class LayoutForm(forms.Form):
    """The settings that decide what the columns are."""

    worksheet = forms.CharField(required=False, strip=False)
    header_row = forms.IntegerField(required=False, min_value=0, max_value=10_000, help_text="0 if there is none.")
    separator = forms.ChoiceField(
        required=False, choices=[("", FROM_THE_FILE), (",", "Comma"), (";", "Semicolon"), ("\t", "Tab"), ("|", "Bar")]
    )
    encoding = forms.CharField(required=False, help_text="Such as cp1252.")


def changed(mapping: Mapping, **settings: Any) -> Mapping:
    try:
        return mapping.changed(**settings)
    except ValidationError as error:
        raise Invalid(mapping=causes(error)) from None


class MappingForm(forms.Form):
    """A column or a constant for each field, and the sets of rules."""

    date_order = forms.ChoiceField(required=False, choices=choices(DateOrder, blank=FROM_THE_FILE))
    decimal_mark = forms.ChoiceField(required=False, choices=choices(DecimalMark, blank=FROM_THE_FILE))
    zone = forms.CharField(label="Zone of times", required=False, help_text="Such as UTC. Blank: each market's own.")

    def __init__(self, data: Any, preview: Preview, columns: Columns) -> None:
        mapping = preview.mapping
        super().__init__(data, initial=mapping.model_dump(mode="json", include=set(self.base_fields)))
        self.preview, self.columns, self.targets = preview, columns, preview.kind.fields(mapping)
        for target in self.targets:
            self.fields[f"column-{target.name}"] = forms.ChoiceField(
                required=False,
                choices=[("", "No column"), *columns.choices],
                initial=columns.choice(mapping.columns.get(target.name)),
                widget=forms.Select({"aria-label": f"Column for {target.label}"}),
            )
            self.fields[f"constant-{target.name}"] = forms.CharField(
                required=False,
                initial=mapping.constants.get(target.name),
                widget=forms.TextInput({"aria-label": f"Constant for {target.label}"}),
            )
        self.fields["ignore"] = forms.MultipleChoiceField(
            required=False, choices=columns.choices, initial=[columns.choice(column) for column in mapping.ignore]
        )
        offered: dict[type[RuleForm], bool] = {
            SeriesForm: preview.kind.has_series,
            TranslationForm: True,
            FlagForm: any(target.name == FLAGS for target in self.targets),
            LeaveOutForm: True,
            UnitForm: True,
        }
        self.rule_sets = {form.setting: self._rule_set(form, data) for form, wanted in offered.items() if wanted}

    def _rule_set(self, form: type[RuleForm], data: Any) -> Any:
        rules = forms.formset_factory(form, Rules, extra=form.spare_lines, can_delete=True, can_delete_extra=False)
        lines = form.lines(self.preview.mapping, self.columns)
        return rules(
            data, prefix=form.setting, initial=lines, form_kwargs={"columns": self.columns, "targets": self.targets}
        )

    def is_valid(self) -> bool:
        return all([super().is_valid(), *(rules.is_valid() for rules in self.rule_sets.values())])

    def field_groups(self) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """The fields in use, and the others, which the page folds away."""
        used: list[dict[str, Any]] = []
        others: list[dict[str, Any]] = []
        for target in self.targets:
            column, constant = self[f"column-{target.name}"], self[f"constant-{target.name}"]
            in_use = target.required or target.name in self.preview.kind.defaults or column.value() or constant.value()
            (used if in_use else others).append({"target": target, "column": column, "constant": constant})
        return used, others

    def column_lines(self) -> list[dict[str, Any]]:
        ignored = self["ignore"].value() or ()
        return [
            {"choice": choice, "label": label, "samples": samples, "ignored": choice in ignored}
            for (choice, label), samples in zip(self.columns.choices, self.columns.samples, strict=True)
        ]

    def mapping(self) -> Mapping:
        typed = self.cleaned_data
        rules = {setting: each.rules() for setting, each in self.rule_sets.items()}
        translations: dict[str, dict[str, str]] = defaultdict(dict)
        for name, written, meaning in rules.pop("translations"):
            translations[name][written] = meaning
        units = dict(rules.pop("units"))
        styles = {name: typed[name] or None for name in ("date_order", "decimal_mark")}
        mapping = changed(self.preview.given, **{"flags": (), "series": ()} | rules, **styles, zone=typed["zone"])
        names = [target.name for target in self.preview.kind.fields(mapping)]
        chosen = {name: choice for name in names if (choice := typed.get(f"column-{name}"))}
        mapping = changed(
            mapping,
            columns={name: self.columns.named(choice) for name, choice in chosen.items()},
            constants={name: text for name in names if (text := typed.get(f"constant-{name}"))},
            translations=translations,
            units=units,
            ignore=[self.columns.named(choice) for choice in typed["ignore"] if choice not in chosen.values()],
        )
        return self.columns.pinned(mapping, self.preview) if len(names) <= len(self.targets) else mapping


class QuestionsForm(forms.Form):
    def __init__(self, data: Any, questions: Iterable[Question]) -> None:
        super().__init__(data)
        self.questions = {
            f"{each.topic}-{each.field or each.choices[-1].value}": each for each in questions if each.choices
        }
        for name, question in self.questions.items():
            options = [(repr(choice.value), choice.label) for choice in question.choices]
            self.fields[name] = forms.ChoiceField(
                label=question.text, choices=options, required=False, widget=forms.RadioSelect
            )

    def answered(self, mapping: Mapping) -> Mapping:
        for name, question in self.questions.items():
            for choice in question.choices:
                if repr(choice.value) == self.cleaned_data[name]:
                    mapping = mapping.answered(question, choice.value)
        return mapping


class CommitForm(forms.Form):
    """Has a field for whatever the sifting asks."""

    def __init__(self, data: Any, sifting: Sifting[Any]) -> None:
        super().__init__(data)
        if sifting.asks_reason:
            self.fields["reason"] = NoteField(label=sifting.asks_reason)
        if sifting.asks_confirmation:
            self.fields["confirmed"] = forms.BooleanField(label=sifting.asks_confirmation)


class RowsForm(forms.Form):
    """The fixes typed into a page of problem rows, and the rows ticked on any page."""

    reason = forms.CharField(label="Reason for setting aside", required=False, max_length=4000)

    def ticked(self) -> list[int]:
        return [int(row) for row in self.data.getlist("rows") if row.isdecimal() and len(row) < 10]  # type: ignore[attr-defined]

    def corrections(self, preview: Preview) -> dict[tuple[int, str], str]:
        typed = (
            (problem, self.data.get(f"fix-{problem.row}-{problem.field}"))
            for bad in preview.bad
            for problem in bad.problems
            if problem.field
        )
        return {(it.row, it.field): text.strip() for it, text in typed if text is not None and text.strip() != it.value}
