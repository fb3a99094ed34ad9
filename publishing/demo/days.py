"""Market days that the demo desk handles together: logged, then released or left for a supervisor."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import cache
from itertools import cycle, islice

from assessor import clock
from assessor.engine.hours import Window
from assessor.markets.rulebook import MarketDay, Rulebook
from deals.log import rulings
from deals.log.actions import log_all, log_input
from deals.log.models import ExclusionReason, Input
from deals.log.reported import Reported
from deals.references.actions import Entry, key_in_all
from publishing.assessments import signoff
from publishing.assessments.alerts.actions import answer
from publishing.assessments.alerts.queries import unanswered
from publishing.assessments.display import quoted_range
from publishing.assessments.drafting import draft_unaided
from publishing.assessments.judgement import Departure, adjust
from publishing.assessments.models import AdjustmentReason, Status
from publishing.assessments.proposals import propose
from publishing.assessments.versions import assessments_of
from publishing.demo import cast, trading
from publishing.demo.cast import Cast
from publishing.demo.trading import Trading
from publishing.releases.actions import release

STEP = timedelta(minutes=1)
_LEAST_TRADING = timedelta(minutes=30)


class Session:
    def __init__(self, reads: Mapping[MarketDay, Sequence[MarketDay]], people: Cast, not_before: Iterable[datetime]):
        """`reads` gives, for each of the days, those among them that it reads."""
        self._reads, self.days = reads, list(reads)
        self._rulebook = rulebook = Rulebook(day.market for day in self.days)
        self._windows = {day: rulebook.window(day) for day in self.days}
        self._closes: dict[date, set[datetime]] = defaultdict(set)
        for day, window in self._windows.items():
            self._closes[day.date].add(window.closes)
        self._trading = {
            day: Trading(rules, day.date, self._hours_traded(day))
            for day in self.days
            if (rules := rulebook.rules(day)).takes_inputs
        }
        logged = [self._windows[day].cutoff for day in self.days if rulebook.rules(day).log_market]
        self._starts = max([*(logged or [window.closes for window in self._windows.values()]), *not_before])
        number = self.days[-1].date.toordinal()
        self._editor, self._supervisor = people.editors[number % 2], people.supervisors[number // 7 % 2]

    @property
    def ends(self) -> datetime:
        return self._starts + STEP * 6

    def log(self, busy: Collection[str], traded: Collection[tuple[str, date]]) -> None:
        """Each market is logged when its trading ends."""
        seen = {code for code, _ in traded}
        by_close: dict[datetime, list[Reported]] = defaultdict(list)
        for day, market in self._trading.items():
            code, closes = day.market.code, market.window.closes
            if code in busy and not day.query:
                reported = market.inputs(every_period=code not in seen or len(self._closes) > 1)
            else:
                reported = [] if (code, day.date) in traded else market.least()
            by_close[closes] += reported
        for closes, reported in sorted(by_close.items()):
            if reported:
                with clock.stopped_at(closes):
                    log_all(reported, by=self._editor)

    def _hours_traded(self, day: MarketDay) -> Window:
        """Trading ends at the first close of the day that leaves it some time, so that one entry logs many markets."""
        own = self._windows[day]
        closes = (each for each in self._closes[day.date] if each >= own.opens + _LEAST_TRADING)
        return replace(own, closes=min(own.closes, min(closes, default=own.closes)))

    def key_in(self, references: Iterable[tuple[str, date]]) -> None:
        by_date = defaultdict(list)
        for symbol, day in sorted(references):
            by_date[day].append(Entry(symbol, trading.settlement(symbol, day), confirmed=True))
        with self._at(1):
            for day, entries in sorted(by_date.items()):
                key_in_all(day, entries, by=self._editor)

    def publish(self) -> None:
        self._submit(self.days)
        self.sign_off(self.days)

    def sign_off(self, waiting: Sequence[MarketDay]) -> None:
        while waiting and (approved := self._approve(waiting)):  # an average follows once its days are released
            self._release(approved)
            waiting = [day for day in waiting if day not in approved]

    def leave_for_sign_off(self) -> None:
        """All submitted. A few need a human: a judgement, a ruling, an alert, an exclusion, and a late deal."""
        read = {other for others in self._reads.values() for other in others}
        ranges = [day for day in self._trading if self._rulebook.rules(day).method_name == "range"]
        # Those that no other reads come first, so that deciding on them makes nothing else stale.
        roles = list(islice(cycle(sorted(ranges, key=lambda day: day in read) or self._trading), 5))
        if not roles:
            return
        adjusted, disputed, alerted, unvetted, late = roles
        self._log_deal(unvetted, source=cast.UNVETTED)
        self._log_deal(alerted, ticks=36)
        stray = self._log_deal(disputed, ticks=16)
        with self._at(0):
            note = "Well above every offer at the time, and nobody else saw it trade."
            rulings.propose_exclusion(stray, reason=ExclusionReason.OUT_OF_MARKET, note=note, by=self._editor)
        self._adjust(adjusted)
        self._submit(self.days)
        with self._at(8):
            log_input(self._trading[late].deal(self._first_period(late), ticks=2), by=self._editor)

    def _log_deal(self, day: MarketDay, *, ticks: int = 0, source: str = "") -> Input:
        deal = self._trading[day].deal(self._first_period(day), ticks=ticks)
        with clock.stopped_at(self._windows[day].closes):
            return log_input(replace(deal, source=source or deal.source), by=self._editor).input

    def _adjust(self, day: MarketDay) -> None:
        lead = propose([day])[day].working.outcome.results[0]
        if band := quoted_range(lead):
            wider = Departure(period=lead.period, low=band[0], high=band[1] + 2 * self._trading[day].tick)
            with self._at(2):
                note = "Firm bids rose above the last deal in the final half hour."
                adjust(day, [wider], reason=AdjustmentReason.LATE_SHIFT, note=note, by=self._editor)

    def _submit(self, days: Sequence[MarketDay]) -> None:
        """A market that is quoted over another goes after it. The system follows with what is derived."""

        @cache
        def turn(day: MarketDay) -> int:
            over = self._rulebook.rules(day).over
            return max((turn(other) + bool(over) for other in self._reads[day]), default=0)

        turns = defaultdict(list)
        for day in (each for each in days if self._rulebook.rules(each).log_market):
            turns[turn(day)].append(day)
        with self._at(3):
            if alone := [day for day in days if not (self._rulebook.rules(day).log_market or self._reads[day])]:
                draft_unaided(alone)
            for _, batch in sorted(turns.items()):
                signoff.submit(dict.fromkeys(batch), by=self._editor)

    def _approve(self, days: Sequence[MarketDay]) -> list[MarketDay]:
        submitted = {day: each.current for day, each in assessments_of(days).items() if each.status == Status.SUBMITTED}
        submitted = {day: submitted[day] for day in days if day in submitted}
        seen = {day: version.digest for day, version in submitted.items()}
        if not submitted:
            return []
        alerted = set(unanswered(list(submitted.values())).values_list("version", flat=True))
        if alerted:
            with self._at(4):
                questioned = [day for day, version in submitted.items() if version.pk in alerted]
                answer(dict.fromkeys(questioned), "Checked with the source. It stands.", by=self._editor)
        with self._at(5):
            signoff.approve(seen, by=self._supervisor)
        return list(seen)

    def _release(self, days: Sequence[MarketDay]) -> None:
        by_report = defaultdict(list)
        for day in days:
            by_report[day.market.report_id].append(day)
        with self._at(6):
            for together in by_report.values():
                release(together, by=self._supervisor)

    def _first_period(self, day: MarketDay) -> str:
        return self._rulebook.rules(day).period_codes[0]

    def _at(self, steps: int) -> AbstractContextManager[None]:
        return clock.stopped_at(self._starts + STEP * steps)
