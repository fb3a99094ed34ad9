"""Complaints on the pages of the apps below this one."""

from django import template

from assessor.people.models import User
from publishing.complaints import queries
from publishing.complaints.models import Complaint
from publishing.releases.corrections.models import Correction

register = template.Library()


@register.simple_tag
def complaints_behind(correction: Correction, user: User) -> list[Complaint]:
    return list(queries.visible(user).filter(steps__correction=correction))
