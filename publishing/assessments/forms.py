from collections.abc import Mapping
from typing import Any

from django import forms

from assessor.engine.inputs import Rule
from assessor.engine.methodology import Methodology
from assessor.web.forms import DayField, NoteField, NumberField, choices
from assessor.web.questions import AskingForm
from publishing.assessments.judgement import Departure
from publishing.assessments.models import Adjustment, AdjustmentReason
from publishing.assessments.plausibility import ENDS, Yardstick

REASONS = [("", "Choose…"), *AdjustmentReason.before_release()]


class DepartureForm(forms.Form):
    """One period's figures, in the way the market is quoted."""

    period = forms.ChoiceField(label="Delivery", required=False)
    low = NumberField(required=False)
    high = NumberField(required=False, help_text="Blank for a single value.")
    last = NumberField(required=False, help_text="Blank keeps the method's.")
    reference = forms.ChoiceField(label="Reference month", required=False)
    not_assessed = forms.BooleanField(label="Publish no price for this period", required=False)

    def __init__(self, data: Any, rules: Methodology, *, labels: Mapping[str, str], **kwargs: Any) -> None:
        super().__init__(data, **kwargs)
        for name in ("low", "high", "last"):
            self.fields[name].label = f"{name.capitalize()}{' differential' if rules.over else ''}, {rules.unit}"
        period, reference = self.fields["period"], self.fields["reference"]
        assert isinstance(period, forms.ChoiceField)
        assert isinstance(reference, forms.ChoiceField)
        period.choices = [(code, labels.get(code, code)) for code in rules.period_codes]
        months = [(symbol, labels.get(symbol, symbol)) for symbol in rules.reference_months]
        reference.choices = [("", "as the methodology says"), *months]
        if rules.period_codes == ("",):
            del self.fields["period"]
        if not rules.over or len(rules.reference_months) < 2:
            del self.fields["reference"]

    def departure(self) -> Departure:
        return Departure(**{name: self.cleaned_data[name] for name in DepartureForm.base_fields if name in self.fields})


class ReasonsForm(forms.Form):
    reason = forms.ChoiceField(choices=REASONS, help_text="Subscribers are told this reason.")
    note = NoteField(help_text="For the supervisor and the record: enough for a colleague to follow your judgement.")


class AdjustForm(AskingForm, ReasonsForm, DepartureForm):
    changes_meaning = ("period", "reference")

    replaces = forms.CharField(required=False, widget=forms.HiddenInput)  # the adjustment that the form began from

    def saw(self, current: Adjustment | None) -> bool:
        """An adjustment replaces the whole of the last, so one that was made meanwhile is pointed out once."""
        seen = self.cleaned_data["replaces"]
        if not seen or current is None or seen == str(current.pk):
            return True
        data: Any = self.data
        self.data = data = data.copy()
        data["replaces"] = str(current.pk)
        self.add_error(None, f"{current.by} adjusted this period meanwhile. Send yours again to replace all of that.")
        return False

    def questions(self, yardstick: Yardstick) -> dict[str, str]:
        wanted = self.departure()
        return {
            end: yardstick.of_figure(wanted.period, end, value, plus=self.has_plus(end), reference=wanted.reference)
            for end in ENDS
            if (value := getattr(wanted, end)) is not None
        }


class CloseEarlyForm(forms.Form):
    reason = NoteField()
    whole_report = forms.BooleanField(label="Close every open market of the report", required=False)


class ReturnForm(forms.Form):
    reason = NoteField(label="What the editor should look at")


class AnswerForm(forms.Form):
    key = forms.CharField()
    answer = NoteField()


class DayNoteForm(forms.Form):
    text = NoteField()


class ExclusionFilters(forms.Form):
    market = forms.CharField(required=False, widget=forms.TextInput({"placeholder": "Code"}))
    date = DayField(required=False)
    rule = forms.ChoiceField(choices=choices(Rule, blank="any"), required=False)
