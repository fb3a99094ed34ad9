from decimal import Decimal

from django import template

from assessor.web.templatetags.desk import aligned, figure, signed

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
