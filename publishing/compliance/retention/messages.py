"""Which of the inbox's messages may go."""

from datetime import date

from django.db.models import Exists, OuterRef, Q

from assessor.audit.models import ArchivedFile
from deals.log.models import Input
from deals.messages.archive.models import HitReview, KeywordHit
from deals.messages.models import Arrival, Citation, Closure, Enclosure, InboxMessage, Mention
from deals.sheets.models import Upload
from publishing.compliance.retention.plan import Plan, start_of


def messages(plan: Plan, before: date) -> int:
    """One stays while it is open, waits for review, or is the evidence of an input that stays.

    A hold on any market keeps all the messages of its dates, since nobody can tell what chatter was about.
    """
    since, going = start_of(before), plan.rows[Input]
    old = InboxMessage.objects.filter(at__lt=since, sent__lt=since, waiting=None)
    old = old.filter(Q(looks_like_a_price=False) | Q(closure__isnull=False))
    old = old.exclude(plan.held("at__date") | plan.held("sent__date"))
    for keeping in (
        Mention.objects.filter(plan.held("day"), message=OuterRef("pk")),
        KeywordHit.objects.filter(message=OuterRef("pk"), review=None),
        Citation.objects.filter(message=OuterRef("pk")).exclude(input__in=going),
        Input.objects.filter(intake__upload=OuterRef("closure__upload")).exclude(pk__in=going),
    ):
        old = old.filter(~Exists(keeping))
    members = [(model, "message") for model in (Enclosure, Mention, Closure, Citation, KeywordHit)]
    taken = plan.take_with(old, [*members, (HitReview, "hit__message")], before)
    others = InboxMessage.objects.filter(arrival=OuterRef("pk")).exclude(pk__in=taken)
    arrivals = plan.take(Arrival.objects.filter(~Exists(others), at__lt=since).exclude(plan.held("at__date")))
    files = Q(pk__in=Arrival.objects.filter(pk__in=arrivals).values("file"))
    files |= Q(pk__in=Enclosure.objects.filter(message__in=taken).values("file"))
    plan.take(ArchivedFile.objects.filter(files, unneeded(plan)))
    return len(taken)


def unneeded(plan: Plan) -> Q:
    """Of archived files: no arrival, enclosure or sheet that stays has it."""
    found = Q()
    for model in (Arrival, Enclosure, Upload):
        found &= Q(~Exists(model._default_manager.filter(file=OuterRef("pk")).exclude(pk__in=plan.rows[model])))
    return found
