"""What the demo's subscriber takes, watches and is told."""

from datetime import timedelta

from django.db.models import Max

from assessor import clock
from assessor.audit.models import Head
from assessor.markets.models import Market, Report
from assessor.people.models import User
from publishing.demo.cast import Cast
from publishing.notices import actions as notices
from publishing.notices.models import NoticeKind
from publishing.releases.commentary import actions as commentary
from publishing.releases.models import Price, Release
from publishing.subscribers.accounts.actions import add_organisation, entitle, join
from publishing.subscribers.accounts.agency import set_agency
from publishing.subscribers.portal.watching import watch
from publishing.subscribers.push.releases import PUSHED
from publishing.subscribers.reports.issuing import RELEASES
from publishing.subscribers.ticker.actions import show

SHOWN = ("USGC-UNL", "USGC-CBOB", "USGC-ULSD", "USGC-JET", "PRACTICE")
WATCHED = ("USGC-UNL.PROMPT", "USGC-CBOB.PROMPT", "USGC-ULSD.PROMPT", "USGC-JET.PROMPT", "BZ-KOREA-MARKER")
ISSUED_FOR = timedelta(days=5)
COMMENTARY = (
    "This commentary is invented, like the prices below it.\n\n"
    "Gulf Coast gasoline traded in a narrow band through the morning, and followed futures into the close. "
    "Distillates were quieter, with most of the day's business done for the prompt cycle."
)


def subscribe(people: Cast) -> None:
    admin, editor, supervisor = people.admin, people.editors[0], people.supervisors[0]
    reader, organisation = User.objects.get(username="subscriber"), add_organisation("Demo Subscriber Ltd", by=admin)
    set_agency(name="Demo Price Agency", small_print="An invented agency. Nothing settles on these prices.", by=admin)
    join(reader, organisation, by=admin)
    entitle(organisation, list(Report.objects.all()), by=admin)
    for symbol in WATCHED:
        watch(symbol, by=reader)
    for market in Market.objects.filter(code__in=SHOWN):
        show(market, ticker=True, deal_table=True, by=supervisor)
    refined = Report.objects.get(code="US-REFINED")
    day = Price.objects.filter(market__report=refined).aggregate(day=Max("date"))["day"]
    commentary.decide(commentary.write(refined, day, COMMENTARY, by=editor), approved=True, by=supervisor)
    text = "Every company, deal and price on this desk is invented."
    notice = notices.propose(NoticeKind.GENERAL, "This is a demo", text, reports=[], by=editor)
    notices.decide(notice, approved=True, by=supervisor)
    _pass_over_history()


def _pass_over_history() -> None:
    """The worker makes the files of the last few days only, and pushes nothing of the past."""
    releases = Release.objects.values_list("pk", flat=True).order_by("pk")
    recent = releases.filter(at__gt=clock.now() - ISSUED_FOR).first() or 1
    Head.objects.bulk_create(
        [Head(name=PUSHED, position=releases.last() or 0), Head(name=RELEASES, position=recent - 1)]
    )
