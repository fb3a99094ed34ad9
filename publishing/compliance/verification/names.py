"""A fault in words. They may end up in a log, so they hold no source, party, reference or file name."""

from django.core.exceptions import ObjectDoesNotExist
from django.db import DataError
from django.db.models import Model
from django.urls import reverse

from assessor.audit.faults import Fault
from assessor.audit.models import ArchivedFile, Certificate, Entry
from assessor.audit.names import sealing
from assessor.audit.names.models import Name
from assessor.engine.facts import CLOSE
from assessor.markets.models import MethodologyVersion
from assessor.markets.rulebook import written
from deals.log.models import Input
from deals.messages.models import InboxMessage
from deals.postings.models import Batch
from deals.references.models import ReferencePrice
from deals.sources.models import Company, Source
from publishing.assessments.models import Adjustment, Assessment, Figures, Result, Version
from publishing.releases.models import Price

MOST_LISTED = 40


def in_words(fault: Fault) -> str:
    name = _subject(fault)
    return f"{name[0].upper()}{name[1:]} {fault.problem}."


def _subject(fault: Fault) -> str:
    options = fault.model._meta
    if fault.pk is None:
        return {Entry: "the trail", Price: "the price feed"}.get(fault.model, f"the table {options.db_table}")
    if fault.model is Entry:
        return f"trail entry {fault.pk}"
    try:
        return name_of(fault.model._default_manager.get(pk=fault.pk))
    except (ObjectDoesNotExist, DataError, OverflowError, ValueError):
        return f"{options.verbose_name} record {fault.pk}"


def name_of(row: Model) -> str:
    match row:
        case Price():
            return f"the price of {dated(row)} (revision {row.revision})"
        case Result():
            return f"the result for {row.symbol} in {name_of(row.version)}"
        case Version():
            return f"version {row.number} of {row.assessment}{_published_as(row)}"
        case Assessment():
            return f"the assessment of {row}"
        case Adjustment():
            return f"an adjustment of {row.assessment}"
        case Input():
            return f"input #{row.key} in {row.market} for {written(row.day)} (revision {row.revision})"
        case ReferencePrice():
            return f"the reference price {row.series} for {written(row.date)} (revision {row.revision})"
        case MethodologyVersion():
            return f"version {row.number} of the {row.market} methodology"
        case Batch() | InboxMessage() | Certificate():
            return str(row)
        case Name():
            return f"the sealed name of {sealing.in_words(row.kind, row.key)} (record {row.pk})"
        case Company() | Source():
            return f"{sealing.in_words(*row.bearer)} (see {reverse(row.bearer[0], args=[row.pk])})"
        case sealing.Nameable():
            sealed = Name.objects.filter(kind=row.bearer[0], key=row.pk).last()
            return f"{sealing.in_words(*row.bearer)}, {sealed or row.called[1]},"
        case ArchivedFile():
            return f"the archived file {row.sha256}"
    owner = getattr(row, "version", None) or getattr(row, "input", None)
    return f"{row._meta.verbose_name} record {row.pk}" + (f" of {name_of(owner)}" if owner else "")


def dated(figures: Figures) -> str:
    edition = "" if figures.edition == CLOSE else f" {figures.edition}"
    return f"{figures.symbol}{edition} for {written(figures.date)}"


def _published_as(version: Version) -> str:
    prices = Price.objects.filter(approval__version=version).order_by("position").values_list("symbol", "revision")
    if len(prices) > MOST_LISTED:
        return f" (published as {len(prices):,} prices)"
    listed = ", ".join(f"{symbol} revision {revision}" for symbol, revision in prices)
    return f" (published as {listed})" if listed else ""
