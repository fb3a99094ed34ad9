"""An editor's departures from the method."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.engine.adjustments import check_adjustment
from assessor.engine.methodology import Methodology
from assessor.markets import locks
from assessor.markets.access import require_assessor
from assessor.markets.rulebook import MarketDay, Rulebook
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
    assessment = _begin(day, by)
    require_text(note=note)
    rows = [departure.as_row(assessment, reason, note, by) for departure in departures]
    require_sound(rows, Rulebook([day.market]).rules(day))
    return _apply(assessment, rows, "assessment.adjusted", f"Adjusted {day}: {reason.label}", note, by)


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


@action
def restore_method(day: MarketDay, period: str, *, by: User) -> Assessment:
    assessment = _begin(day, by)
    latest = assessment.adjustments.filter(period=period).order_by("pk").last()
    if not (latest and latest.reason):
        raise Conflict("not_adjusted", "That period already follows the method.")
    row = Adjustment(assessment=assessment, period=period, by=by, at=clock.now())
    return _apply(assessment, [row], "assessment.unadjusted", f"Went back to the method in {day}", "", by)


def _begin(day: MarketDay, by: User) -> Assessment:
    require_assessor(by, day.market)
    locks.touch([day.market])
    require_assessable([day])
    assessment = versions.open_assessments([day])[day]
    if assessment.is_released:
        raise Conflict("released", f"{day} is released. Only a correction can change it.")
    return assessment


def _apply(assessment: Assessment, rows: list[Adjustment], name: str, summary: str, why: str, by: User) -> Assessment:
    def prices() -> dict[str, str]:
        return versions.in_words(each.working for each in propose([assessment.day]).values())

    before = prices()
    Adjustment.store_all(rows)
    trail.enter(name, summary, by=by, about=[assessment, assessment.market], why=why, before=before, after=prices())
    follow(renew([assessment], by=by))
    return assessment
