"""Which evidence may go. Each rule adds to the plan, and says how many things it took."""

from collections import defaultdict
from datetime import date, timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet

from assessor.audit.models import ArchivedFile
from deals.log.attachments.models import Attachment
from deals.log.escalations.models import Escalation, Finding
from deals.log.models import BackfillDecision, Decision, Input, Receipt, Ruling
from deals.messages.models import Citation, Closure
from deals.postings import models as posted
from deals.references.models import ReferencePrice
from deals.sheets.models import Intake, Upload
from publishing.assessments.alerts.models import Alert, Answer
from publishing.assessments.models import Adjustment, Assessment, Exclusion, Reading, Snapshot, Status, Version
from publishing.compliance.retention.messages import unneeded
from publishing.compliance.retention.plan import Plan, start_of
from publishing.releases.corrections.models import Item

LONGEST_LOG = timedelta(days=62)  # no method reads inputs of days further back than this


def workings(plan: Plan, before: date) -> int:
    """A price's period runs from its last release. What a price within its period reads stays, however far back.

    So does the working of a version that could still be released, or its price would be born without evidence.
    """
    since = start_of(before)
    old = Assessment.objects.filter(date__lt=before, status=Status.RELEASED).exclude(plan.held("date", market="market"))
    old = old.exclude(pk__in=Item.objects.filter(correction__outcome=None).values("version__assessment"))
    for touched in ("versions__at", "versions__approval__publication__release__at", "corrections__at", "answers__at"):
        old = old.exclude(**{f"{touched}__gte": since})
    free = set(old.values_list("pk", flat=True))
    free -= _read_by_others(free, before)
    versions = plan.take(Version.objects.filter(assessment__in=free, methodology__isnull=False, snapshot__isnull=False))
    stripped = set(Version.objects.filter(pk__in=versions).values_list("assessment", flat=True))
    for of_version in (Snapshot, Exclusion, Alert):
        plan.take(of_version.objects.filter(version__in=versions))
    for of_assessment in (Adjustment, Answer):
        plan.take(of_assessment.objects.filter(assessment__in=stripped))
    return len(stripped)


def _read_by_others(free: set[int], before: date) -> set[int]:
    reads = defaultdict(set)
    readings = Reading.objects.filter(result__date__lt=before, version__snapshot__isnull=False)
    for reader, read in (
        readings.values_list("version__assessment", "result__version__assessment").distinct().iterator()
    ):
        reads[reader].add(read)
    found, waiting = set[int](), [reader for reader in reads if reader not in free]
    while waiting:
        more = reads.get(waiting.pop(), set()) - found
        found |= more
        waiting += more
    return found


def _staying(plan: Plan) -> QuerySet[Snapshot]:
    return Snapshot.objects.exclude(pk__in=plan.rows[Snapshot])


def inputs(plan: Plan, before: date) -> int:
    """Those of a day whose working stays are kept, whether it read them or they came late."""
    near = _staying(plan).filter(version__assessment__date__lt=before + LONGEST_LOG)
    read = {
        each["key"] for signed in near.values_list("evidence__inputs", flat=True).iterator() for each in signed or ()
    }
    same_day = near.filter(version__assessment__market=OuterRef("market"), version__assessment__date=OuterRef("day"))
    old = Input.objects.filter(~Exists(same_day), first=None, day__lt=before, at__lt=start_of(before))
    held = Q()
    for day in ("day", "trade_date", "at__date"):
        held |= plan.held(day, market="market")
    old = old.exclude(pk__in=read).exclude(held).filter(~Exists(Input.objects.filter(held, first=OuterRef("pk"))))
    members = [
        *((model, "input") for model in (Ruling, Attachment, Escalation, Citation)),
        *((Input, "first"), (Decision, "ruling__input"), (Finding, "escalation__input")),
    ]
    taken = plan.take_with(old, members, before)
    plan.take(Receipt.objects.filter(input__in=plan.rows[Input]))
    plan.take(ArchivedFile.objects.filter(pk__in=Attachment.objects.filter(input__in=taken).values("file")))
    return len(taken)


def postings(plan: Plan, before: date) -> int:
    """A batch goes whole, once no kept freeze reads it and none of its postings still stands."""
    since = start_of(before)
    frozen = _staying(plan).filter(version__methodology__document__method__name="postings")
    read = {it["id"] for each in frozen.values_list("evidence__postings__batches", flat=True).iterator() for it in each}
    later = posted.Posting.objects.filter(listing=OuterRef("listing"), effective__gt=OuterRef("effective"))
    later = later.filter(effective__lt=since).exclude(tags__contains="void").exclude(batch__decision__accepted=False)
    standing = posted.Posting.objects.filter(~Exists(later), batch=OuterRef("pk"))
    old = posted.Batch.objects.filter(~Exists(standing), at__lt=since, last__lt=since).exclude(pk__in=read)
    old = old.exclude(plan.held("first__date", "last__date") | plan.held("at__date"))
    return len(plan.take_with(old, [(posted.Decision, "batch")], before))


def sheets(plan: Plan, before: date) -> int:
    """A file goes after all that came from it, and its message. Those of reference prices and opening history stay."""
    old = Upload.objects.filter(at__lt=start_of(before), intake__history=None).exclude(plan.held("at__date"))
    for model in (Input, posted.Batch, ReferencePrice):
        staying = model._default_manager.filter(intake__upload=OuterRef("pk")).exclude(pk__in=plan.rows[model])
        old = old.exclude(Exists(staying))
    old = old.exclude(Exists(Closure.objects.filter(upload=OuterRef("pk")).exclude(pk__in=plan.rows[Closure])))
    taken = plan.take_with(old, [(Intake, "upload"), (BackfillDecision, "intake__upload")], before)
    plan.take(Upload.reports.through.objects.filter(upload__in=taken))
    others = Upload.objects.exclude(pk__in=taken)
    plan.take(ArchivedFile.objects.filter(Q(uploads__in=taken), unneeded(plan)).exclude(uploads__in=others))
    return len(taken)
