from django import template
from django.template.context import Context

from publishing.subscribers.models import Watch

register = template.Library()


@register.simple_tag(takes_context=True)
def is_watched(context: Context, symbol: str) -> bool:
    return Watch.objects.filter(user=context["user"], symbol=symbol).exists()
