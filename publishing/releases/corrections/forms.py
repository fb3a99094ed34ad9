from typing import Any

from django import forms

from assessor.engine.doubts import Level
from assessor.markets.rulebook import Rulebook
from assessor.web.forms import NoteField, NumberField
from assessor.web.questions import AskingForm
from publishing.assessments.judgement import Departure
from publishing.assessments.models import Result
from publishing.assessments.plausibility import Typed, question
from publishing.releases.corrections.actions import Request
from publishing.releases.corrections.changes import Changes, Differences
from publishing.releases.corrections.doubts import rules_of
from publishing.releases.corrections.models import Category

KEEP, SET, METHOD, WITHDRAW = "", "set", "method", "withdraw"


class RequestForm(AskingForm):
    category = forms.ChoiceField(label="Because of", choices=[("", "Choose…"), *Category.choices])
    reason = NoteField(help_text="What went wrong, for the supervisor and the record.")
    public_note = NoteField(
        label="Words for the notice", required=False, help_text="Optional. Name no source or party."
    )

    def __init__(self, data: Any, differences: Differences) -> None:
        super().__init__(data)
        self._differences = differences
        self._prices = {f"{symbol} {day}": (symbol, day) for symbol, day in differences.prices}
        self.is_freeze = bool(differences.released and differences.released.evidence.frozen)
        self._results = [] if self.is_freeze else list(differences.assessment.current.results.all())
        if self.is_freeze:  # it has too many results for a line each
            self._tick_boxes("batches", [(str(key), each.in_words) for key, each in differences.batches.items()])
            self._tick_boxes("restored", [(each, f"Publish {each} after all") for each in differences.adjusted_periods])
            self.fields["withdrawn"] = forms.CharField(label="Symbols to withdraw", required=False)
        self._tick_boxes("inputs", [(str(key), str(each)) for key, each in differences.inputs.items()])
        self._tick_boxes("prices", [(name, str(differences.prices[key])) for name, key in self._prices.items()])
        for place, result in enumerate(self._results):
            ways = [(KEEP, "No direct change"), (SET, "Set by hand to")]
            ways += [(METHOD, "Go back to the method")] if result.period in differences.adjusted_periods else []
            ways += [(WITHDRAW, "Withdraw")] if result.mean is not None else []
            self._labelled(f"way{place}", forms.ChoiceField(choices=ways, required=False), f"Change to {result.symbol}")
            for side in ("low", "high"):
                self._labelled(f"{side}{place}", NumberField(required=False), f"New {side} of {result.symbol}")

    def _tick_boxes(self, name: str, choices: list[tuple[str, str]]) -> None:
        if choices:
            widget = forms.CheckboxSelectMultiple({"class": "listed"})
            self.fields[name] = forms.MultipleChoiceField(choices=choices, required=False, widget=widget)

    def _labelled(self, name: str, field: forms.Field, label: str) -> None:
        field.widget.attrs["aria-label"] = label
        self.fields[name] = field

    def periods(self) -> list[tuple[Result, list[forms.BoundField]]]:
        return [
            (each, [self[f"{name}{place}"] for name in ("way", "low", "high")])
            for place, each in enumerate(self._results)
        ]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for place in range(len(self._results)):
            has_figures = any(data.get(f"{side}{place}") is not None for side in ("low", "high"))
            if has_figures and data.get(f"way{place}") == KEEP:
                data[f"way{place}"] = SET
            if has_figures and data.get(f"way{place}") != SET:
                self.add_error(f"way{place}", "This takes no figures. Clear them, or set the price by hand.")
            elif data.get(f"way{place}") == SET and data.get(f"low{place}", 0) is None:
                self.add_error(f"low{place}", "Give the low, or the single value.")
        return data

    def clean_withdrawn(self) -> list[str]:
        symbols = self.cleaned_data["withdrawn"].upper().replace(",", " ").split()
        priced = self._differences.assessment.current.results.filter(symbol__in=symbols, mean__isnull=False)
        if unknown := set(symbols) - {each.symbol for each in priced}:
            raise forms.ValidationError(f"{min(unknown)} has no price in this freeze.")
        return [each.period for each in priced]

    def questions(self) -> dict[str, str]:
        """About each figure that was typed, against the released price."""
        day = self._differences.assessment.day
        if (rules := rules_of(day, Rulebook([day.market]))) is None:
            return {}
        differential, found = bool(self._differences.released and rules.over), {}
        for place, result in enumerate(self._results):
            level = Level.of(result)
            for side in ("low", "high"):
                if (value := self.cleaned_data[name := f"{side}{place}"]) is not None:
                    typed = Typed(value, self.has_plus(name), differential, side)
                    found[name] = question(rules, typed, level, level.base if level else None)
        return found

    def wanted(self) -> Request:
        data = self.cleaned_data
        ways = [(each.period, data[f"way{place}"], place) for place, each in enumerate(self._results)]
        changes = Changes(
            inputs=tuple(map(int, data.get("inputs", ()))),
            prices=tuple(self._prices[name] for name in data.get("prices", ())),
            departures=tuple(
                Departure(
                    period=period, low=data[f"low{place}"], high=data[f"high{place}"], not_assessed=way == WITHDRAW
                )
                for period, way, place in ways
                if way in (SET, WITHDRAW)
            )
            + tuple(Departure(period=period, not_assessed=True) for period in data.get("withdrawn", ())),
            batches=tuple(map(int, data.get("batches", ()))),
            restored=tuple(period for period, way, _ in ways if way == METHOD) + tuple(data.get("restored", ())),
        )
        words = {name: data[name] for name in ("reason", "public_note")}
        return Request(
            day=self._differences.assessment.day, category=Category(data["category"]), changes=changes, **words
        )


class RefusalForm(forms.Form):
    reason = NoteField(label="Why not")
