"""Small things that most page views need."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.conf import settings
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import register_converter
from django.utils.functional import cached_property
from django.utils.http import url_has_allowed_host_and_scheme

COUNTED_AHEAD = 5000


class _Pages(Paginator):  # type: ignore[type-arg]
    """Counts a table only so far beyond the page that is wanted, since counting five years of it takes seconds."""

    def __init__(self, rows: Sequence[Any] | QuerySet[Any], size: int, number: int) -> None:
        super().__init__(rows, size)
        self._rows = rows
        self._most = COUNTED_AHEAD + size * (number - 1)

    @cached_property
    def count(self) -> int:
        return self._rows.order_by()[: self._most].count() if isinstance(self._rows, QuerySet) else len(self._rows)

    @property
    def may_have_more(self) -> bool:
        return isinstance(self._rows, QuerySet) and self.count == self._most


def page_of(request: HttpRequest, rows: Sequence[Any] | QuerySet[Any], size: int = 100) -> Page[Any]:
    """Goes with `web/pager.html`."""
    wanted = request.GET.get("page", "")
    number = max(int(wanted), 1) if wanted.isdecimal() and len(wanted) < 10 else 1
    return _Pages(rows, size, number).get_page(number)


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
