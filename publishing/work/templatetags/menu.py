from django import template
from django.template.context import Context

from publishing.work.menu import Menu

register = template.Library()


@register.simple_tag(takes_context=True)
def menu(context: Context) -> Menu:
    return Menu(context["user"], context["request"].path)
