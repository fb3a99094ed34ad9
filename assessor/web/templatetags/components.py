"""The few parts that every page is built from. Their markup is in `templates/components`."""

from typing import Any

from django import forms, template
from django.template.context import Context
from django.utils.safestring import SafeString

register = template.Library()

_COLUMN_LOOKS = {"number": "number", "priced": "number priced", "wide-only": "wide-only", "unseen": "unseen"}


def _render(context: Context, name: str, /, **values: Any) -> SafeString:
    assert context.template is not None
    return context.template.engine.get_template(f"components/{name}.html").render(context.new(values))


@register.simple_block_tag
def capture(content: SafeString) -> SafeString:
    """For a title or a lead that is made of several parts: `{% capture as lead %}...{% endcapture %}`."""
    return SafeString(" ".join(content.split()))


@register.simple_block_tag(takes_context=True)
def page_head(context: Context, content: SafeString, title: object, lead: object = "") -> SafeString:
    """Its content is the page's actions."""
    return _render(context, "page_head", title=title, lead=lead, actions=content if content.strip() else "")


@register.simple_block_tag(takes_context=True)
def card(
    context: Context, content: SafeString, title: object = "", aside: object = "", id: str = "", look: str = ""
) -> SafeString:
    return _render(context, "card", content=content, title=title, aside=aside, id=id, look=look)


@register.simple_block_tag(takes_context=True)
def table(context: Context, content: SafeString, *columns: object, look: str = "") -> SafeString:
    """Its content is the rows. A heading may end in looks: `"Low:priced"`, `"Count:number:wide-only"`, `"Edit:unseen"`.
    A blank one is left out. With no headings, the content brings its own `thead` and `tbody`."""
    headings = []
    for column in filter(None, columns):
        label, looks = str(column), list[str]()
        while ":" in label and (parts := label.rpartition(":"))[2] in _COLUMN_LOOKS:
            label, looks = parts[0], [_COLUMN_LOOKS[parts[2]], *looks]
        label = SafeString(label) if isinstance(column, SafeString) else label
        headings.append((label, " ".join(each for each in looks if each != "unseen"), "unseen" in looks))
    return _render(context, "table", content=content, headings=headings, look=look)


@register.simple_block_tag(takes_context=True)
def empty_state(context: Context, content: SafeString, title: object) -> SafeString:
    """Its content says how to begin."""
    return _render(context, "empty_state", content=content, title=title)


@register.simple_tag(takes_context=True)
def filter_bar(context: Context, form: forms.BaseForm) -> SafeString:
    return _render(context, "filter_bar", form=form)


@register.simple_block_tag(takes_context=True)
def post_form(
    context: Context, content: SafeString, action: str = "", look: str = "", files: bool = False, back: bool = False
) -> SafeString:
    """With `back`, the view is told to return to this page."""
    values = {"csrf_token": context.get("csrf_token"), "next": context["request"].get_full_path() if back else ""}
    return _render(context, "post_form", content=content, action=action, look=look, files=files, **values)


@register.simple_tag(takes_context=True)
def decision_buttons(
    context: Context,
    about: object,
    yes: str = "Approve",
    no: str = "Reject",
    name: str = "answer",
    values: str = "yes no",
    needed: bool = False,
    note: str = "",
    problem: str = "",
) -> SafeString:
    """A second person's note and two answers, inside a form. `about` completes "Note on". With `needed`, a yes needs a
    note too. A refused form comes back with its `note` and the `problem`."""
    if_yes, if_no = values.split()
    answers = {"yes": yes, "no": no, "name": name, "if_yes": if_yes, "if_no": if_no}
    return _render(context, "decision_buttons", about=about, needed=needed, note=note, problem=problem, **answers)


@register.simple_tag(takes_context=True)
def withdraw_button(context: Context, about: object, name: str = "answer", value: str = "no") -> SafeString:
    """In place of `decision_buttons` for the proposer, whose only answer is no."""
    return _render(context, "withdraw_button", about=about, name=name, value=value)


@register.simple_block_tag(takes_context=True)
def tabs(context: Context, content: SafeString, label: str) -> SafeString:
    """Its content is `tab` or `tab_link` tags."""
    return _render(context, "tabs", content=content, label=label)


@register.simple_tag(takes_context=True)
def tab_link(context: Context, url: str, label: object, here: object, current: object = True) -> SafeString:
    """It is the current tab if `here` equals `current`."""
    return _render(context, "tab_link", url=url, label=label, is_current=here == current)
