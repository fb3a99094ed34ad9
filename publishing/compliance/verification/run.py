"""The checks, put together: for the whole desk, or for one price."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import connection, transaction

from assessor.audit import integrity
from assessor.audit.faults import examine
from assessor.audit.models import ArchivedFile, Entry
from deals.postings import integrity as postings
from publishing.assessments.models import Version
from publishing.compliance.verification import pointers, prices, versions
from publishing.compliance.verification.names import in_words
from publishing.releases.models import Price

CHECKS = (
    integrity.trigger_faults,
    integrity.chain_faults,
    integrity.record_faults,
    integrity.archive_faults,
    postings.faults,
    pointers.faults,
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
    faults: int


def verify_desk(report: Callable[[str], None]) -> Tally:
    """Check everything, and `report` each fault as it is found."""
    with _one_moment():
        faults = 0
        for check in CHECKS:
            for fault in check():
                report(in_words(fault))
                faults += 1
        return Tally(
            entries=Entry.objects.count(),
            records=sum(model._default_manager.count() for model in integrity.record_models()),
            files=ArchivedFile.objects.count(),
            prices=Price.objects.count(),
            faults=faults,
        )


def verify_price(price: Price) -> list[str]:
    """The faults of one price against its approval, its evidence and a replay. The chain is not walked."""
    row = Price.objects.filter(pk=price.pk)
    found = (
        *examine(row, integrity.broken_seals),
        *prices.faults(row),
        *versions.faults(Version.objects.filter(approval=price.approval_id)),
    )
    return [in_words(fault) for fault in found]


@contextmanager
def _one_moment() -> Iterator[None]:
    """Every query sees the database as the first one did, while the desk works on."""
    is_outermost = not connection.in_atomic_block
    with transaction.atomic():
        if is_outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                cursor.execute("SET LOCAL statement_timeout = 0")
        yield
