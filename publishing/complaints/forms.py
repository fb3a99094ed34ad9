"""Each form's fields are named as its action's arguments are."""

from datetime import UTC
from typing import Any

from django import forms

from assessor import clock
from assessor.people.models import User
from assessor.web.forms import DayField, NoteField
from publishing.complaints import queries, statistics
from publishing.complaints.cases import Case
from publishing.complaints.independence import investigators
from publishing.complaints.models import Channel, Kind, Move, Outcome, Topic

LONGEST = 20_000
_CHOICES_OF_CORRECTION = 50


class PublicForm(forms.Form):
    kind = forms.ChoiceField(label="This is", choices=Kind.choices)
    topic = forms.ChoiceField(label="About", choices=Topic.choices)
    market = forms.CharField(
        label="Market code or symbol", max_length=100, required=False, help_text="If it is about one."
    )
    date = DayField(label="Date of the price", required=False)
    text = NoteField(label="What happened", max_length=LONGEST, widget=forms.Textarea({"rows": 7}))
    name = forms.CharField(max_length=200)
    organisation = forms.CharField(max_length=200, required=False, help_text="Optional.")
    email = forms.EmailField(label="E-mail", max_length=254)
    contact = forms.CharField(
        label="Telephone or postal address", max_length=200, required=False, help_text="Optional, given an e-mail."
    )


class StaffForm(PublicForm):
    email = forms.EmailField(label="E-mail", max_length=254, required=False)
    channel = forms.ChoiceField(
        label="It came by", choices=[(each, each.capitalize()) for each in Channel.values if each != Channel.FORM]
    )
    received = DayField(initial=lambda: clock.today(UTC), help_text="The time allowed runs from this day.")


class YearForm(forms.Form):
    year = forms.IntegerField(min_value=statistics.FIRST_YEAR, max_value=statistics.LAST_YEAR)


TITLES = {
    Move.ACKNOWLEDGE: "Acknowledge",
    Move.REPLY: "Reply",
    Move.DECIDE: "Give the outcome",
    Move.CONCLUDE: "Record the third party's finding",
    Move.ASSIGN: "Assign an investigator",
    Move.IDENTIFY: "Name the price",
    Move.NOTE: "Add a note or a document",
    Move.LINK: "Link a correction",
    Move.EXTEND: "Extend the time",
    Move.ESCALATE: "Escalate",
    Move.REFER: "Refer to a third party",
}
"""In the order that the page offers them."""


class StepForm(forms.Form):
    def __init__(self, move: Move, case: Case, user: User, data: Any = None, files: Any = None) -> None:
        super().__init__(data, files, auto_id=f"{move}_%s")
        self.move, self.title = move, TITLES[move]
        self.fields.update(_fields(move, case, user))


def _sent(label: str, *, required: bool = True) -> NoteField:
    warning = "This goes to the complainant. Name no source and no counterparty."
    return NoteField(
        label=label, required=required, help_text=warning, max_length=LONGEST, widget=forms.Textarea({"rows": 4})
    )


def _investigator(case: Case) -> forms.Field:
    ids = [each.pk for each in investigators(case) if each != case.investigator]
    hint = "Compliance, and supervisors who had no part in the price. For those, the price must be named."
    return forms.ModelChoiceField(User.objects.filter(pk__in=ids), help_text=hint)


def _fields(move: Move, case: Case, user: User) -> dict[str, forms.Field]:
    match move:
        case Move.ACKNOWLEDGE:
            return {"text": _sent("Anything to add to the standard letter", required=False)}
        case Move.IDENTIFY:
            market = forms.CharField(label="Market code", max_length=100, initial=case.market)
            return {"market": market, "date": DayField(required=False, initial=case.price_date)}
        case Move.ASSIGN:
            return {"investigator": _investigator(case)}
        case Move.ESCALATE:
            return {
                "investigator": _investigator(case),
                "text": NoteField(label="Why", help_text="For the desk alone."),
            }
        case Move.NOTE:
            text = NoteField(label="Note", required=False, max_length=LONGEST, help_text="For the desk alone.")
            return {"text": text, "file": forms.FileField(label="Document", required=False)}
        case Move.LINK:
            recent = queries.linkable(user, case)[:_CHOICES_OF_CORRECTION]
            choices = [(each.pk, f"{each.pk}: {each.assessment}, {each.state}") for each in recent]
            return {"correction": forms.TypedChoiceField(choices=choices, coerce=int)}
        case Move.EXTEND:
            return {"due": DayField(label="New last day"), "text": _sent("Why it takes longer")}
        case Move.DECIDE:
            return {"outcome": forms.ChoiceField(choices=[("", ""), *Outcome.choices]), "text": _sent("Reasons")}
        case Move.REFER:
            return {
                "third_party": forms.CharField(max_length=200),
                "date": DayField(label="The complainant asked on", initial=clock.today(UTC)),
                "text": _sent("Anything to add", required=False),
            }
    return {"text": _sent("Reply" if move == Move.REPLY else "The finding")}
