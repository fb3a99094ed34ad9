"""Each source's record, counted over the markets that the viewer may see."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from django.db.models import Count, Exists, F, Max, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

from assessor import clock
from assessor.engine.facts import CLOSE
from assessor.engine.inputs import Flag, Kind, Rule
from assessor.markets.access import Right, markets_for, reports_for
from assessor.people.models import User
from assessor.refusals import Invalid
from deals.log.models import Input
from deals.sources.models import Contact, Outcome, Source
from publishing.assessments.models import Exclusion, Status

USUAL_SPAN = timedelta(days=90)
SAME_DEAL_WITHIN = timedelta(minutes=15)


@dataclass(frozen=True)
class SourceRecord:
    source: Source
    reported: int
    deals: int
    confirmed: int
    excluded: int
    excluded_by_rule: dict[str, int]
    last_activity: datetime | None  # whatever the span

    @property
    def confirmed_percent(self) -> int | None:
        return round(100 * self.confirmed / self.deals) if self.deals else None

    @property
    def excluded_percent(self) -> int | None:
        return round(100 * self.excluded / self.reported) if self.reported else None


def span(start: date | None, end: date | None) -> tuple[date, date]:
    """Without an end it runs to tomorrow in UTC, which is today in Asia."""
    end = end or clock.today(UTC) + timedelta(days=1)
    if start and start > end:
        raise Invalid(start="The span ends before it starts.")
    return start or max(end, date.min + USUAL_SPAN) - USUAL_SPAN, end


def records(user: User, sources: Sequence[Source], days: tuple[date, date]) -> list[SourceRecord]:
    seen = Input.objects.filter(market__in=markets_for(user, Right.DESK).order_by(), source__in=sources)
    inputs = seen.filter(trade_date__range=days)
    deals = inputs.current().filter(kind=Kind.DEAL)
    reported, dealt, confirmed = _counts(inputs.filter(first=None)), _counts(deals), _counts(_confirmed(deals))
    excluded, last = _excluded(inputs), _last_activity(user, sources, seen)
    return [
        SourceRecord(
            source=source,
            reported=reported.get(source.pk, 0),
            deals=dealt.get(source.pk, 0),
            confirmed=confirmed.get(source.pk, 0),
            excluded=len(excluded[source.pk]),
            excluded_by_rule=dict(Counter(excluded[source.pk].values()).most_common()),
            last_activity=last.get(source.pk),
        )
        for source in sources
    ]


def _counts(rows: QuerySet[Input]) -> dict[int, int]:
    return dict(rows.values_list("source").annotate(Count("pk")))


def _confirmed(deals: QuerySet[Input]) -> QuerySet[Input]:
    """Those that another source reported too. Sizes are compared when they are written in the same unit."""
    same = {field: OuterRef(field) for field in ("market", "day", "kind", "buyer", "seller", "price")}
    others = Input.objects.current().filter(
        Q(volume=OuterRef("volume")) | ~Q(unit=OuterRef("unit")),
        time__gte=OuterRef("time") - SAME_DEAL_WITHIN,
        time__lte=OuterRef("time") + SAME_DEAL_WITHIN,
        **same,
    )
    others = others.exclude(source=OuterRef("source")).exclude(flags__contains=[Flag.VOID])
    return deals.exclude(flags__contains=[Flag.VOID]).filter(Exists(others))


def _excluded(inputs: QuerySet[Input]) -> dict[int, dict[int, str]]:
    """For each source, the inputs that their own market's signed close left out, with the rule.

    A second report of a deal is left out of the price too, but it is no mark against its source.
    """
    signed = Exclusion.objects.filter(
        input__in=inputs,
        version__current_of__status__in=(Status.APPROVED, Status.RELEASED),
        version__current_of__edition=CLOSE,
        version__current_of__market=F("input__market"),
    )
    found: dict[int, dict[int, str]] = defaultdict(dict)
    rows = signed.exclude(rule=Rule.DUPLICATE).values_list("input__source", Coalesce("input__first", "input"), "rule")
    for source, key, rule in rows:
        found[source][key] = rule
    return found


def _last_activity(user: User, sources: Sequence[Source], inputs: QuerySet[Input]) -> dict[int, datetime]:
    last: dict[int, datetime] = dict(inputs.values_list("source").annotate(Max("received")))
    contacts = Contact.objects.filter(source__in=sources, report__in=reports_for(user, Right.DESK).order_by())
    for source, at in contacts.exclude(outcome=Outcome.NO_ANSWER).values_list("source").annotate(Max("at")):
        last[source] = max(at, last.get(source, at))
    return last
