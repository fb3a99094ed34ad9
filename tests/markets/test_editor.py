from types import SimpleNamespace

import pytest
from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils.http import urlencode

from assessor.engine.methodology import Methodology
from assessor.engine.methodology_files import validate
from assessor.markets import catalogue
from assessor.markets.editor.layout import Layout
from assessor.markets.editor.reading import keys_of, typed_keys
from assessor.markets.editor.shapes import Alternatives, Entries, Part, part_of
from assessor.markets.models import MethodologyVersion
from assessor.markets.starters import TEMPLATES
from tests.desk import form_fields, words

NEW = "/markets/new/?report=PRACTICE&template="


def settings_in(shape):
    if isinstance(shape, Entries):
        yield from settings_in(shape.each)
    elif isinstance(shape, Alternatives):
        for part in shape.parts.values():
            yield from settings_in(part)
    elif isinstance(shape, Part):
        for setting in shape.settings:
            yield setting
            yield from settings_in(setting.shape)


def test_every_setting_is_explained():
    assert {each.name for each in settings_in(part_of(Methodology)) if not each.help} == set()


def test_every_method_has_a_template():
    (method,) = (each.shape for each in part_of(Methodology).settings if each.name == "method")
    assert set(TEMPLATES) == set(method.parts) - {"postings"}


def paths(value, path=""):
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in paths(inner, f"{path}.{key}")}
    return {found for inner in value for found in paths(inner, path)} if isinstance(value, list) else {path}


def test_a_form_that_is_left_alone_gives_back_the_very_same_methodology():
    """For each catalogue market that uses a setting which none before it did."""
    seen = set()
    for rules in (market.versions[-1][1] for report in catalogue.reports() for market in report.markets):
        keys = keys_of(rules)
        if (used := paths(keys) | {rules.method_name}) <= seen:
            continue
        seen |= used
        controls = (render_to_string("markets/control.html", {"control": each}) for each in Layout(keys).controls)
        sent = form_fields(SimpleNamespace(text=f'<form method="post">{"".join(controls)}</form>'))
        again = validate(typed_keys(QueryDict(urlencode(sent, doseq=True))))
        assert again.model_dump(mode="json") == rules.model_dump(mode="json")
    assert len(seen) > 100


def test_a_problem_stands_beside_its_setting_and_all_typing_is_kept(desk, signed_in):
    editor = signed_in("editor")
    typed = {"rules.code": "NEW-ONE", "rules.name": "A new one", "rules.hours.closes": "5pm", "reason": "Asked for"}
    page = editor.post(
        NEW + "range", form_fields(editor.get(NEW + "range"), "Propose it") | typed | {"step": "propose"}
    )

    assert "The draft is made then. Must be written like 17:15:00" in words(page).replace("Such as 17:15. ", "")
    assert {name: form_fields(page)[name][-1].strip() for name in typed} == typed
    assert not MethodologyVersion.objects.filter(market__code="NEW-ONE").exists()


@pytest.mark.parametrize(
    ("button", "codes"), [({"add": "rules.periods"}, "M1 M2 M3 "), ({"remove": "rules.periods[2]"}, "M1 M3")]
)
def test_entries_are_added_and_removed(desk, signed_in, button, codes):
    editor = signed_in("editor")
    fields = form_fields(editor.post(NEW + "curve", form_fields(editor.get(NEW + "curve")) | button))
    assert " ".join(value[0] for name, value in fields.items() if name.endswith("].code")) == codes


def test_a_copy_cannot_take_the_code_of_a_market_in_use(desk, signed_in):
    editor, path = signed_in("editor"), NEW + "&copy=PRACTICE"
    typed = {"rules.code": "PRACTICE", "rules.name": "Again", "reason": "Oops", "step": "propose"}
    assert "The desk has a market PRACTICE already" in words(editor.post(path, form_fields(editor.get(path)) | typed))
