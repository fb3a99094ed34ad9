"""A methodology's keys laid out as controls, with each problem beside the control that it is about."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from assessor.engine.methodology import Methodology
from assessor.markets.editor.reading import PREFIX, Keys
from assessor.markets.editor.shapes import Alternatives, Entries, Part, Setting, Value, Values, part_of

_LONG = ("specification", "formula", "value", "low", "high", "source")
_OPEN_AT_FIRST = (f"{PREFIX}.method", f"{PREFIX}.hours")


@dataclass(kw_only=True)
class Control:
    kind: str  # text, area, select, ticks, part or entries
    path: str
    label: str
    help: str = ""
    value: Any = ""
    placeholder: str = ""
    choices: list[tuple[str, str]] = field(default_factory=list)
    required: bool = False
    reshapes: bool = False  # changing it changes which controls there are
    optional: bool = False  # a part that can be switched off
    removable: bool = False
    is_open: bool = False
    problems: list[str] = field(default_factory=list)
    children: list["Control"] = field(default_factory=list)

    @property
    def troubled(self) -> bool:
        return bool(self.problems) or any(child.troubled for child in self.children)


class Layout:
    def __init__(self, keys: Keys, problems: Iterable[str] = (), *, touched: str = "") -> None:
        """`touched` is the path of the control that was just used, which stays unfolded."""
        self._touched = touched
        self._problems = [problem.partition(": ")[::2] for problem in problems]
        self.controls = self._controls(part_of(Methodology), PREFIX, keys)
        self.problems = [": ".join(filter(None, each)) for each in self._problems]  # those of no one control

    def _controls(self, shape: Part | Alternatives, path: str, keys: Keys) -> list[Control]:
        controls = []
        if isinstance(shape, Alternatives):
            chosen, options = keys.get(shape.tag) or next(iter(shape.parts)), [(word, word) for word in shape.parts]
            tag, label = f"{path}.{shape.tag}", shape.tag.capitalize()
            controls = [Control(kind="select", path=tag, label=label, value=chosen, choices=options, reshapes=True)]
            shape = shape.parts[chosen]
        controls += [self._control(each, f"{path}.{each.name}", keys.get(each.name)) for each in shape.settings]
        return sorted(controls, key=lambda control: (control.kind in ("part", "entries"), control.label != "Opens"))

    def _control(self, setting: Setting, path: str, value: Any) -> Control:
        control = Control(
            kind="part",
            path=path,
            label=setting.name.replace("_", " ").capitalize(),
            help=setting.help,
            required=setting.required,
            problems=self._claim(path),
            is_open=self._is_open(path),
        )
        match setting.shape:
            case Value() | Values():
                _fill(control, setting, value)
            case Entries(each=each):
                control.kind = "entries"
                control.children = [
                    self._entry(each, f"{path}[{place}]", place, keys) for place, keys in enumerate(value or (), 1)
                ]
            case shape:
                control.optional, control.value = setting.optional, value is not None
                if control.value or not control.optional:
                    control.children = self._controls(shape, path, value or {})
        return control

    def _entry(self, shape: Part | Alternatives, path: str, place: int, keys: Keys) -> Control:
        named = (keys.get("code") or keys.get("name") or f"Entry {place}", keys.get("year"), keys.get("since"))
        return Control(
            kind="part",
            path=path,
            label=" ".join(str(part) for part in named if part),
            removable=True,
            is_open=self._is_open(path) or (path.startswith(f"{self._touched}[") and len(keys) <= 1),
            problems=self._claim(path),
            children=self._controls(shape, path, keys),
        )

    def _is_open(self, path: str) -> bool:
        return path in _OPEN_AT_FIRST or f"{self._touched}.".startswith((f"{path}.", f"{path}["))

    def _claim(self, path: str) -> list[str]:
        own = [each for each in self._problems if f"{PREFIX}.{each[0]}" == path]
        self._problems = [each for each in self._problems if each not in own]
        return [f"{cause[:1].upper()}{cause[1:]}." for _, cause in own]


def _fill(control: Control, setting: Setting, value: Any) -> None:
    shape, default = setting.shape, setting.default
    if isinstance(shape, Values):
        control.kind = "ticks" if shape.each.choices else "text"
        in_order = dict.fromkeys((*(value or ()), *shape.each.choices))  # so that it is sent back as it was
        control.choices = [(word, word) for word in in_order if word in shape.each.choices]
        control.value = value or [] if control.choices else ", ".join(map(str, value or ()))
    elif isinstance(shape, Value) and shape.kind is bool:
        control.kind, control.choices = "select", [("yes", "Yes"), ("no", "No")]
        control.value = "yes" if (default if value is None else value) else "no"
    elif isinstance(shape, Value) and shape.choices:
        control.kind, control.value = "select", value or default or ""
        control.choices = [(word, word) for word in ("",) * (default is None) + shape.choices]
    else:
        control.value = "" if value is None else value
        control.placeholder = "" if default is None else str(default).removesuffix(".999999")
        is_long = "\n" in str(value) or (setting.name in _LONG and "constants" not in control.path)
        control.kind = "area" if is_long else "text"
