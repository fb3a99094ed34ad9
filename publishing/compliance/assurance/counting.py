"""The period, and the shape of what is counted in it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time
from typing import Any, TypeVar
from urllib.parse import urlencode

from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse

from assessor import clock
from assessor.audit.models import Entry
from assessor.audit.names.history import as_recorded
from assessor.people.models import User
from publishing.assessments.models import Version
from publishing.releases.models import Price

MOST_LISTED = 1000  # exceptions of one count; the rest are counted, and a shorter period lists them

Row = TypeVar("Row")


@dataclass(frozen=True)
class Instance:
    date: date
    text: str
    url: str


@dataclass(frozen=True)
class Count:
    name: str
    label: str
    count: int
    url: str
    parts: Mapping[str, int] = field(default_factory=dict)
    exception: str = ""  # what makes one; blank where the instances are only counted
    exception_count: int = 0
    exceptions: tuple[Instance, ...] = ()

    def but(self, exception: str, rows: Iterable[Row], describe: Callable[[Row], Instance]) -> "Count":
        """With these rows as its exceptions. Each record is described with the names of its time."""
        found: Any = rows if isinstance(rows, QuerySet) else list(rows)
        shown = list(found[:MOST_LISTED])
        as_recorded(each for each in shown if isinstance(each, models.Model))
        listed = sorted(map(describe, shown), key=lambda each: each.date)
        total = found.count() if isinstance(found, QuerySet) and len(listed) == MOST_LISTED else len(found)
        return replace(self, exception=exception, exception_count=total, exceptions=tuple(listed))

    @property
    def unlisted(self) -> int:
        return self.exception_count - len(self.exceptions)

    @property
    def breakdown(self) -> str:
        return "; ".join(f"{label}: {count:,}" for label, count in self.parts.items())


def split(rows: QuerySet[Any], column: str, labels: Iterable[tuple[Any, Any]] = ()) -> dict[str, int]:
    """How many rows have each value of the column, the commonest first."""
    named = dict(labels)
    found = rows.values_list(column).annotate(many=models.Count("pk")).order_by("-many", column)
    return {str(named.get(value) or str(value).replace("-", " ").capitalize()): many for value, many in found}


def day_of(moment: datetime) -> date:
    return moment.astimezone(UTC).date()


@dataclass(frozen=True)
class Scope:
    """A price or an input belongs to the period by its market day, and any other record by its time in UTC."""

    user: User
    first: date
    last: date

    @property
    def until(self) -> date:
        """The period's last day, or today if that comes first."""
        return min(self.last, clock.today(UTC))

    @property
    def query(self) -> str:
        return urlencode({"from": self.first, "to": self.last})

    def dated(self, column: str = "date") -> Q:
        return Q((f"{column}__range", (self.first, self.last)))

    def during(self, column: str = "at") -> Q:
        span = datetime.combine(self.first, time.min, UTC), datetime.combine(self.last, time.max, UTC)
        return Q((f"{column}__range", span))

    def link(self, route: str, **filters: str) -> str:
        """To a list that takes the period as its filter."""
        return f"{reverse(route)}?{self.query}" + (f"&{urlencode(filters)}" if filters else "")

    def entries(self, *actions: str) -> QuerySet[Entry]:
        return Entry.objects.filter(self.during(), action__in=actions).defer("records").order_by("position")

    @property
    def released(self) -> QuerySet[Version]:
        """Each assessment as it first went out. Loaded history was not assessed here."""
        return self.signed.filter(corrects=None)

    @property
    def signed(self) -> QuerySet[Version]:
        """The same, with their corrections."""
        found = Version.objects.filter(self.dated("assessment__date"), approval__publication__isnull=False, intake=None)
        return found.select_related("assessment__market").order_by("pk")

    @property
    def prices(self) -> QuerySet[Price]:
        return Price.objects.filter(self.dated(), approval__version__intake=None).order_by("position")


def of_version(version: Version, words: str = "") -> Instance:
    text = f"{version.assessment}, version {version.number}" + (f": {words}" if words else "")
    return Instance(version.assessment.date, text, reverse("version", args=[version.pk]))
