"""Filters that every template has, without loading."""

from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta, tzinfo
from decimal import Decimal
from typing import Any

from django import template
from django.template.context import Context
from django.urls import reverse
from django.utils.html import format_html

register = template.Library()

MINUS = "\N{MINUS SIGN}"
BLANK = "\N{EN DASH}"


@register.filter
def figure(value: Decimal | str | None) -> str:
    """A price, with every place that it has."""
    return BLANK if value is None or value == "" else f"{Decimal(value):,f}".replace("-", MINUS)


@register.filter
def signed(value: Decimal | None) -> str:
    """A change or a differential."""
    return f"+{figure(value)}" if value and value > 0 else figure(value)


@register.filter
def aligned(text: str) -> str:
    """A figure for a table's column, where the decimal points line up: `{{ price|figure|aligned }}`."""
    whole, point, places = text.partition(".")
    return format_html('{}<span class="places">{}{}</span>', whole, point, places)


@register.filter
def day(value: date | None) -> str:
    return f"{value.day} {value:%b %Y}" if value else BLANK


@register.filter
def moment(value: datetime | None, zone: tzinfo = UTC) -> str:
    """A date and time, with the zone named."""
    local = value.astimezone(zone) if value else None
    return f"{day(local)} {local:%H:%M %Z}" if local else BLANK


@register.filter
def clock(value: datetime | None, zone: tzinfo = UTC) -> str:
    """A time of day, where the zone is named nearby."""
    return f"{value.astimezone(zone):%H:%M}" if value else BLANK


@register.filter
def zone_name(value: datetime, zone: tzinfo) -> str:
    return f"{value.astimezone(zone):%Z}"


@register.filter
def duration(span: timedelta) -> str:
    hours, minutes = divmod(int(abs(span).total_seconds()) // 60, 60)
    if hours >= 48:
        return f"{hours // 24} days"
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


@register.filter
def shown(value: object, zone: tzinfo = UTC) -> object:
    """Any of the above, where the kind of value is not known beforehand."""
    if isinstance(value, datetime):
        return moment(value, zone)
    if isinstance(value, date):
        return day(value)
    return figure(value) if value is None or isinstance(value, Decimal) else value


@register.filter
def spaced(name: str) -> str:
    return name.replace("_", " ")


@register.filter
def item(mapping: Mapping[Any, Any], key: object) -> object:
    return mapping.get(key)


@register.simple_tag
def state(word: str, tone: str = "", count: int | None = None) -> str:
    """A state as a word and a colour. The tones are `good`, `busy`, `warn` and `bad`; without one it is grey."""
    text = word if count is None else f"{count} {word}"
    return format_html('<span class="state {}">{}</span>', tone or _TONES.get(word, ""), text)


_TONES = {
    **dict.fromkeys(
        ("released", "approved", "upheld", "admitted", "used", "in force", "active", "adopted", "delivered", "passed"),
        "good",
    ),
    **dict.fromkeys(("submitted", "proposed", "in consultation", "open"), "busy"),
    **dict.fromkeys(
        ("stale", "returned", "unvetted", "late", "waiting", "corrected", "held", "judgement", "due", "retrying"),
        "warn",
    ),
    **dict.fromkeys(("excluded", "barred", "rejected", "refused", "withdrawn", "void", "overdue", "failed"), "bad"),
}


@register.simple_tag(takes_context=True)
def tab(context: Context, name: str, label: str) -> str:
    here = context["request"].resolver_match.url_name == name
    return format_html('<a href="{}" aria-current="{}">{}</a>', reverse(name), "page" if here else "false", label)
