from collections.abc import Iterable
from decimal import Decimal

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from assessor.web.templatetags.desk import aligned, figure, signed
from deals.log.models import Input
from deals.messages.models import Citation
from deals.messages.proposals import Proposed
from deals.messages.queries import waiting
from publishing.blotter.scope import Scope

register = template.Library()


@register.filter
def typed(value: Decimal | None) -> str:
    """As an editor would type it: with two places at least, and no zeros beyond them."""
    if value is None:
        return ""
    whole, _, places = f"{value or abs(value):f}".partition(".")
    return f"{whole}.{places.rstrip('0').ljust(2, '0')}"


@register.filter
def quoted(value: Decimal | None, is_signed: object = False) -> str:
    """For a column of figures. A differential or a change has its sign."""
    return "" if value is None else aligned((signed if is_signed else figure)(Decimal(typed(value))))


@register.filter
def marked(proposed: Proposed) -> SafeString:
    """The message, with the words that each field came from marked."""
    parts = (format_html('<mark title="{}">{}</mark>', name, text) if name else text for text, name in proposed.pieces)
    return format_html_join("", "{}", ((part,) for part in parts))


@register.filter
def options(choices: Iterable[tuple[str, str]]) -> SafeString:
    """For thousands of them, over which a template's loop is slow."""
    return format_html_join("", '<option value="{}">{}</option>', choices)


@register.simple_tag
def waiting_messages(scope: Scope) -> int:
    return waiting(scope.user).count()


@register.simple_tag
def citations(row: Input) -> list[Citation]:
    return list(Citation.objects.filter(input=row.key).select_related("message").order_by("pk"))
