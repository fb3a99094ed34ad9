from zoneinfo import ZoneInfo

from django import template

from deals.postings.readers import freeze_markets, zone_of

register = template.Library()


@register.simple_tag
def postings_zone() -> ZoneInfo:
    """For a table that mixes sorts."""
    return zone_of(list(freeze_markets()))
