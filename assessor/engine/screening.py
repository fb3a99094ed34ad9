"""The rules that an input passes or fails on its own."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal, localcontext

from assessor.engine.almanac import Almanac
from assessor.engine.arithmetic import CONTEXT
from assessor.engine.facts import Facts
from assessor.engine.hours import log_span, trade_date, window
from assessor.engine.inputs import ADMISSIBLE, Flag, Input, Kind, Rule, Terms
from assessor.engine.periods import periods_on
from assessor.engine.placement import Placement, named_period, place, stated_dates
from assessor.engine.terms import check_terms, is_part_floating, volume_of
from assessor.engine.wording import between, clock, counted, day_name, days_name, listed, quantity

__all__ = ["Screen", "Screened", "check_terms", "failures"]

_UNUSUAL_TERMS = (Flag.PAPER, Flag.RESTRICTIVE, Flag.OFF_SPEC, Flag.NOT_FOR_PUBLICATION, Flag.SWAP_LEG)
_RULE_OF_FIELD = {
    **dict.fromkeys(("volume", "unit"), Rule.VOLUME),
    **dict.fromkeys(("period", "spread_period", "delivery_start", "delivery_end"), Rule.DELIVERY),
}

_Failures = Iterator[tuple[Rule, str]]


@dataclass(frozen=True, slots=True)
class Screened:
    input: Input
    placement: Placement
    volume: Decimal | None  # in the market's unit
    failed: dict[Rule, str]  # in the order of the rules, each with why
    readable: bool  # its terms make sense under this methodology


def failures(facts: Facts, input: Input, almanac: Almanac) -> tuple[Rule, ...]:
    """Every single-input rule that it fails, in order. Those that were waived are left out."""
    with localcontext(CONTEXT):
        return tuple(Screen(facts, almanac).check(input).failed)


class Screen:
    """One market day's rules, ready to be put to many inputs."""

    def __init__(self, facts: Facts, almanac: Almanac) -> None:
        self._facts = facts
        self._almanac = almanac
        self._methodology = methodology = facts.methodology
        self._limits = methodology.screening
        self._first_day = log_span(methodology, facts.date)[0]
        self.window = window(methodology, facts.date, almanac, edition=facts.edition, closed_at=facts.closed_at)
        self.periods = periods_on(methodology, facts.date, almanac)
        self._opens, self._closes = self._clock(self.window.opens), self._clock(self.window.closes)

    def check(self, input: Input) -> Screened:
        terms = input.terms
        waived = {*self._limits.off, *(input.admitted & ADMISSIBLE)}
        late = Rule.LATE not in waived and input.received > self.window.cutoff
        refused = check_terms(self._methodology, terms)
        # Dating another day's input asks the almanac, and a late input must leave no mark on what is signed.
        undatable = late and not stated_dates(terms)
        if refused or undatable:
            placement = Placement(named_period(terms, self.periods))
        else:
            placement = place(self._facts, terms, self.periods, self._almanac)
        volume = None if refused else volume_of(self._methodology, terms)

        breaches = [*self._standing(input), *self._timing(input)]
        if not refused:
            breaches += [*self._terms(terms), *self._size(volume), *self._delivery(terms, placement)]
        found = {rule: why for rule, why in reversed(breaches) if rule not in waived}
        # Nothing can waive these: there would be no figure to count, or it would be another day's.
        found |= {_RULE_OF_FIELD.get(field, Rule.TERMS): why for field, why in refused.items()}
        found |= self._out_of_reach(terms, readable=not refused)
        failed = {rule: found[rule] for rule in Rule if rule in found} if found else {}
        return Screened(input, placement, volume, failed, not refused)

    def _standing(self, input: Input) -> _Failures:
        flags = input.terms.flags
        if Flag.VOID in flags:
            yield Rule.VOID, "It was cancelled."
        if not input.source_approved:
            yield Rule.SOURCE, "Its source is unvetted or barred."
        if Flag.UNCONFIRMED in flags:
            yield Rule.UNCONFIRMED, "It has not been confirmed."
        if Flag.HELD in flags:
            yield Rule.HELD, "It is held until a doubt about it is cleared."
        if input.buyer and input.buyer == input.seller:
            yield Rule.AFFILIATE, "The buyer and the seller are the same company."
        if Flag.AFFILIATE in flags or input.parties_related:
            yield Rule.AFFILIATE, "The buyer and the seller are related companies."
        if input.excluded_for:
            yield Rule.JUDGEMENT, f"An editor excluded it: {input.excluded_for.rstrip('.')}."

    def _terms(self, terms: Terms) -> _Failures:
        unusual = [flag for flag in _UNUSUAL_TERMS if flag in terms.flags] if terms.flags else []
        if flagged := [flag for flag in unusual if flag is not Flag.PAPER or self._limits.physical]:
            yield Rule.TERMS, f"It is flagged {listed(flagged)}."
        least = self._limits.minimum_fixed_share
        if terms.fixed_share is not None and terms.fixed_share < least:
            yield (
                Rule.TERMS,
                f"Only {quantity(terms.fixed_share)}% of its price is fixed, of {quantity(least)}% needed.",
            )

    def _timing(self, input: Input) -> _Failures:
        struck, hours = input.terms.time, self._methodology.hours
        if trade_date(self._methodology, input.terms) == self._facts.date:
            inside = self.window.opens <= struck <= self.window.closes
            opens, closes = self._opens, self._closes
        else:
            inside = hours.opens <= struck.astimezone(self._methodology.tz).time() <= hours.closes
            opens, closes = clock(hours.opens), clock(hours.closes)
        if not inside:
            yield Rule.HOURS, f"Its time, {self._clock(struck)}, is outside the hours of {between(opens, closes)}."
        if input.received > self.window.cutoff:
            yield Rule.LATE, f"It was received after the cut-off of {self._clock(self.window.cutoff)}."

    def _size(self, volume: Decimal | None) -> _Failures:
        least, most, unit = self._limits.minimum_volume, self._limits.maximum_volume, self._methodology.volume_unit
        if volume is not None and least and volume < least:
            yield Rule.VOLUME, f"{quantity(volume)} {unit} is below the minimum of {quantity(least)} {unit}."
        if volume is not None and most and volume > most:
            yield Rule.VOLUME, f"{quantity(volume)} {unit} is above the maximum of {quantity(most)} {unit}."

    def _delivery(self, terms: Terms, placement: Placement) -> _Failures:
        if placement.dates and not placement.fits:
            where = placement.period.label if terms.period or len(self.periods) == 1 else "any period"
            yield Rule.DELIVERY, f"Delivery {days_name(*placement.dates)} is not wholly inside {where}."
        dates = stated_dates(terms)
        if dates and terms.kind in (Kind.BID, Kind.OFFER):
            limits = self._limits.bid_days if terms.kind is Kind.BID else self._limits.offer_days
            days = (dates[1] - dates[0]).days + 1
            if limits.minimum and days < limits.minimum:
                yield Rule.DELIVERY, f"Its dates span {counted(days, 'day')}; the least allowed is {limits.minimum}."
            if limits.maximum and days > limits.maximum:
                yield Rule.DELIVERY, f"Its dates span {counted(days, 'day')}; the most allowed is {limits.maximum}."

    def _out_of_reach(self, terms: Terms, *, readable: bool) -> dict[Rule, str]:
        found = {}
        struck = trade_date(self._methodology, terms)
        if not self._methodology.by_delivery_day and not (self._first_day or struck) <= struck <= self._facts.date:
            found[Rule.HOURS] = f"Its trade date, {day_name(struck)}, is not one that this assessment reads."
        if readable and is_part_floating(terms) and not self._methodology.swap:
            found[Rule.TERMS] = "Part of its price floats, and this market has no swap to value that part by."
        return found

    def _clock(self, moment: datetime) -> str:
        return clock(moment.astimezone(self._methodology.tz).time())
