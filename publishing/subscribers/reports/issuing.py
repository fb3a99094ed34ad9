"""When a daily report's files are made: once its day is released, or at its deadline with what there is."""

import logging
from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, timedelta

from django.db import connection, transaction
from django.db.models import Exists, F, OuterRef, Q

from assessor import clock
from assessor.audit import trail
from assessor.audit.outbox import posting
from assessor.audit.trail import action
from assessor.engine.facts import CLOSE
from assessor.markets.access import Right, is_published_to, may
from assessor.markets.models import Report
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden
from publishing.assessments.board import report_days
from publishing.assessments.models import Assessment, Status
from publishing.releases.commentary.models import CommentaryDecision
from publishing.releases.models import Release
from publishing.subscribers.cursors import take_new
from publishing.subscribers.models import DueIssue, Issue, Mailing
from publishing.subscribers.reports import copies
from publishing.subscribers.reports.content import Daily

RELEASES, COMMENTARIES = "issued releases", "issued commentaries"
AFTER_A_FAILURE = timedelta(minutes=5)
_MOST_NOTED, _MOST_ISSUED = 50, 5  # in one sweep
_ISSUING = 6_000_001  # an advisory lock

Key = tuple[Report, date, str]
log = logging.getLogger(__name__)


def sweep() -> None:
    _note_changes()
    for _ in range(_MOST_ISSUED):
        if not _issue_next():
            return


@transaction.atomic
def _note_changes() -> None:
    """Days before a market's first, which are history loaded or back-filled, are issued only by hand."""
    releases = take_new(RELEASES, Release.objects.all(), _MOST_NOTED)
    decisions = take_new(COMMENTARIES, CommentaryDecision.objects.select_related("commentary__report"), _MOST_NOTED)
    if not (releases or decisions):
        return
    days = Assessment.objects.filter(versions__approval__publication__release__in=releases)
    was_issued = Issue.objects.filter(report=OuterRef("market__report"), date=OuterRef("date"))
    days = days.filter(Q(date__gte=F("market__first_day")) | Exists(was_issued))
    found = set(days.values_list("market__report", "date", "edition"))
    reports = Report.objects.in_bulk({report for report, *_ in found})
    keys = {(reports[report], day, edition) for report, day, edition in found}
    keys |= {(each.commentary.report, each.commentary.date, CLOSE) for each in decisions if each.approved}
    DueIssue.objects.bulk_create(_due(keys))


def _due(keys: Collection[Key]) -> Iterable[DueIssue]:
    boards = {(each.report, each.date): each for each in report_days(list({key[:2] for key in keys}))}
    for report, day, edition in keys:
        board, due_at = boards.get((report, day)), clock.now()
        lines = (
            [it for it in board.lines if it.day.edition == edition and it.day.market.first_day <= day] if board else []
        )
        is_out = Issue.objects.filter(report=report, date=day, edition=edition).exists()
        if board and not is_out and any(line.state != Status.RELEASED for line in lines):
            due_at = board.deadline
        yield DueIssue(report=report, date=day, edition=edition, due_at=due_at)


@transaction.atomic
def _issue_next() -> bool:
    """One worker at a time, which leaves the others free for the drafts."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [_ISSUING])
        is_free = cursor.fetchone()[0]
    due = DueIssue.objects.filter(due_at__lte=clock.now()).order_by("date", "pk").first() if is_free else None
    if due is None:
        return False
    alike = DueIssue.objects.filter(report=due.report, date=due.date, edition=due.edition)
    met = DueIssue.objects.filter(pk__in=list(alike.values_list("pk", flat=True)))
    try:
        _issue(Daily(due.report, due.date, due.edition), by=None)
    except Exception:
        log.exception("The report %s for %s could not be issued. It will be tried again.", due.report.code, due.date)
        met.update(due_at=clock.now() + AFTER_A_FAILURE)
    else:
        met.delete()
    return True


@action
def issue_now(report: Report, day: date, edition: str = CLOSE, *, by: User) -> Issue:
    """With whatever is released."""
    if not may(by, Right.SUPERVISE, report):
        raise Forbidden("not_supervisor", f"Only a supervisor of {report} can issue it.")
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ISSUING])
    if issued := _issue(Daily(report, day, edition), by=by):
        return issued
    raise Conflict("nothing_new", "Nothing has been released for that day that is not in an issue.")


@action
def _issue(daily: Daily, *, by: User | None) -> Issue | None:
    day = {"report": daily.report, "date": daily.date, "edition": daily.edition}
    last = Issue.objects.filter(**day).order_by("number").last()
    if not daily.lines or (last and last.digest == daily.digest):
        return None
    issued = Issue(**day, number=last.number + 1 if last else 1, digest=daily.digest, at=clock.now())
    issued.pdf, issued.xlsx, issued.csv = copies.archive_files(daily, issued).values()
    issued.save()
    digests = {file.name: file.sha256 for file in issued.files.values()}
    trail.enter("report.issued", f"Issued {issued}", by=by, about=[issued, daily.report], after=digests)
    _send(issued)
    return issued


def _send(issued: Issue) -> None:
    readers = [each.user for each in Mailing.objects.filter(report=issued.report, files=True).select_related("user")]
    alike = defaultdict(list)
    for reader in readers:
        if is_published_to(reader, issued.report, issued.date):
            alike[tuple(copies.files_for(reader, issued).values())].append(reader)
    replaces = " It replaces the earlier ones of its date." if issued.number > 1 else ""
    for files, people in alike.items():
        posting.email(
            people,
            topic=trail.subject(issued),
            subject=str(issued),
            body=f"The report is attached.{replaces}",
            path=issued.url,
            files=list(files),
        )
