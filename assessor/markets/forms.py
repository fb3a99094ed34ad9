from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.core.files.uploadedfile import UploadedFile

from assessor.engine import methodology_files
from assessor.engine.calendars import CALENDARS
from assessor.engine.errors import MethodologyError
from assessor.markets.access import ASSESS, SUPERVISE, Right, reports_for
from assessor.markets.models import Report
from assessor.markets.queries import grants_of
from assessor.markets.starters import TEMPLATES
from assessor.people.models import Role, User
from assessor.refusals import Invalid
from assessor.tables.encodings import decode
from assessor.tables.limits import MEGABYTE
from assessor.tables.questions import Undecided, Unreadable
from assessor.web.forms import DayField, NoteField, choices


class ReportForm(forms.Form):
    name = forms.CharField(max_length=200)
    calendar = forms.ChoiceField(choices=list(CALENDARS.items()), help_text="The days on which it is due.")
    zone = forms.ChoiceField(label="Time zone", choices=lambda: choices(sorted(available_timezones())), initial="UTC")
    deadline = forms.TimeField(widget=forms.TimeInput({"type": "time"}, format="%H:%M"))


class NewReportForm(ReportForm):
    code = forms.CharField(max_length=40, help_text="Such as EU-BIOFUELS. It cannot be changed.")
    field_order = ["code"]


class GrantsForm(forms.Form):
    def __init__(self, data: Any, person: User) -> None:
        super().__init__(data, initial=grants_of(person))
        options = [("", "None"), (ASSESS, "Assess")]
        options += [(SUPERVISE, "Supervise")] if person.role == Role.SUPERVISOR else []
        self.reports = list(Report.objects.all())
        for report in self.reports:
            self.fields[report.code] = forms.ChoiceField(label=report.name, choices=options, required=False)

    def grants(self) -> dict[Report, str | None]:
        """A report that was switched on after the page was made keeps its grant."""
        return {report: self.cleaned_data[report.code] or None for report in self.reports if report.code in self.data}


class InReport(forms.Form):
    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        report = forms.ModelChoiceField(reports_for(user, Right.ASSESS), to_field_name="code", empty_label=None)
        self.fields = {"report": report, **self.fields}


class StartForm(InReport):
    template = forms.ChoiceField(
        choices=[(method, f"{text} ({method})") for method, (text, _) in TEMPLATES.items()], required=False
    )
    copy = forms.CharField(label="Or a copy of", required=False, help_text="A market's code, such as USGC-UNL.")


class ProposalForm(forms.Form):
    effective = DayField(
        label="Takes effect on", required=False, help_text="A new market may leave this blank, to cover past days too."
    )
    material = forms.BooleanField(label="A material change, which needs a consultation", required=False)
    reason = NoteField(help_text="Shown in the market's public history.")


class NewMarketForm(InReport):
    section = forms.CharField(required=False, max_length=200, help_text="Its heading in the daily report.")
    reason = NoteField(help_text="Shown in the market's public history.")


class ImportForm(InReport, ProposalForm):
    file = forms.FileField(help_text="TOML, as exported from a market's page.")
    field_order = ["file"]


class DecisionForm(forms.Form):
    note = forms.CharField(required=False, max_length=4000, help_text="Needed to reject or withdraw it.")
    postponed_to = DayField(label="Start later, on", required=False)


def market_file(sent: UploadedFile[bytes]) -> methodology_files.MarketFile:
    if (sent.size or 0) > MEGABYTE:
        raise Invalid(file="A methodology is a small TOML file, and this is larger than 1 MB.")
    try:
        return market_text(decode(sent.read(), "")[0])
    except (Unreadable, Undecided):
        raise Invalid(file="A methodology is a TOML file in UTF-8, and this is not one.") from None


def market_text(text: str) -> methodology_files.MarketFile:
    try:
        return methodology_files.parse(text)
    except MethodologyError as error:
        raise Invalid(file=str(error)) from None
