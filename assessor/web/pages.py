"""Small things that most page views need."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import register_converter
from django.utils.http import url_has_allowed_host_and_scheme


def page_of(request: HttpRequest, rows: Sequence[Any] | QuerySet[Any], size: int = 100) -> Page[Any]:
    """Goes with `web/pager.html`."""
    return Paginator(rows, size).get_page(request.GET.get("page"))


def go_back(request: HttpRequest, otherwise: str) -> HttpResponse:
    """To the page named by `next`, if it is one of ours."""
    wanted = request.POST.get("next") or request.GET.get("next", "")
    return HttpResponseRedirect(wanted if url_has_allowed_host_and_scheme(wanted, allowed_hosts=None) else otherwise)


def site(request: HttpRequest) -> dict[str, object]:
    return {"is_demo": settings.DEMO}


class DayConverter:
    regex = r"(?:19|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(DayConverter, "day")
