"""A report's day at the demo desk: logged, then signed off or left part-way."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import date, datetime, timedelta

from assessor import clock
from assessor.markets.locks import code_of
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from deals.log import rulings
from deals.log.actions import log_all, log_input
from deals.log.models import ExclusionReason
from deals.log.reported import Reported
from deals.references.actions import key_in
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

STEP = timedelta(minutes=2)
LAST_STEP = 10


class DemoDay:
    def __init__(self, markets: Sequence[Market], day: date, rulebook: Rulebook, people: Cast) -> None:
        self.date, self._rulebook = day, rulebook
        self.days = [each for market in markets if rulebook.publishes(each := MarketDay(market, day))]
        self._trading = {
            each: Trading(rules, day, rulebook.window(each))
            for each in self.days
            if (rules := rulebook.rules(each)).takes_inputs
        }
        self._people, self._editor = people, people.editors[day.toordinal() % 2]

    @property
    def cutoff(self) -> datetime:
        return max(self._rulebook.window(day).cutoff for day in self._trading)

    def is_over(self, now: datetime) -> bool:
        return self.cutoff + STEP * LAST_STEP < now

    def log(self, *, every_period: bool = False, until: datetime | None = None) -> None:
        """What was struck by `until`. Markets that close together are logged together, at their close."""
        by_close: dict[datetime, list[Reported]] = {}
        for day, market in self._trading.items():
            closes = min(filter(None, (self._rulebook.window(day).closes, until)))
            struck = [each for each in market.inputs(every_period=every_period) if each.terms.time <= closes]
            by_close.setdefault(closes, []).extend(struck)
        for closes, reported in sorted(by_close.items()):
            with clock.stopped_at(closes):
                log_all(reported, by=self._editor)

    def settle(self) -> None:
        own = {day.market.code for day in self.days}
        needed = {symbol for day in self.days for symbol in self._rulebook.rules(day).requires()}
        with self._at(1):
            for symbol in sorted(symbol for symbol in needed if code_of(symbol) not in own):
                key_in(symbol, self.date, trading.settlement(symbol, self.date), by=self._editor)

    def publish(self) -> None:
        self._submit(list(self._trading))
        self._release(self._approve(self.days))

    def leave_part_way(self) -> None:
        """Something for everybody: drafts, a return, a late deal, rulings, and days to approve and release."""
        days = list(self._trading)
        out, adjusted, disputed, *rest = days
        with self._at(0):
            self._log_doubtful(disputed, days[-1])
        with self._at(1):
            draft_unaided(days)
        self._adjust(adjusted)
        self._submit([out, adjusted, disputed, *rest[: len(rest) // 2 + 1]] if rest else days)
        self._release(self._approve([out]))
        with self._at(8):
            log_input(self._trading[out].deal(self._first_period(out), ticks=2), by=self._editor)
            if len(rest) > 2:
                signoff.send_back(rest[:1], reason="Please check the lowest deal with its source.", by=self._supervisor)

    def _log_doubtful(self, disputed: MarketDay, unvetted: MarketDay) -> None:
        with clock.stopped_at(self._rulebook.window(unvetted).closes):
            log_input(
                replace(self._trading[unvetted].deal(self._first_period(unvetted)), source=cast.UNVETTED),
                by=self._editor,
            )
        with clock.stopped_at(self._rulebook.window(disputed).closes):
            stray = log_input(
                self._trading[disputed].deal(self._first_period(disputed), ticks=16), by=self._editor
            ).input
        note = "Well above every offer at the time, and nobody else saw it trade."
        rulings.propose_exclusion(stray, reason=ExclusionReason.OUT_OF_MARKET, note=note, by=self._editor)

    def _adjust(self, day: MarketDay) -> None:
        lead = propose([day])[day].working.outcome.results[0]
        if band := quoted_range(lead):
            wider = Departure(period=lead.period, low=band[0], high=band[1] + 2 * self._trading[day].tick)
            with self._at(2):
                note = "Firm bids rose above the last deal in the final half hour."
                adjust(day, [wider], reason=AdjustmentReason.LATE_SHIFT, note=note, by=self._editor)

    def _submit(self, days: Sequence[MarketDay]) -> None:
        """A market that is quoted over another goes after it."""
        codes = {day.market.code for day in days}
        later = [day for day in days if codes.intersection(map(code_of, self._rulebook.rules(day).reads()))]
        with self._at(3):
            for batch in filter(None, ([day for day in days if day not in later], later)):
                signoff.submit(dict.fromkeys(batch), by=self._editor)

    def _approve(self, days: Sequence[MarketDay]) -> list[MarketDay]:
        submitted = {day: each.current for day, each in assessments_of(days).items() if each.status == Status.SUBMITTED}
        seen = {day: version.digest for day, version in submitted.items()}
        alerted = set(unanswered(list(submitted.values())).values_list("version", flat=True))
        if alerted:
            with self._at(4):
                questioned = [day for day, version in submitted.items() if version.pk in alerted]
                answer(dict.fromkeys(questioned), "Checked with the source. It stands.", by=self._editor)
        with self._at(5):
            signoff.approve(seen, by=self._supervisor)
        return list(seen)

    def _release(self, days: Sequence[MarketDay]) -> None:
        with self._at(6):
            release(days, by=self._supervisor)

    @property
    def _supervisor(self) -> User:
        return self._people.supervisors[self.date.toordinal() // 7 % 2]

    def _first_period(self, day: MarketDay) -> str:
        return self._rulebook.rules(day).period_codes[0]

    def _at(self, steps: int) -> AbstractContextManager[None]:
        return clock.stopped_at(self.cutoff + STEP * steps)
