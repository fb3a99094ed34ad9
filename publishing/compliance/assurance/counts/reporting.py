from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse

from assessor.engine.inputs import Rule
from assessor.web.templatetags.desk import clock
from deals.log.escalations.models import Escalation
from deals.log.models import Ruling, RulingKind
from deals.messages.archive.models import KeywordHit, Outcome
from deals.messages.models import Dismissal, InboxMessage
from deals.sources.models import Contact
from publishing.compliance.assurance.counting import Count, Instance, Scope, day_of, split
from publishing.compliance.assurance.counts.quality import of_input


def sources(scope: Scope) -> Iterator[Count]:
    vetted = scope.entries("source.vetted")
    link = scope.link("trail", action="source.vetted")
    yield Count("vettings", "Decisions on sources", vetted.count(), link, split(vetted, "payload__after__vetting"))
    admitted = Ruling.objects.filter(scope.dated("input__day"), kind=RulingKind.ADMIT, decision__upheld=True)
    yield Count("admissions", "Inputs admitted in spite of a rule", admitted.count(), reverse("exclusions")).but(
        "From a source that was not approved",
        admitted.filter(rules__contains=[Rule.SOURCE.value]).select_related("input__market").order_by("pk"),
        lambda it: of_input(it.input),
    )
    contacts = Contact.objects.filter(scope.dated("day"))
    yield Count("contacts", "Sources canvassed", contacts.count(), scope.link("trail", action="source.canvassed"))
    raised = Escalation.objects.filter(scope.during()).select_related("input__market").order_by("pk")
    yield Count("escalations", "Inputs escalated to compliance", raised.count(), reverse("held")).but(
        "No finding", raised.filter(finding=None), lambda it: of_input(it.input)
    )


def messages(scope: Scope) -> Iterator[Count]:
    received = InboxMessage.objects.filter(scope.during()).order_by("pk")
    link = scope.link("message-archive")
    yield Count("messages", "Messages archived", received.count(), link)
    priced = received.filter(Q(closure__isnull=False) | Q(waiting__isnull=False))
    ends = [("", "Logged"), (None, "Open"), *((it.value, f"Dismissed ({it.label.lower()})") for it in Dismissal)]
    yield Count(
        "priced_messages", "Messages with a price", priced.count(), link, split(priced, "closure__dismissal", ends)
    ).but(
        "Neither logged nor dismissed",
        priced.filter(closure=None),
        lambda it: Instance(day_of(it.at), f"Message {it.pk}, received at {clock(it.at)} UTC", it.url),
    )
    hits = KeywordHit.objects.filter(scope.during()).select_related("review").order_by("pk")
    parts = split(hits, "review__outcome", [(None, "Not reviewed"), *Outcome.choices])
    yield Count("keyword_hits", "Messages with a keyword", hits.count(), reverse("keyword-hits"), parts).but(
        "Not reviewed, or found to be of concern", hits.exclude(review__outcome=Outcome.HARMLESS), _of_hit
    )


def _of_hit(hit: KeywordHit) -> Instance:
    state = hit.review.get_outcome_display().lower() if hasattr(hit, "review") else "not reviewed"
    return Instance(day_of(hit.at), f"Message {hit.message_id}: {state}", hit.url)
