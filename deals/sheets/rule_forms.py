"""The lines of a mapping that come in any number: translations, flags, rows to leave out, and series."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from pydantic import ValidationError

from assessor.web.forms import NumberField
from deals.sheets.columns import Columns
from deals.sheets.fields import Field
from deals.sheets.mapping import FlagRule, LeaveOut, Mapping, Series

BLANK = "(blank)"


class ValuesField(forms.CharField):
    """Values with commas between them, and quotes around one that holds a comma."""

    def clean(self, value: Any) -> tuple[str, ...]:
        cells = next(csv.reader([" ".join(super().clean(value).split())], skipinitialspace=True))
        return tuple("" if cell.strip() == BLANK else cell.strip() for cell in cells if cell.strip())


def _typed(values: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow([BLANK if value == "" else value for value in values])
    return line.getvalue()


def causes(error: ValidationError) -> str:
    faults = ((".".join(map(str, each["loc"])), each["msg"].removeprefix("Value error, ")) for each in error.errors())
    return " ".join(f"{place}: {cause}." if place else f"{cause[0].upper()}{cause[1:]}." for place, cause in faults)


class RuleForm(forms.Form):
    """One line. A valid one has the mapping's `rule`."""

    setting: str
    title: str
    lead: str
    spare_lines = 2

    def __init__(self, *args: Any, columns: Columns, targets: Sequence[Field], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.columns = columns
        options = {"column": columns.choices, "field": [(field.name, field.label) for field in targets]}
        for name, field in self.fields.items():
            field.widget.attrs["aria-label"] = field.label
            if name in options and isinstance(field, forms.ChoiceField):
                field.choices = [("", ""), *options[name]]

    def clean(self) -> None:
        if not self.errors:
            try:
                self.rule = self.build(**self.cleaned_data)
            except ValidationError as error:
                raise forms.ValidationError(causes(error)) from None

    def build(self, **values: Any) -> Any:
        raise NotImplementedError

    @staticmethod
    def lines(mapping: Mapping, columns: Columns) -> list[dict[str, Any]]:
        raise NotImplementedError


class TranslationForm(RuleForm):
    setting, title = "translations", "Translations"
    lead = "Where the file has its own word for a market, a company or anything else."

    field = forms.ChoiceField(label="In the field")
    written = forms.CharField(label="The file's value")
    meaning = forms.CharField(label="Means", required=False)

    def build(self, **values: Any) -> tuple[str, str, str]:
        return values["field"], "" if values["written"] == BLANK else values["written"], values["meaning"]

    @staticmethod
    def lines(mapping: Mapping, columns: Columns) -> list[dict[str, Any]]:
        return [
            {"field": name, "written": written or BLANK, "meaning": meaning}
            for name, pairs in mapping.translations.items()
            for written, meaning in pairs.items()
        ]


class UnitForm(RuleForm):
    setting, title = "units", "Units"
    lead = "For prices whose unit the file leaves open. A unit that the file does state is converted without this."
    spare_lines = 1

    kept = forms.CharField(label="Prices that the desk keeps in")
    written = forms.CharField(label="Are written here in")

    def build(self, **values: Any) -> tuple[str, str]:
        return Mapping(units={values["kept"]: values["written"]}).units.popitem()

    @staticmethod
    def lines(mapping: Mapping, columns: Columns) -> list[dict[str, Any]]:
        return [{"kept": kept, "written": written} for kept, written in mapping.units.items()]


class FlagForm(RuleForm):
    setting, title = "flags", "Flags from columns"
    lead = "For a yes-or-no column such as Voided. The row goes in with the flag, so its exclusion is on the record."

    column = forms.ChoiceField(label="The column")
    flag = forms.CharField(label="Sets the flag", widget=forms.TextInput({"list": "flag-names"}))
    when = ValuesField(
        label="When it holds", required=False, widget=forms.TextInput({"placeholder": "Y, yes, true, 1"})
    )
    unless = ValuesField(
        label="But not", required=False, widget=forms.TextInput({"placeholder": f"{BLANK}, N, no, false, 0"})
    )

    def build(self, **values: Any) -> FlagRule:
        lists = {name: values[name] for name in ("when", "unless") if values[name]}
        return FlagRule(column=self.columns.named(values["column"]), flag=values["flag"], **lists)

    @staticmethod
    def lines(mapping: Mapping, columns: Columns) -> list[dict[str, Any]]:
        return [
            {"column": columns.choice(it.column), "flag": it.flag, "when": _typed(it.when), "unless": _typed(it.unless)}
            for it in mapping.flags
        ]


class LeaveOutForm(RuleForm):
    setting, title = "leave_out", "Rows to leave out"
    lead = f"For rows that are not the desk's business. Put commas between values, and write {BLANK} for an empty cell."

    column = forms.ChoiceField(label="Where the column", required=False)
    test = forms.ChoiceField(
        label="Test",
        choices=[("", ""), ("values", "holds"), ("other_than", "holds anything but"), ("rows", "(no column) rows")],
    )
    values = ValuesField(label="Values")
    why = forms.CharField(label="Because")

    def build(self, **values: Any) -> LeaveOut:
        test, listed = values["test"], values["values"]
        if test == "rows":
            listed = [int(value) if value.isdecimal() and len(value) < 10 else value for value in listed]
        column = self.columns.named(values["column"]) if values["column"] else None
        return LeaveOut.model_validate({"why": values["why"], "column": column, test: listed})

    @staticmethod
    def lines(mapping: Mapping, columns: Columns) -> list[dict[str, Any]]:
        return [
            {"column": columns.choice(rule.column), "test": test, "values": _typed(listed), "why": rule.why}
            for rule in mapping.leave_out
            for test in ("values", "other_than", "rows")
            if (listed := getattr(rule, test))
        ]


class SeriesForm(RuleForm):
    setting, title = "series", "A column for each series"
    lead = "For a file with a date and then one column for each symbol. Give its unit if the file does not."
    spare_lines = 6

    column = forms.ChoiceField(label="The column")
    symbol = forms.CharField(label="Holds the symbol")
    unit = forms.CharField(label="Written in", required=False)
    to_unit = forms.CharField(label="Convert to", required=False)
    factor = NumberField(label="Or multiply by", required=False)

    def build(self, **values: Any) -> Series:
        column, factor = self.columns.named(values["column"]), 1 if values["factor"] is None else values["factor"]
        return Series.model_validate(values | {"column": column, "symbol": values["symbol"].upper(), "factor": factor})

    @staticmethod
    def lines(mapping: Mapping, columns: Columns) -> list[dict[str, Any]]:
        return [
            each.model_dump(exclude_defaults=True) | {"column": columns.choice(each.column)} for each in mapping.series
        ]


class Rules(forms.BaseFormSet):  # type: ignore[type-arg]
    deletion_widget = forms.CheckboxInput({"aria-label": "Remove"})  # type: ignore[assignment]

    def rules(self) -> list[Any]:
        """Those of a valid set that were neither removed nor left empty."""
        return [form.rule for form in self if hasattr(form, "rule") and not form.cleaned_data.get("DELETE")]
