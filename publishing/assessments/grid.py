"""All of a market's periods in one table: each source's mark beside the proposal, and a column to type in."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms

from assessor import clock
from assessor.engine.inputs import Channel, Kind, Terms
from assessor.engine.results import Fate
from assessor.web.forms import NoteField, NumberField
from assessor.web.questions import AskingForm
from deals.log.reported import Reported
from publishing.assessments.display import InputLine, PriceLine, Shown
from publishing.assessments.forms import REASONS
from publishing.assessments.judgement import Departure
from publishing.assessments.plausibility import Yardstick

MARKS, PRICES = "marks", "prices"


@dataclass(frozen=True)
class GridRow:
    line: PriceLine
    marks: list[InputLine | None]  # one for each source
    cells: list[forms.BoundField]


class GridForm(AskingForm):
    """In the mode `marks` a column is one source's indications; in `prices` it is the editor's judgement."""

    def __init__(self, data: Any, shown: Shown, mode: str) -> None:
        super().__init__(data)
        self.shown, self.mode = shown, mode
        self.columns = ("mark",) if mode == MARKS else ("low", "high")
        for place, line in enumerate(shown.prices):
            for column in self.columns:
                field = self.fields[f"{column}{place}"] = NumberField(required=False)
                field.widget.attrs |= {
                    "aria-label": f"{column.capitalize()}, {line.result.period}",
                    "data-column": column,
                }
        if mode == MARKS:
            self.fields["source"] = forms.CharField(max_length=200, widget=forms.TextInput({"list": "sources"}))
        else:
            self.fields |= {"reason": forms.ChoiceField(choices=REASONS), "note": NoteField()}

    @property
    def sources(self) -> list[str]:
        return sorted({line.row.source.name for line in self._marks()})

    def rows(self) -> list[GridRow]:
        latest = {(each.treatment.period, each.row.source.name): each for each in reversed(self._marks())}
        sources = self.sources
        return [
            GridRow(
                line,
                [latest.get((line.result.period, source)) for source in sources],
                [self[f"{column}{place}"] for column in self.columns],
            )
            for place, line in enumerate(self.shown.prices)
        ]

    def footer(self) -> list[forms.BoundField]:
        return [self[name] for name in ("source", "reason", "note") if name in self.fields]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for place in range(len(self.shown.prices)):
            if data.get(f"high{place}") is not None and data.get(f"low{place}", 0) is None:
                self.add_error(f"low{place}", "Give the low too.")
        if not self.errors and not self._typed(self.columns[0]):
            raise forms.ValidationError("Type a figure for at least one period.")
        return data

    def questions(self) -> dict[str, str]:
        yardstick, found = Yardstick(self.shown.working), {}
        for place, line in enumerate(self.shown.prices):
            for column in self.columns:
                if (value := self.cleaned_data[name := f"{column}{place}"]) is not None:
                    found[name] = yardstick.of_figure(line.result.period, column, value, plus=self.has_plus(name))
        return found

    def reported(self) -> list[Reported]:
        return [
            Reported(
                market=self.shown.rules.code,
                source=self.cleaned_data["source"],
                terms=Terms(kind=Kind.INDICATION, period=period, price=price, time=clock.now(), channel=Channel.EMAIL),
            )
            for period, price in self._typed("mark").items()
        ]

    def departures(self) -> list[Departure]:
        highs = self._typed("high")
        return [Departure(period=period, low=low, high=highs.get(period)) for period, low in self._typed("low").items()]

    def _typed(self, column: str) -> dict[str, Decimal]:
        values = ((line, self.cleaned_data[f"{column}{place}"]) for place, line in enumerate(self.shown.prices))
        return {line.result.period: value for line, value in values if value is not None}

    def _marks(self) -> list[InputLine]:
        marks = (each for each in self.shown.inputs if each.row.kind == Kind.INDICATION and not each.row.spread_period)
        return [each for each in marks if each.treatment.fate is not Fate.EXCLUDED]
