"""Decisions on what a price may rest on."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.template.defaultfilters import capfirst
from django.urls import reverse

from assessor.audit import trail
from assessor.audit.models import Entry
from assessor.markets.access import Right
from assessor.markets.locks import code_of
from assessor.refusals import Forbidden
from assessor.web.templatetags.desk import day, figure, moment
from deals.log import queries as logged
from deals.log import rulings
from deals.log.actions import require_uninvolved
from deals.log.escalations.queries import held
from deals.log.models import Input, Ruling, RulingKind
from deals.log.uploads.queries import backfills_waiting, spans
from deals.postings.models import Batch
from deals.postings.queries import waiting as batches_waiting
from deals.postings.readers import sorts_for
from deals.references import substitutes
from deals.references.access import require_decider
from deals.references.models import Substitute
from deals.references.queries import substitutes_waiting
from deals.sheets.models import Intake
from deals.sources.actions import vet_source
from deals.sources.models import Source, Vetting
from deals.sources.queries import sources
from publishing.work.deals import terms
from publishing.work.queue.kind import NOT_SUPERVISED, Answers, Kind, Thing


def about_input(row: Input) -> Thing:
    return Thing(
        title=f"{capfirst(str(row))} in {row.market.name}, {day(row.day)}",
        url=reverse("input", args=[row.key]),
        detail=terms(row),
        by=row.by,
        at=row.at,
        zone=row.market.report.tz,
    )


class Rulings(Kind[Ruling]):
    name, label, route = "ruling", "Ruling", "exclusions"
    holds_up_prices = True
    answers = Answers("Uphold", "Reject", ("Upheld", "Rejected"))

    def waiting(self) -> QuerySet[Ruling]:
        return logged.undecided(self.user)

    def reports(self, row: Ruling) -> Iterable[int]:
        return [row.input.market.report_id]

    def describe(self, row: Ruling) -> Thing:
        now = logged.history(self.user, row.input_id)[-1]
        if row.kind == RulingKind.EXCLUDE:
            verb, why = "Exclude", f"Reason: {row.get_reason_display()}"
        else:
            verb, why = "Admit", f"In spite of: {', '.join(row.rules)}"
        title = f"{verb} {now} in {now.market.name}, {day(now.day)}"
        return replace(
            about_input(now), title=title, detail=f"{terms(now)}. {why}", quote=row.note, by=row.by, at=row.at
        )

    def decide(self, row: Ruling, yes: bool, note: str) -> None:
        rulings.decide(row, upheld=yes, note=note, by=self.user)


class _OfAnInput(Kind[Input]):
    def reports(self, row: Input) -> Iterable[int]:
        return [row.market.report_id]

    def is_own(self, row: Input) -> bool:
        try:
            require_uninvolved(row, self.user)
        except Forbidden:
            return True
        return False


class LateInputs(_OfAnInput):
    name, label, route = "late-input", "Late input", "late"
    holds_up_prices = True
    answers = Answers("Admit", "Leave out", ("Admitted", "Left out"), note_for_yes=True)

    def waiting(self) -> QuerySet[Input]:
        """One with a ruling proposed is in the queue as that ruling."""
        asked = Ruling.objects.filter(decision=None).values("input")
        return logged.late_queue(self.user).alias(named=Coalesce("first", "pk")).exclude(named__in=asked)

    def describe(self, row: Input) -> Thing:
        struck = moment(row.time, row.market.report.tz)
        return replace(about_input(row), detail=f"{terms(row)}. Struck {struck}", at=row.received)

    def decide(self, row: Input, yes: bool, note: str) -> None:
        rulings.review(row, admitted=yes, note=note, by=self.user)


class HeldInputs(_OfAnInput):
    name, label, route = "held-input", "Held input", "held"

    def waiting(self) -> QuerySet[Input]:
        return held(self.user)

    def describe(self, row: Input) -> Thing:
        return replace(about_input(row), quote=row.reason)


class BackFills(Kind[Intake]):
    name, label, route = "back-fill", "Back-fill", "late"

    def waiting(self) -> QuerySet[Intake]:
        return backfills_waiting(self.user)

    def reports(self, row: Intake) -> Iterable[int]:
        return row.inputs.filter(backfill=True).values_list("market__report", flat=True).distinct()

    def describe(self, row: Intake) -> Thing:
        past = ", ".join(f"{each.past:,} in {each.code}" for each in spans(row) if each.past)
        url = reverse("deal-upload", args=[row.upload_id])
        return Thing(title=row.file.name, url=url, detail=f"Inputs of past days: {past}", by=row.by, at=row.at)


class Substitutes(Kind[Substitute]):
    name, label, route = "substitute", "Substitute settlement", "references"
    holds_up_prices = True
    answers = Answers()

    def waiting(self) -> QuerySet[Substitute]:
        return substitutes_waiting(self.user)

    def obstacle(self, row: Substitute) -> str:
        if general := super().obstacle(row):
            return general
        try:
            require_decider(self.user, code_of(row.series.symbol))
        except Forbidden:
            return "For a supervisor of a report that reads it."
        return ""

    def describe(self, row: Substitute) -> Thing:
        doubts = {"big move": row.big_move, "outside its usual range": row.implausible}
        return Thing(
            title=f"{row.series.symbol} at {figure(row.value)} {row.series.unit} for {day(row.date)}",
            url=reverse("series", args=[row.series.symbol]),
            warning=", ".join(words for words, holds in doubts.items() if holds),
            quote=row.reason,
            by=row.by,
            at=row.at,
        )

    def decide(self, row: Substitute, yes: bool, note: str) -> None:
        substitutes.decide(row, approved=yes, note=note, by=self.user)


class Postings(Kind[Batch]):
    """An amendment or a late file. Its page shows the postings."""

    name, label, route = "postings", "Postings", "postings"
    holds_up_prices = True

    def waiting(self) -> QuerySet[Batch]:
        return batches_waiting(self.user).order_by("pk")

    @cached_property
    def _sorts(self) -> list[str]:
        return sorts_for(self.user, Right.SUPERVISE)

    def obstacle(self, row: Batch) -> str:
        return super().obstacle(row) or ("" if row.sort in self._sorts else NOT_SUPERVISED)

    def describe(self, row: Batch) -> Thing:
        return Thing(title=row.in_words, url=row.url, quote=row.reason, by=row.by, at=row.at)


class Sources(Kind[Source]):
    name, label, route = "source", "Source to vet", "sources"
    answers = Answers("Approve", "Bar", ("Approved", "Barred"), note_for_yes=True)

    def waiting(self) -> QuerySet[Source]:
        return sources(self.user, vetting=Vetting.UNVETTED).prefetch_related(None)

    def is_own(self, row: Source) -> bool:
        return False

    def describe(self, row: Source) -> Thing:
        entries = Entry.objects.filter(action="source.registered", subjects__contains=[trail.subject(row)])
        registered = entries.select_related("actor").first()
        return Thing(
            title=row.name,
            url=reverse("source", args=[row.pk]),
            detail=", ".join(str(each) for each in (row.get_role_display(), row.company, row.contact_details) if each),
            by=registered.actor if registered else None,
            at=registered.at if registered else None,
        )

    def decide(self, row: Source, yes: bool, note: str) -> None:
        vet_source(row, Vetting.APPROVED if yes else Vetting.BARRED, reason=note, by=self.user)
