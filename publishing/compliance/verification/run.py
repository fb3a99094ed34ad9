"""The checks, put together: for the whole desk, or for one price."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from django.db import connection, transaction

from assessor.audit import checkpoints, integrity
from assessor.audit.faults import examine
from assessor.audit.models import ArchivedFile, Certificate, Entry
from assessor.audit.names import integrity as names
from deals.postings import integrity as postings
from publishing.assessments import snapshots
from publishing.assessments.models import Version
from publishing.compliance.verification import disposals, inbox, pointers, prices, versions
from publishing.compliance.verification.names import in_words
from publishing.releases.models import Price

CHECKS = (
    integrity.trigger_faults,
    integrity.chain_faults,
    integrity.record_faults,
    integrity.archive_faults,
    names.faults,
    disposals.faults,
    postings.faults,
    pointers.faults,
    inbox.faults,
    versions.faults,
    prices.faults,
    prices.feed_faults,
)


@dataclass(frozen=True)
class Tally:
    entries: int
    records: int
    files: int
    prices: int
    checkpoints: int
    faults: int
    disposed: dict[Certificate, int]  # the prices whose evidence each lawful one took

    def __str__(self) -> str:
        return (
            f"Checked: trail entries {self.entries:,}, records {self.records:,}, archived files {self.files:,}, "
            f"prices {self.prices:,}, checkpoints {self.checkpoints:,}."
        )


def verify_desk(report: Callable[[str], None], trusted: str = "") -> Tally:
    """Check everything, and `report` each fault as it is found. `trusted` is the fingerprint of the signer."""
    signed = checkpoints.stored()  # listed first, so that none is ahead of what the queries see
    with one_moment():
        faults, unlawful = 0, set()
        for check in (*CHECKS, partial(checkpoints.faults, signed, trusted)):
            for fault in check():
                report(in_words(fault))
                faults += 1
                if fault.model is Certificate and fault.pk:
                    unlawful.add(fault.pk)
        return Tally(
            entries=Entry.objects.count(),
            records=sum(model._default_manager.count() for model in integrity.record_models()),
            files=ArchivedFile.objects.count(),
            prices=Price.objects.count(),
            checkpoints=len(signed),
            faults=faults,
            disposed={
                each: _prices_under(each) for each in Certificate.objects.exclude(pk__in=unlawful).order_by("pk")
            },
        )


def _prices_under(certificate: Certificate) -> int:
    runs = certificate.rows.get(Version._meta.label_lower, [])
    return sum(Price.objects.filter(approval__version__pk__range=run).count() for run in runs)


def verify_price(price: Price) -> list[str]:
    """The faults of one price against its approval, its evidence and a replay. The chain is not walked."""
    row = Price.objects.filter(pk=price.pk)
    certificate = snapshots.disposal_of(price.approval.version)
    found = (
        *(disposals.faults(Certificate.objects.filter(pk=certificate.pk)) if certificate else ()),
        *examine(row, integrity.broken_seals),
        *prices.faults(row),
        *versions.faults(Version.objects.filter(approval=price.approval_id)),
    )
    return [in_words(fault) for fault in found]


@contextmanager
def one_moment() -> Iterator[None]:
    """Every query sees the database as the first one did, while the desk works on."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                cursor.execute("SET LOCAL statement_timeout = 0")
        yield
