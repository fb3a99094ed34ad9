"""Notices for a feed reader."""

import re

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import linebreaks

from assessor.people.models import User
from publishing.notices import queries
from publishing.subscribers.models import Agency

MOST_ENTRIES = 100
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def notices(request: HttpRequest, user: User) -> HttpResponse:
    agency = _NOT_IN_XML.sub("", Agency.current().name)
    feed = Atom1Feed(f"{agency} notices", request.build_absolute_uri(reverse("notices")), "", author_name=agency)
    for notice in queries.visible(user).filter(decision__approved=True)[:MOST_ENTRIES]:
        address = request.build_absolute_uri(notice.url)
        feed.add_item(
            title=_NOT_IN_XML.sub("", notice.title),
            link=address,
            unique_id=address,
            description=linebreaks(_NOT_IN_XML.sub("", notice.body), autoescape=True),
            pubdate=notice.decision.at,
            updateddate=notice.decision.at,
            categories=[notice.kind],
        )
    return HttpResponse(feed.writeString("utf-8"), content_type=feed.content_type)
