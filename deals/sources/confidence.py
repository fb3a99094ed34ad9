"""Keeping the register's names out of what is written for subscribers."""

import re

from assessor.refusals import Invalid
from deals.sources.models import Alias, Company, Source, fold


def require_nameless(**fields: str) -> None:
    if not any(fields.values()):
        return
    names = [name for model in (Company, Source, Alias) for name in model.objects.values_list("name", flat=True)]
    found = {field: next((name for name in names if _is_in(name, text)), "") for field, text in fields.items()}
    advice = "is in the register, and subscribers read this. Say it without the name."
    if problems := {field: f'"{name}" {advice}' for field, name in found.items() if name}:
        raise Invalid(**problems)


def _is_in(name: str, text: str) -> bool:
    """A name of one word may be an ordinary word too, so it counts only as a name would be written."""
    if " " in name:
        spellings, text = [fold(name)], fold(text)
    else:
        spellings = [name, name.upper(), name.capitalize()]
    return any(each in text and re.search(rf"(?<!\w){re.escape(each)}(?!\w)", text) for each in spellings)
