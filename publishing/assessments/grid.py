"""A curve's periods in one table: each source's mark beside the proposal, and a column for one source's marks."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django import forms

from assessor import clock
from assessor.engine.inputs import Channel, Kind, Terms
from assessor.engine.results import Fate
from assessor.web.forms import NumberField
from assessor.web.questions import AskingForm
from deals.log.parties import NameField
from deals.log.reported import Reported
from publishing.assessments.display import InputLine, PriceLine, Shown
from publishing.assessments.plausibility import Yardstick

MARKS, PRICES = "marks", "prices"  # the modes that the grid had as a page; kept for programs that import them


@dataclass(frozen=True)
class GridRow:
    line: PriceLine
    label: str
    marks: list[InputLine | None]  # one for each source
    cell: forms.BoundField


class GridForm(AskingForm):
    source = NameField()

    def __init__(self, data: Any, shown: Shown, *, labels: Mapping[str, str]) -> None:
        super().__init__(data, auto_id="marks_%s")
        self.shown, self._labels = shown, labels
        self._periods = {f"mark{place}": line.result.period for place, line in enumerate(shown.prices)}
        for name, period in self._periods.items():
            field = self.fields[name] = NumberField(required=False)
            field.widget.attrs |= {"aria-label": f"Mark, {labels[period]}", "data-column": "mark"}

    @cached_property
    def sources(self) -> list[str]:
        return sorted({line.row.source.name for line in self._marks()})

    def rows(self) -> list[GridRow]:
        latest = {(each.treatment.period, each.row.source.name): each for each in reversed(self._marks())}
        return [
            GridRow(line, self._labels[period], [latest.get((period, source)) for source in self.sources], self[name])
            for line, (name, period) in zip(self.shown.prices, self._periods.items(), strict=True)
        ]

    def clean(self) -> dict[str, Any]:
        if not self.errors and not self._typed():
            raise forms.ValidationError("Type a mark for at least one period.")
        return self.cleaned_data

    def questions(self) -> dict[str, str]:
        yardstick = Yardstick(self.shown.working)
        return {
            name: yardstick.of_figure(period, "mark", self.cleaned_data[name], plus=self.has_plus(name))
            for name, period in self._typed().items()
        }

    def reported(self) -> list[Reported]:
        data, now = self.cleaned_data, clock.now()
        return [
            Reported(
                market=self.shown.rules.code,
                source=data["source"],
                terms=Terms(kind=Kind.INDICATION, period=period, price=data[name], time=now, channel=Channel.EMAIL),
            )
            for name, period in self._typed().items()
        ]

    def _typed(self) -> dict[str, str]:
        return {name: period for name, period in self._periods.items() if self.cleaned_data[name] is not None}

    def _marks(self) -> list[InputLine]:
        marks = (each for each in self.shown.inputs if each.row.kind == Kind.INDICATION and not each.row.spread_period)
        return [each for each in marks if each.treatment.fate is not Fate.EXCLUDED]
