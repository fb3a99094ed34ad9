"""Finding all that some prices rest on."""

from collections.abc import Collection, Iterator
from functools import cached_property

from django.db.models import F, Model, Q, QuerySet

from assessor.audit.disposal import Disposed
from assessor.audit.models import ArchivedFile, Certificate, Entry, Record
from assessor.audit.trail import subject
from assessor.markets.models import MethodologyDecision, MethodologyVersion
from assessor.refusals import Invalid
from deals.log.attachments.models import Attachment
from deals.log.escalations.models import Escalation, Finding
from deals.log.models import BackfillDecision, Decision, Input, Ruling
from deals.messages.models import Arrival, Citation, Closure, Enclosure, InboxMessage
from deals.postings import models as postings
from deals.references.models import ReferencePrice, Substitute, SubstituteDecision
from deals.sheets.models import Intake, Upload
from publishing.assessments import models as assessed
from publishing.assessments.alerts.models import Alert, Answer
from publishing.assessments.models import Assessment, Reading, Result, Snapshot, Version
from publishing.assessments.notes.models import DayNote
from publishing.releases.corrections.models import Correction, Item, Outcome
from publishing.releases.models import Price, Publication, Release
from publishing.releases.opening import models as opening

MOST_VERSIONS = 1500


def versions_behind(prices: Collection[int]) -> set[int]:
    """Their own, and those that they are worked out from. A price that was only looked back on is not followed."""
    found = newest = set(Price.objects.filter(pk__in=prices).values_list("approval__version", flat=True))
    same_day = Q(result__date=F("version__assessment__date"))
    followed = Reading.objects.filter(same_day | Q(version__methodology__document__method__name="average"))
    while newest and len(found) <= MOST_VERSIONS:
        read = followed.filter(version__in=newest, result__isnull=False)
        newest = set(read.values_list("result__version", flat=True)) - found
        found = found | newest
    if len(found) > MOST_VERSIONS:
        raise Invalid(to=f"Those prices rest on more than {MOST_VERSIONS:,} assessments. Make several packs.")
    return found


class Gathered:
    def __init__(self, prices: Collection[int]) -> None:
        self.versions = list(Version.objects.filter(pk__in=versions_behind(prices)).order_by("pk"))
        self.snapshots = list(Snapshot.objects.filter(version__in=self.versions))
        self._chosen, self._own = prices, {each.assessment_id for each in self.versions}
        self._readings = Reading.objects.filter(version__in=self.versions)
        self._references = ReferencePrice.objects.filter(
            pk__in=list(self._readings.values_list("reference", flat=True))
        )

    @cached_property
    def records(self) -> list[Record]:
        tables = (*self._signing(), *self._evidence(), *self._inbox(), *self._sheets())
        found = [record for rows in tables for record in rows.order_by("pk")]
        disposed = Disposed()
        certificates: set[Certificate | None] = {disposed.certificate(Version, each.pk) for each in self.versions}
        return [*found, *self.snapshots, *filter(None, certificates)]

    @cached_property
    def assessments(self) -> list[Assessment]:
        wanted = {each.assessment_id for each in self.records if isinstance(each, Version)}
        return list(Assessment.objects.filter(pk__in=wanted).select_related("market"))

    def _signing(self) -> Iterator[QuerySet[Record]]:
        """Of a price that was only looked back on, just the result as it was read and who signed that."""
        read = list(self._readings.exclude(result=None).values_list("result", flat=True))
        results = Result.objects.filter(Q(version__in=self.versions) | Q(pk__in=read))
        versions = set(results.values_list("version", flat=True))
        publications = Publication.objects.filter(approval__version__in=versions)
        yield from (results, publications, Version.objects.filter(pk__in=versions))
        yield Price.objects.filter(result__in=list(results.values_list("pk", flat=True)))
        yield Release.objects.filter(pk__in=publications.values("release"))
        for signed in (assessed.Submission, assessed.Approval):
            yield signed.objects.filter(version__in=versions)
        for shown in (assessed.Exclusion, Alert, Item):
            yield shown.objects.filter(version__in=self.versions)
        for said in (assessed.Adjustment, Answer):
            yield said.objects.filter(assessment__in=self._own)
        yield from (self._corrections, Outcome.objects.filter(correction__in=self._corrections))
        yield MethodologyVersion.objects.filter(pk__in=self._methodologies)
        yield MethodologyDecision.objects.filter(version__in=self._methodologies)

    def _evidence(self) -> Iterator[QuerySet[Record]]:
        yield Input.objects.filter(Q(pk__in=self._inputs) | Q(first__in=self._inputs))
        for attached in (Ruling, Attachment, Escalation):
            yield attached.objects.filter(input__in=self._inputs)
        yield Decision.objects.filter(ruling__input__in=self._inputs)
        yield Finding.objects.filter(escalation__input__in=self._inputs)
        yield DayNote.objects.filter(self._own_days("date"))
        decisions = SubstituteDecision.objects.filter(price__in=self._references)
        yield from (self._references, decisions, Substitute.objects.filter(decision__in=decisions))
        yield postings.Batch.objects.filter(pk__in=self._batches)
        yield postings.Decision.objects.filter(batch__in=self._batches)

    def _inbox(self) -> Iterator[QuerySet[Record]]:
        yield from (InboxMessage.objects.filter(pk__in=self._messages), Arrival.objects.filter(pk__in=self._arrivals))
        yield Citation.objects.filter(input__in=self._inputs)
        for of_message in (Closure, Enclosure):
            yield of_message.objects.filter(message__in=self._messages)

    def _files_of_messages(self) -> list[int]:
        """What they enclosed, and the files that they came in, unless those brought other messages too."""
        others = InboxMessage.objects.filter(arrival__in=self._arrivals).exclude(pk__in=self._messages)
        whole = Arrival.objects.filter(pk__in=self._arrivals).exclude(pk__in=others.values("arrival"))
        enclosed = Enclosure.objects.filter(message__in=self._messages)
        return [*whole.values_list("file", flat=True), *enclosed.values_list("file", flat=True)]

    def _sheets(self) -> Iterator[QuerySet[Record]]:
        yield self._intakes
        yield BackfillDecision.objects.filter(intake__in=self._intakes)
        yield opening.Batch.objects.filter(intake__in=self._intakes)
        yield opening.BatchDecision.objects.filter(batch__intake__in=self._intakes)
        attached = Attachment.objects.filter(input__in=self._inputs).values_list("file", flat=True)
        files = [*self._intakes.values_list("file", flat=True), *attached, *self._files_of_messages()]
        yield ArchivedFile.objects.filter(pk__in=files)

    def entries(self) -> QuerySet[Entry]:
        things: list[Model] = [
            *(Assessment(pk=each) for each in self._own),
            *(Input(pk=each) for each in self._inputs),
            *(MethodologyVersion(pk=each) for each in self._methodologies),
            *(postings.Batch(pk=each) for each in self._batches),
            *(Upload(pk=each.upload_id) for each in self._intakes),
            *(InboxMessage(pk=each) for each in self._messages),
            *(Arrival(pk=each) for each in self._arrivals),
            *self._references,
            *self._corrections,
        ]
        found = Entry.objects.filter(subjects__overlap=sorted(set(map(subject, things))))
        found = found.exclude(
            action__startswith="keyword."
        )  # how the desk watches its people is not a price's evidence
        return found.select_related("payload").order_by("position")

    def _own_days(self, date: str) -> Q:
        days = Q(pk__in=[])
        for market, day in set(Assessment.objects.filter(pk__in=self._own).values_list("market", "date")):
            days |= Q(market=market, **{date: day})
        return days

    @cached_property
    def _inputs(self) -> set[int]:
        """By key: those signed, and the day's others, such as late ones."""
        signed = {each["key"] for snapshot in self.snapshots for each in snapshot.evidence.get("inputs", ())}
        return signed | set(Input.objects.filter(self._own_days("day"), first=None).values_list("pk", flat=True))

    @cached_property
    def _messages(self) -> set[int]:
        """Those that the inputs cite, and those that brought their sheets."""
        cited = Citation.objects.filter(input__in=self._inputs)
        with_sheets = Closure.objects.filter(upload__in={each.upload_id for each in self._intakes})
        return {*cited.values_list("message", flat=True), *with_sheets.values_list("message", flat=True)}

    @cached_property
    def _arrivals(self) -> set[int]:
        return set(InboxMessage.objects.filter(pk__in=self._messages).values_list("arrival", flat=True))

    @cached_property
    def _batches(self) -> set[int]:
        frozen = (snapshot.evidence["postings"] for snapshot in self.snapshots if "postings" in snapshot.evidence)
        return {batch["id"] for each in frozen for batch in each["batches"]}

    @cached_property
    def _methodologies(self) -> set[int]:
        return {each.methodology_id for each in self.versions if each.methodology_id}

    @cached_property
    def _corrections(self) -> QuerySet[Correction]:
        return Correction.objects.filter(Q(assessment__in=self._own) | Q(items__version__in=self.versions)).distinct()

    @cached_property
    def _intakes(self) -> QuerySet[Intake]:
        from_files = (
            Input.objects.filter(Q(pk__in=self._inputs) | Q(first__in=self._inputs)),
            postings.Batch.objects.filter(pk__in=self._batches),
            self._references,
        )
        ids = {pk for rows in from_files for pk in rows.values_list("intake", flat=True)}
        return Intake.objects.filter(pk__in=ids | {each.intake_id for each in self.versions})
