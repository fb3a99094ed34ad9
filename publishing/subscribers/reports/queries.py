from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from assessor.audit import archive
from assessor.markets.access import published_to
from assessor.people.models import User
from assessor.tables.writers import CSV_TYPE, XLSX_TYPE
from publishing.subscribers.models import Issue
from publishing.subscribers.reports.copies import files_for

TYPES = {"pdf": "application/pdf", "xlsx": XLSX_TYPE, "csv": CSV_TYPE}


def issues(user: User) -> QuerySet[Issue]:
    """Newest first."""
    found = Issue.objects.filter(published_to(user)).select_related("report", *TYPES)
    return found.order_by("-date", "report__name", "edition", "-number")


def standing(user: User) -> QuerySet[Issue]:
    """Those that no later issue replaces."""
    same = {name: OuterRef(name) for name in ("report", "date", "edition")}
    return issues(user).filter(~Exists(Issue.objects.filter(**same, number__gt=OuterRef("number"))))


def download(user: User, pk: int, kind: str) -> HttpResponse:
    issue = issues(user).filter(pk=pk).first()
    if issue is None or kind not in TYPES:
        raise Http404
    file = files_for(user, issue)[kind]
    headers = {"Content-Disposition": content_disposition_header(kind != "pdf", file.name), "ETag": f'"{file.sha256}"'}
    return HttpResponse(archive.read(file), content_type=TYPES[kind], headers=headers)
