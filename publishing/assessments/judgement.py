"""An editor's departures from the method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from types import MappingProxyType

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.engine.adjustments import check_adjustment
from assessor.engine.methodology import Methodology
from assessor.markets import locks
from assessor.markets.access import require_assessor
from assessor.markets.rulebook import MarketDay, Rulebook, listed
from assessor.people.models import User
from assessor.refusals import Conflict, Invalid, require_text
from publishing.assessments import versions
from publishing.assessments.drafting import follow, renew, require_assessable
from publishing.assessments.models import Adjustment, AdjustmentReason, Assessment
from publishing.assessments.proposals import propose


@dataclass(frozen=True, kw_only=True)
class Departure:
    """What an editor wants for one period, in the way the market is quoted."""

    period: str = ""
    low: Decimal | None = None
    high: Decimal | None = None  # blank: the same as the low
    last: Decimal | None = None
    reference: str = ""
    not_assessed: bool = False

    def as_row(self, assessment: Assessment, reason: AdjustmentReason, note: str, by: User) -> Adjustment:
        return Adjustment(
            assessment=assessment,
            period=self.period,
            low=self.low,
            high=self.low if self.high is None else self.high,
            last=self.last,
            reference=self.reference,
            not_assessed=self.not_assessed,
            reason=reason,
            note=note,
            by=by,
            at=clock.now(),
        )


@action
def adjust(
    day: MarketDay, departures: Sequence[Departure], *, reason: AdjustmentReason, note: str, by: User
) -> Assessment:
    """The listed reason goes out with the price. The note is for the supervisor and the record."""
    return adjust_all({day: departures}, {}, reason=reason, note=note, by=by)[0]


@action
def restore_method(day: MarketDay, period: str, *, by: User) -> Assessment:
    return adjust_all({}, {day: [period]}, reason=None, note="", by=by)[0]


@action
def adjust_all(
    departures: Mapping[MarketDay, Sequence[Departure]],
    restored: Mapping[MarketDay, Sequence[str]],
    *,
    reason: AdjustmentReason | None,
    note: str,
    remarks: Mapping[tuple[MarketDay, str], str] = MappingProxyType({}),
    by: User,
) -> list[Assessment]:
    """Depart from the method in some periods, and go back to it in others. `remarks` add to single periods' notes."""
    assessments = _begin(list(dict.fromkeys([*departures, *restored])), by)
    rows = [_ending(assessments[day], period, by) for day, periods in restored.items() for period in periods]
    name, summary = "assessment.unadjusted", f"Went back to the method in {listed(list(assessments))}"
    if departures:
        if reason is None:
            raise Invalid(reason="Choose the reason. Subscribers are told it.")
        require_text(note=note)
        name, summary = "assessment.adjusted", f"Adjusted {listed(list(assessments))}: {reason.label}"
        rulebook = Rulebook(day.market for day in departures)
        for day, wanted in departures.items():
            notes = (" ".join(filter(None, [note, remarks.get((day, each.period))])) for each in wanted)
            own = [each.as_row(assessments[day], reason, said, by) for each, said in zip(wanted, notes, strict=True)]
            require_sound(own, rulebook.rules(day))
            rows += own
    _apply(list(assessments.values()), rows, name, summary, note, by)
    return list(assessments.values())


def require_sound(adjustments: Sequence[Adjustment], rules: Methodology) -> None:
    if not adjustments:
        raise Invalid(low="Nothing was changed.")
    for each in adjustments:
        if problems := check_adjustment(rules, each.for_engine()):
            raise Invalid(**problems)
        has_figure = each.low is not None or each.last is not None or bool(each.reference)
        if each.not_assessed and has_figure:
            raise Invalid(not_assessed="A period that is not assessed takes no figures.")
        if not (each.not_assessed or has_figure):
            raise Invalid(low="Give a price or a reference month, or mark the period as not assessed.")


def _begin(days: Sequence[MarketDay], by: User) -> dict[MarketDay, Assessment]:
    markets = {day.market for day in days}
    require_assessor(by, *markets)
    locks.touch(markets)
    require_assessable(days)
    assessments = versions.open_assessments(days)
    if released := next((each for each in assessments.values() if each.is_released), None):
        raise Conflict("released", f"{released} is released. Only a correction can change it.")
    return assessments


def _ending(assessment: Assessment, period: str, by: User) -> Adjustment:
    latest = assessment.adjustments.filter(period=period).order_by("pk").last()
    if not (latest and latest.reason):
        raise Conflict("not_adjusted", "That period already follows the method.")
    return Adjustment(assessment=assessment, period=period, by=by, at=clock.now())


def _apply(assessments: list[Assessment], rows: list[Adjustment], name: str, summary: str, why: str, by: User) -> None:
    def prices() -> dict[str, str]:
        return versions.in_words(each.working for each in propose([each.day for each in assessments]).values())

    before, about = prices(), [*assessments, *(each.market for each in assessments)]
    Adjustment.store_all(rows)
    trail.enter(name, summary, by=by, about=about, why=why, before=before, after=prices())
    follow(renew(assessments, by=by))
