"""Who did what towards one price."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.template.defaultfilters import pluralize

from assessor.audit.names.history import as_recorded, things_at
from assessor.people.models import User
from deals.log.models import BackfillDecision
from deals.messages.tally import dismissals
from deals.references.models import ReferencePrice
from publishing.assessments.hands.deeds import Hand
from publishing.assessments.models import Snapshot
from publishing.compliance.provenance.dossier import Dossier

Deed = tuple[User | None, str]


@dataclass(frozen=True)
class Part:
    person: User
    deeds: list[str]
    barred: bool  # had a hand in it, and so could not approve it


def parts(dossier: Dossier) -> list[Part]:
    deeds: dict[User, list[str]] = defaultdict(list)
    done = (*_on_inputs(dossier), *_alone(dossier), *_on_references(dossier), *_on_the_version(dossier))
    for person, deed in done:
        if person and deed not in deeds[person]:
            deeds[person].append(deed)
    barred = dossier.version.people
    for person in User.objects.filter(pk__in=barred - {each.pk for each in deeds}):
        deeds[person].append("had a hand in a price that it reads")
    then = things_at((each for each in deeds if not each.is_as_recorded), dossier.price.approval.at)
    called = {each.pk: each for each in then}
    return [Part(called.get(person.pk, person), own, person.pk in barred) for person, own in deeds.items()]


def _on_inputs(dossier: Dossier) -> Iterator[Deed]:
    distinct = dict.fromkeys((row.by, row.change, row.key) for row in dossier.input_revisions)
    for (person, change), count in Counter((person, change) for person, change, _ in distinct).items():
        yield person, f"{change} {count} input{pluralize(count)}"
    frozen = dossier.working.evidence.frozen if dossier.working else None
    for batch in frozen.batches if frozen else ():
        yield batch.by, f"{'amended' if batch.is_amendment else 'loaded'} {batch.sort}"
        if decision := getattr(batch, "decision", None):
            yield decision.by, f"{batch.state} {batch}"
    for ruling in dossier.rulings:
        what = f"the {ruling.get_kind_display()} of {ruling.input}"
        yield ruling.by, f"proposed {what}"
        yield ruling.decision.by, f"{'upheld' if ruling.decision.upheld else 'rejected'} {what}"
    intakes = {row.intake_id for row in dossier.input_revisions if row.backfill}
    for decision in as_recorded(BackfillDecision.objects.filter(intake__in=intakes, admitted=True)):
        yield decision.by, "admitted a back-fill"


def _alone(dossier: Dossier) -> Iterator[Deed]:
    """The hands of this version, those that reach it through a price of the same date, and who dismissed messages."""
    if working := dossier.working:
        found = list(working.deeds)
        read = Snapshot.objects.filter(
            version__results__in=[each.result_id for each in working.origins if each.result_id and each.people],
            evidence__has_key="hands",
        )
        for code, hands in read.values_list("version__assessment__market__code", "evidence__hands").order_by("pk"):
            found += [(hand, f"{hand.in_words({})}, in {code}") for hand in map(Hand.from_json, hands)]
        people = User.objects.in_bulk({hand.by for hand, _ in found})
        yield from ((things_at([people[hand.by]], hand.at)[0], deed) for hand, deed in found)
    closures = dismissals(dossier.version.assessment.day).filter(at__lte=dossier.price.approval.at)
    for person, count in Counter(each.by for each in as_recorded(closures.order_by("pk"))).items():
        yield person, f"dismissed {count} message{pluralize(count)}"


def _on_references(dossier: Dossier) -> Iterator[Deed]:
    for read in dossier.references:
        revisions = ReferencePrice.objects.filter(series=read.series_id, date=read.date, revision__lte=read.revision)
        for each in as_recorded(revisions.select_related("by", "substitute__by").order_by("revision")):
            if each.substitute:
                yield each.by, f"proposed a substitute for {read.series}"
                yield each.substitute.by, f"approved the substitute for {read.series}"
            else:
                verb = "revised" if each.revision > 1 else "imported" if each.intake_id else "keyed in"
                yield each.by, f"{verb} {read.series}"


def _on_the_version(dossier: Dossier) -> Iterator[Deed]:
    version, price = dossier.version, dossier.price
    for adjustment in dossier.working.evidence.adjustments if dossier.working else ():
        yield adjustment.by, f"adjusted {adjustment.period or 'the price'}"
    if submission := getattr(version, "submission", None):
        yield submission.by, "requested the correction" if version.corrects_id else "submitted"
    yield price.approval.by, "approved"
    yield price.release.by, "released"
