"""What the upload workflow asks of each kind of file. The setting `UPLOAD_KINDS` names one for each purpose."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Generic, TypeVar

from django.conf import settings
from django.db.models import Model, Q
from django.urls import reverse
from django.utils.module_loading import import_string

from assessor.markets.models import Report
from assessor.people.models import User
from assessor.tables.files import File
from assessor.tables.table import Table
from deals.sheets.fates import Reading
from deals.sheets.fields import Field
from deals.sheets.mapping import Mapping
from deals.sheets.models import Intake, Purpose, Upload
from deals.sheets.reading import open_table
from deals.sheets.sheet import Corrections

Row = TypeVar("Row")
Item = TypeVar("Item")


@dataclass(kw_only=True)
class Sifting(Generic[Item]):
    """How the rows that could be read stand against the record."""

    new: list[Item] = field(default_factory=list)
    known: int = 0  # on record already
    faults: dict[int, dict[str, str]] = field(default_factory=dict)  # row, then field, to the cause
    notes: list[str] = field(default_factory=list)
    asks_reason: str = ""  # why committing needs a reason, if it does
    asks_confirmation: str = ""  # what the uploader has to confirm, if anything


@dataclass(frozen=True, slots=True)
class Assent:
    """The uploader's answer to what a sifting asks."""

    reason: str = ""
    confirmed: bool = False


@dataclass(frozen=True, slots=True)
class Line:
    """Something that is to be added, as the preview shows it."""

    row: int
    cells: dict[str, object]  # by heading
    remark: str = ""


class Kind(ABC, Generic[Row, Item]):
    """A `Row` is what the reader makes of a row of the file, and an `Item` is one thing to be stored."""

    purpose: Purpose
    noun: str  # one item
    route: str  # of an upload's page
    figures: tuple[str, ...]  # the headings of a line that hold numbers
    defaults: tuple[str, ...] = ()  # fields that can be given once for the rows that have none
    has_series = False  # whether a file may have a column for each symbol

    @abstractmethod
    def require_uploader(self, user: User) -> None: ...

    @abstractmethod
    def fields(self, mapping: Mapping) -> Sequence[Field]: ...

    def table(self, file: File, mapping: Mapping) -> Table:
        return open_table(file, self.fields(mapping), mapping)

    @abstractmethod
    def read(
        self, file: File, mapping: Mapping, corrections: Corrections, defaults: dict[str, str]
    ) -> Reading[Row]: ...

    @abstractmethod
    def lock(self, reading: Reading[Row], by: User) -> None:
        """Hold whatever keeps `sift`'s answer true until the commit ends."""

    @abstractmethod
    def sift(self, reading: Reading[Row], by: User) -> Sifting[Item]:
        """Writes nothing."""

    @abstractmethod
    def fingerprint(self, item: Item) -> object:
        """Whatever of the item could differ between a preview and the commit, though the upload is the same."""

    @abstractmethod
    def lines(self, items: Sequence[Item]) -> list[Line]: ...

    @abstractmethod
    def store(self, items: Sequence[Item], intake: Intake, assent: Assent) -> Iterable[Model]:
        """Insert the items, and say what the trail entry is about."""

    def reports_in(self, file: File, reading: Reading[Row]) -> Iterable[Report]:
        """The reports for which somebody needs a grant to see the file."""
        return ()

    def carry_out(self, upload: Upload, details: dict[str, Any], by: User) -> None:
        """A step after the commit, which the kind has handed over to the worker."""
        raise NotImplementedError

    def waiting(self) -> Q:
        """Picks the committed uploads that wait for a supervisor."""
        return Q(pk__in=[])


@cache
def kind_of(purpose: str) -> Kind[Any, Any]:
    kind: Kind[Any, Any] = import_string(settings.UPLOAD_KINDS[purpose])()
    return kind


def page_url(upload: Upload) -> str:
    return reverse(kind_of(upload.purpose).route, args=[upload.pk])
