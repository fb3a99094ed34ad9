from typing import Any

from django import forms

from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, markets_for, reports_for
from assessor.markets.models import Report
from assessor.people.models import User
from assessor.web.forms import DayField
from publishing.assessments.models import AdjustmentReason
from publishing.blotter.scope import Scope, usual_report
from publishing.releases.forms import LONGEST_SPAN, Dates

_SHORT = {
    AdjustmentReason.RELATED: "Related market",
    AdjustmentReason.SURVEY: "Survey",
    AdjustmentReason.THIN: "Thin data",
    AdjustmentReason.LATE_SHIFT: "Late shift",
    AdjustmentReason.EVENT: "Event",
}
REASONS = [(reason.value, short, str(reason.label)) for reason, short in _SHORT.items()]
"""Each starts with another letter, so that one key picks it."""


class ScopeForm(Dates):
    """The address of a blotter."""

    report = forms.CharField(required=False)
    market = forms.CharField(required=False)
    date = DayField(required=False)
    edition = forms.CharField(required=False, max_length=20)

    def __init__(self, data: Any, user: User, *, remembered: str = "") -> None:
        super().__init__(data, required=False)
        self._user, self._remembered = user, remembered

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.errors:
            return data
        data["from"], data["to"] = data["from"] or data["to"], data["to"] or data["from"]
        if data["from"] and (data["to"] - data["from"]).days > LONGEST_SPAN:
            self.add_error("to", "A span is at most ten years.")
        return data | {"report": self._report(data["report"], data["market"].upper())}

    def _report(self, code: str, market: str) -> Report | None:
        if market:
            if found := markets_for(self._user, Right.DESK).filter(code=market).first():
                return found.report
            raise forms.ValidationError({"market": f'"{market}" is not the code of one of your markets.'})
        report = reports_for(self._user, Right.DESK).filter(code=code or self._remembered).first()
        if code and report is None:
            raise forms.ValidationError({"report": f'"{code}" is not the code of one of your reports.'})
        return report or usual_report(self._user)

    def scope(self) -> Scope | None:
        """None for somebody who has no report."""
        data = self.cleaned_data
        return data["report"] and Scope(
            user=self._user,
            report=data["report"],
            market=data["market"].upper(),
            first=data["from"] or data["date"],
            last=data["to"] or data["date"],
            edition=data["edition"] or CLOSE,
        )
