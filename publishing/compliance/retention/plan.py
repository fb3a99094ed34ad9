"""What a disposal would take, built up class by class."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, date, datetime, time

from django.db.models import Model, Q, QuerySet

from assessor.audit.disposal import runs
from assessor.canonical import digest
from assessor.refusals import Invalid
from publishing.compliance.models import Hold

MOST_ROWS = 500_000


class Plan:
    def __init__(self) -> None:
        self.rows: dict[type[Model], set[int]] = defaultdict(set)
        self.counts: dict[str, int] = {}
        self._holds = list(Hold.objects.filter(lifting=None))

    def take(self, rows: QuerySet[Model]) -> set[int]:
        ids = set(rows.values_list("pk", flat=True)[: MOST_ROWS + 1])
        self.rows[rows.model] |= ids
        if sum(map(len, self.rows.values())) > MOST_ROWS:
            raise Invalid(before=f"One disposal takes at most {MOST_ROWS:,} rows. Begin with an earlier date.")
        return ids

    def take_with(self, roots: QuerySet[Model], members: Iterable[tuple[type[Model], str]], before: date) -> set[int]:
        """Each root with the rows that hang from it by these paths, unless one of those is too young."""
        members = list(members)
        for model, path in members:
            if any(field.name == "at" for field in model._meta.fields):
                young = model._default_manager.filter(at__gte=start_of(before), **{f"{path}__isnull": False})
                roots = roots.exclude(pk__in=young.values(path))
        ids = self.take(roots)
        for model, path in members:
            self.take(model._default_manager.filter(**{f"{path}__in": ids}))
        return ids

    def held(self, first: str, last: str = "", market: str = "") -> Q:
        """Rows under a legal hold, by the paths to their dates and market. With no market, any hold of their dates."""
        found = Q(pk__in=[])
        for hold in self._holds:
            dates = {f"{last or first}__gte": hold.first_day or date.min, f"{first}__lte": hold.last_day or date.max}
            found |= Q(**dates, **({market: hold.market_id} if market and hold.market_id else {}))
        return found

    @property
    def digest(self) -> str:
        return digest({model._meta.label_lower: runs(ids) for model, ids in self.rows.items() if ids})


def start_of(day: date) -> datetime:
    return datetime.combine(day, time.min, UTC)
