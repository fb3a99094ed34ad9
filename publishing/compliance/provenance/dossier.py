"""All that one price rests on, as it was signed. Rows go through `as_recorded`, for the names of their time."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404

from assessor.audit.models import Certificate, Entry
from assessor.audit.names.history import as_recorded
from assessor.audit.trail import witness
from assessor.engine.errors import EngineError
from assessor.engine.prices import KnownPrice
from assessor.engine.results import Result
from assessor.markets.access import Right, markets_for
from assessor.markets.rulebook import MarketDay
from assessor.people.access import DESK, require_role
from assessor.people.models import User
from deals.log.models import Input, Ruling
from deals.messages.tally import Tally, tally
from deals.references.models import ReferencePrice, Substitute
from deals.references.queries import history
from deals.sheets.models import Upload
from publishing.assessments import snapshots
from publishing.assessments.book import Origin
from publishing.assessments.display import Shown
from publishing.assessments.evidence import Working
from publishing.assessments.models import Version
from publishing.compliance.provenance.messages import Cited, cited_by
from publishing.compliance.trail import queries as trail
from publishing.compliance.verification.names import dated
from publishing.compliance.verification.run import verify_price
from publishing.releases.corrections import queries as corrections
from publishing.releases.corrections.models import Correction
from publishing.releases.models import Price


@dataclass(frozen=True)
class Upstream:
    read: KnownPrice
    price: Price | None  # the revision that was read, if this person has a grant for it


def prices_for(user: User) -> QuerySet[Price]:
    """Every revision whose evidence the person may see."""
    require_role(user, *DESK)
    return Price.objects.filter(market__in=markets_for(user, Right.DESK).order_by())


class Dossier:
    def __init__(self, user: User, pk: int) -> None:
        self._user, self._prices = user, prices_for(user)
        signed = (f"approval__version__{each}" for each in ("assessment", "submission", "methodology__decision"))
        found = get_object_or_404(self._prices.select_related("market__report", "release", *signed), pk=pk)
        [self.price] = as_recorded([found])
        self.version = self.price.approval.version
        witness("evidence.viewed", f"Looked at the evidence for {dated(self.price)}", by=user, about=[self.price])

    @cached_property
    def certificate(self) -> Certificate | None:
        return snapshots.disposal_of(self.version)

    @cached_property
    def faults(self) -> list[str]:
        return verify_price(self.price)

    @cached_property
    def working(self) -> Working | None:
        """Loaded history has none. Nor has a version whose records are damaged, and then `faults` says so."""
        if self.certificate:
            return None
        try:
            working = snapshots.restore([self.version]).get(self.version.pk)
            return working and snapshots.with_names_of_the_time(working)
        except (ObjectDoesNotExist, LookupError, TypeError, ValueError):
            if not self.faults:
                raise
            return None

    @cached_property
    def shown(self) -> Shown | None:
        return Shown(self.working) if self.working else None

    @cached_property
    def replayed(self) -> Result | None:
        try:
            results = snapshots.replay(self.working).results if self.working else ()
        except EngineError:  # among the faults
            return None
        return next((each for each in results if each.symbol == self.price.symbol), None)

    @cached_property
    def revisions(self) -> list[Price]:
        same = self._prices.filter(symbol=self.price.symbol, date=self.price.date, edition=self.price.edition)
        return list(same.order_by("revision"))

    @cached_property
    def correction(self) -> Correction | None:
        """The one that made this revision, unless it began in a report that the person has no grant for."""
        found = corrections.visible(self._user).filter(items__version=self.version).first()
        return found if found and corrections.sees_origin(self._user, found) else None

    @cached_property
    def input_revisions(self) -> list[Input]:
        """Each input's revisions, up to the one that was signed."""
        signed = {each.input.key: each.input.revision for each in self.working.evidence.inputs} if self.working else {}
        rows = Input.objects.filter(pk__in=signed) | Input.objects.filter(first__in=signed)
        return as_recorded(row for row in rows.order_by("pk") if row.revision <= signed[row.key])

    @cached_property
    def rulings(self) -> list[Ruling]:
        found = Ruling.objects.filter(input__in={row.key for row in self.input_revisions})
        found = found.filter(decision__at__lte=self.price.approval.at)
        return as_recorded(found.select_related("input__market__report", "by", "decision__by").order_by("pk"))

    @cached_property
    def late(self) -> list[Input]:
        """The day's inputs that are no part of what was signed."""
        if not self.working:
            return []
        rules = self.working.evidence.methodology.rules
        logged = Input.objects.filter(market__code__in=rules.log_markets, day=self.price.date).current()
        signed = {row.key for row in self.input_revisions}
        rows = logged.select_related("source", "buyer", "seller").order_by("received")
        return as_recorded(row for row in rows if row.key not in signed)

    @cached_property
    def tally(self) -> Tally:
        return tally(MarketDay(self.price.market, self.price.date))

    @cached_property
    def cited(self) -> list[Cited]:
        return cited_by({row.key for row in (*self.input_revisions, *self.late)}, self._user)

    @cached_property
    def references(self) -> list[ReferencePrice]:
        return as_recorded(history().filter(readings__version=self.version).select_related("substitute"))

    @cached_property
    def upstream(self) -> list[Upstream]:
        read = [origin for origin in self.working.origins if origin.result_id] if self.working else []
        days = {each.price.date for each in read}
        published: dict[tuple[str, date, str], list[Price]] = defaultdict(list)
        for price in self._prices.filter(symbol__in={each.price.symbol for each in read}, date__in=days):
            published[price.symbol, price.date, price.edition].append(price)
        editions: dict[int | None, str] = dict(self.version.readings.values_list("result", "result__edition"))
        return [
            Upstream(
                each.price,
                _as_read(each, published[each.price.symbol, each.price.date, editions.get(each.result_id, "")]),
            )
            for each in read
        ]

    @cached_property
    def entries(self) -> QuerySet[Entry] | None:
        """Oldest first, for oversight only. They go on past the release, to show what has happened since."""
        if not self._user.oversees:
            return None
        inputs = [*self.input_revisions, *self.late]
        from_files: list[Input | ReferencePrice | Version] = [*inputs, *self.references, self.version]
        intakes = {each.intake_id for each in from_files} - {None}
        things: list[Model | None] = [
            self.version.assessment,
            self.version.methodology,
            *(Input(pk=row.key) for row in inputs),
            *Upload.objects.filter(intake__in=intakes).only("pk"),
        ]
        for each in self.references:
            things += ReferencePrice.objects.filter(series=each.series_id, date=each.date).only("pk")
            things += Substitute.objects.filter(series=each.series_id, date=each.date).only("pk")
        return trail.about(self._user, filter(None, things)).reverse()


def _as_read(origin: Origin, revisions: list[Price]) -> Price | None:
    """A correction repeats the results that it leaves alone, so the price may be that of an earlier version."""
    earlier = [each for each in revisions if each.result_id <= (origin.result_id or 0)]
    return max(earlier, key=lambda each: each.revision, default=None)
