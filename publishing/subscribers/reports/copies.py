"""An issue's files for a subscriber who may not have all that went into them."""

from datetime import date

from django.db.models import Exists, OuterRef, Q

from assessor import clock
from assessor.audit import archive, trail
from assessor.audit.models import ArchivedFile, Head
from assessor.audit.trail import action
from assessor.engine.facts import CLOSE
from assessor.markets.access import spans_for
from assessor.markets.models import Market
from assessor.people.models import User
from publishing.releases.models import Price, Withholding
from publishing.releases.queries import discreet
from publishing.subscribers.feeds.export import csv_of
from publishing.subscribers.models import Copy, Issue
from publishing.subscribers.reports import months, pdf, workbook
from publishing.subscribers.reports.content import Daily

_COPYING = "report copies"


def first_day_for(user: User, report_id: int) -> date:
    return spans_for(user)[report_id][0]


def archive_files(daily: Daily, issue: Issue, suffix: str = "") -> dict[str, ArchivedFile]:
    edition = "" if issue.edition == CLOSE else f"-{issue.edition}"
    name = f"{issue.report.code}-{issue.date}{edition}-{issue.number}{suffix}"
    shown = discreet(Price.objects.filter(pk__in=[line.price.pk for line in daily.lines])).order_by("symbol")
    contents = {
        "pdf": pdf.render(daily, title=str(issue), number=issue.number, at=issue.at),
        "xlsx": workbook.render(daily),
        "csv": b"".join(csv_of(shown, statements=True)),
    }
    return {kind: archive.keep(content, f"{name}.{kind}") for kind, content in contents.items()}


def files_for(user: User, issue: Issue, *, make: bool = True) -> dict[str, ArchivedFile]:
    """Those of an issue that the person may see. Without `make`, none if their copy has yet to be made."""
    if user.sees_desk:
        return issue.files
    first_day = first_day_for(user, issue.report_id)
    since = first_day if _reaches_before(issue, first_day) else None
    own = {"price__market__report": issue.report_id, "price__date": issue.date, "price__edition": issue.edition}
    withheld = Withholding.objects.filter(**own, at__gt=issue.at, price__released_at__lte=issue.at).count()
    if not (since or withheld):
        return issue.files
    copy = _made(issue, since, withheld) or (_make(issue, since, withheld) if make else None)
    return copy.files if copy else {}


def _reaches_before(issue: Issue, first_day: date) -> bool:
    """Whether a monthly average, a correction or a change in it may rest on a price of an earlier date."""
    if first_day == date.min:
        return False
    prices = Price.objects.filter(market__report=issue.report_id, edition=issue.edition, released_at__lte=issue.at)
    earlier = prices.filter(date__lt=first_day)
    corrected = Q(revision__gt=1, released_at__gt=Daily(issue.report, issue.date, issue.edition).news_span[0])
    if earlier.filter(Q(date__gte=months.months_shown(issue.date)[-1]) | corrected).exists():
        return True
    own = Q(market=OuterRef("pk"))
    between = prices.filter(own, date__gte=first_day, date__lt=issue.date)
    markets = Market.objects.filter(Exists(prices.filter(own, date=issue.date)), report=issue.report_id)
    return markets.filter(Exists(earlier.filter(own)), ~Exists(between)).exists()


def _made(issue: Issue, since: date | None, withheld: int) -> Copy | None:
    return Copy.objects.filter(issue=issue, first_day=since, withheld=withheld).first()


@action
def _make(issue: Issue, since: date | None, withheld: int) -> Copy:
    Head.lock(_COPYING)
    if copy := _made(issue, since, withheld):
        return copy
    daily = Daily(issue.report, issue.date, issue.edition, since=since or date.min, as_of=issue.at)
    files = archive_files(daily, issue, f"-from-{since}" if since else "")
    copy = Copy.objects.create(issue=issue, first_day=since, withheld=withheld, **files, at=clock.now())
    digests = {file.name: file.sha256 for file in files.values()}
    trail.enter(
        "report.copied", f"Made a narrower copy of {issue}", by=None, about=[issue, issue.report], after=digests
    )
    return copy
