"""The classes of record, how long each is kept, and what of each may go."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date

from django.apps import apps
from django.db.models import Count, Exists, Min, Model, OuterRef

from assessor import clock
from assessor.audit.disposal import Disposed
from assessor.audit.models import ArchivedFile, Disposable, Entry, Payload
from assessor.audit.names.models import Name
from assessor.audit.outbox.models import Attempt, Message
from assessor.markets.models import MethodologyVersion
from assessor.people.models import AccessProposal
from assessor.rota.models import Declaration, Spell, Training
from deals.log.models import Input
from deals.messages.models import Arrival, InboxMessage
from deals.postings.models import Batch
from deals.references.models import ReferencePrice
from deals.sheets.models import Upload
from deals.sources.models import Contact
from publishing.assessments.models import Approval, Snapshot
from publishing.assessments.notes.models import DayNote
from publishing.complaints.models import Complaint
from publishing.compliance.assurance.models import AgencyStatement
from publishing.compliance.models import LEAST_YEARS, Pack, Period
from publishing.compliance.retention import evidence, messages
from publishing.compliance.retention.plan import Plan, start_of
from publishing.journal.models import JournalEntry
from publishing.notices.models import Notice
from publishing.releases.corrections.models import Correction
from publishing.releases.models import Price
from publishing.subscribers.models import Issue


@dataclass(frozen=True)
class Kind:
    name: str
    label: str
    model: type[Model]
    made: str = "at"
    rule: Callable[[Plan, date], int] | None = None  # none: kept for good


def _notes(plan: Plan, before: date) -> int:
    staying = Snapshot.objects.exclude(pk__in=plan.rows[Snapshot]).filter(
        version__assessment__market=OuterRef("market"), version__assessment__date=OuterRef("date")
    )
    old = DayNote.objects.filter(~Exists(staying), at__lt=start_of(before), date__lt=before)
    return len(plan.take(old.exclude(plan.held("date", market="market") | plan.held("at__date", market="market"))))


def _contacts(plan: Plan, before: date) -> int:
    old = Contact.objects.filter(at__lt=start_of(before))
    return len(plan.take(old.exclude(plan.held("day") | plan.held("at__date"))))


def _deliveries(plan: Plan, before: date) -> int:
    old = Message.objects.filter(at__lt=start_of(before), due_at=None).exclude(plan.held("at__date"))
    return len(plan.take_with(old, [(Attempt, "message")], before))


def _packs(plan: Plan, before: date) -> int:
    old = Pack.objects.filter(at__lt=start_of(before)).exclude(plan.held("at__date"))
    plan.take(ArchivedFile.objects.filter(pk__in=old.values("file")))
    return len(plan.take(old))


def _words(plan: Plan, before: date) -> int:
    """An entry's words go with the last of the evidence that they are about. Its place in the chain stays."""
    models = [model for model in apps.get_models() if issubclass(model, Disposable) or model in (Upload, Pack)]
    by_label = {model._meta.label_lower: model for model in models}
    by_subject = {model._meta.model_name: model for model in (Input, Upload, Pack, InboxMessage, Arrival)}
    disposed, found = Disposed(), set()
    old = Entry.objects.filter(at__lt=start_of(before), payload__isnull=False).exclude(plan.held("at__date"))
    for position, subjects, records in old.values_list("position", "subjects", "records").iterator(200):
        about = [(by_label[label], pk) for label in records.keys() & by_label.keys() for pk in records[label]]
        about += [
            (by_subject[name], pk) for name, _, pk in (it.partition(":") for it in subjects) if name in by_subject
        ]
        if about and all(int(pk) in plan.rows[model] or disposed.certificate(model, int(pk)) for model, pk in about):
            found.add(position)
    return len(plan.take(Payload.objects.filter(pk__in=found)))


# In the order of the rules: each may depend on what those before it leave.
KINDS = (
    Kind(
        "workings",
        "Workings: what was read, exclusions, adjustments, alerts",
        Snapshot,
        "version__at",
        evidence.workings,
    ),
    Kind("inputs", "Inputs, with their rulings, attachments and escalations", Input, rule=evidence.inputs),
    Kind("postings", "Batches of postings", Batch, rule=evidence.postings),
    Kind("messages", "Messages, with their files and keyword reviews", InboxMessage, rule=messages.messages),
    Kind("sheets", "Uploaded sheets", Upload, rule=evidence.sheets),
    Kind("notes", "Editors' notes on a day", DayNote, rule=_notes),
    Kind("contacts", "Canvassing", Contact, rule=_contacts),
    Kind("deliveries", "E-mail and webhooks sent", Message, rule=_deliveries),
    Kind("packs", "Evidence packs", Pack, rule=_packs),
    Kind("words", "The trail's words about all these", Payload, "entry__at", _words),
    Kind("prices", "Prices", Price, "released_at"),
    Kind("approvals", "Approvals, with the results that they signed", Approval),
    Kind("corrections", "Corrections", Correction),
    Kind("methodologies", "Methodologies", MethodologyVersion),
    Kind("references", "Reference prices", ReferencePrice),
    Kind("issues", "Daily reports", Issue),
    Kind("notices", "Notices", Notice),
    Kind("complaints", "Complaints and queries, with their handling", Complaint),
    Kind("statements", "The agency's statements in the assurance report", AgencyStatement),
    Kind("training", "Training and exams", Training),
    Kind("declarations", "Declarations of conduct, interests and gifts", Declaration),
    Kind("rota", "Apprenticeships, absences, recusals and waivers", Spell),
    Kind("access", "Changes of access put to a second person", AccessProposal),
    Kind("journal", "The desk's journal", JournalEntry),
    Kind("names", "Names of people, companies, sources, markets and reports", Name),
    Kind("trail", "The trail's chain, and its words about people and rules", Entry),
)
DISPOSABLE = {kind.name: kind for kind in KINDS if kind.rule}


@dataclass(frozen=True)
class Line:
    kind: Kind
    years: int | None
    count: int
    oldest: date | None

    @property
    def keep_until(self) -> date | None:
        """Of the oldest."""
        return years_on(self.oldest, self.years) if self.oldest and self.years else None

    @property
    def is_due(self) -> bool:
        """The trail's words go with their evidence, and its oldest are about people, which stay."""
        return self.kind.model is not Payload and self.keep_until is not None and self.keep_until < clock.today(UTC)


def periods() -> dict[str, int]:
    return dict.fromkeys(DISPOSABLE, LEAST_YEARS) | dict(Period.objects.values_list("kind", "years"))


def register() -> list[Line]:
    years, lines = periods(), []
    for kind in KINDS:
        found = kind.model._default_manager.aggregate(count=Count("pk"), oldest=Min(kind.made))
        lines.append(Line(kind, years.get(kind.name), found["count"], found["oldest"] and found["oldest"].date()))
    return lines


def plan_for(before: date) -> Plan:
    """All that was made before that day, has been kept for its period, and is needed by nothing that stays."""
    plan, years, today = Plan(), periods(), clock.today(UTC)
    for kind in KINDS:
        if kind.rule and (count := kind.rule(plan, min(before, years_on(today, -years[kind.name])))):
            plan.counts[kind.name] = count
    return plan


def years_on(day: date, years: int) -> date:
    """29 February goes to the 28th."""
    return day.replace(year=day.year + years, day=min(day.day, 28) if day.month == 2 else day.day)
