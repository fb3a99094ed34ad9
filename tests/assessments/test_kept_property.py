"""Whatever is changed, through the real actions, what is kept of a day equals the day worked out afresh."""

from contextlib import suppress
from dataclasses import replace
from datetime import time, timedelta
from decimal import Decimal

from django.db import transaction
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st

from assessor import clock
from assessor.engine.inputs import Pricing
from assessor.markets import methodologies
from assessor.markets.actions import close_early
from assessor.markets.calendars.actions import set_day
from assessor.markets.models import DayState
from assessor.refusals import Refusal
from deals.log import actions as log
from deals.log import rulings
from deals.log.contacts.actions import log_contact
from deals.log.models import ExclusionReason, Input, Ruling
from deals.references.actions import key_in, take_back
from deals.sources import actions as register
from deals.sources.models import Company, Outcome, Source, Vetting
from publishing.assessments import judgement, signoff
from publishing.assessments.influence import without_each
from publishing.assessments.kept import store
from publishing.assessments.kept.parts import forget_all
from publishing.assessments.models import AdjustmentReason, Assessment
from publishing.assessments.proposals import propose
from publishing.subscribers.ticker import tape
from tests.desk import NOON, TODAY

YESTERDAY = TODAY - timedelta(days=1)
FUTURES = "NYMEX-CL.M1"
TRADED = ("FIXED", "OVER", "REGRADE")


class Changes:
    """Each public method is one kind of change. `n` picks its market and its figures."""

    def __init__(self, desk, travel):
        self._desk, self._travel = desk, travel

    def _day(self, n, on=TODAY):
        return self._desk.day(TRADED[n % 3], on)

    def _price(self, n):
        return Decimal(80 if n % 3 == 0 else 0) + Decimal(n) / 4

    def _input(self, n):
        rows = list(Input.objects.current().filter(market=self._day(n).market).order_by("pk"))
        return rows[-1 - n % min(len(rows), 2)]

    def _source(self, n):
        return Source.objects.order_by("pk")[n % 2]

    def deal(self, n):
        self._desk.log(self._price(n), market=TRADED[n % 3], source=self._source(n).name, buyer="Cedar Refining")

    def quote(self, n):
        self._desk.log(self._price(n), market=TRADED[n % 3], kind=("bid", "offer")[n % 2])

    def fixed_price_deal(self, n):
        self._desk.log(70 + n, market="OVER", pricing=Pricing.FIXED)

    def old_deal_elsewhere(self, n):
        """It makes its source idle, or no longer so, in markets whose revision it does not move."""
        self._desk.log(source=self._source(n).name, time=NOON - timedelta(days=(2, 40)[n // 2 % 2]))

    def void(self, n):
        log.void(self._input(n), reason="Cancelled", by=self._desk.editor)

    def hold(self, n):
        log.hold(self._input(n), reason="In doubt", by=self._desk.editor2)

    def exclude(self, n):
        reason = next(iter(ExclusionReason))
        rulings.propose_exclusion(self._input(n), reason=reason, note="Odd", by=self._desk.editor2)

    def decide(self, n):
        for ruling in Ruling.objects.filter(decision=None):
            rulings.decide(ruling, upheld=bool(n % 2), note="Seen", by=self._desk.supervisor2)

    def admit(self, n):
        rulings.review(self._input(n), admitted=True, note="Sound", by=self._desk.supervisor2)

    def settle(self, n):
        on = (TODAY, TODAY, YESTERDAY)[n % 3]
        key_in(FUTURES, on, Decimal(70 + n), reason="Revised", confirmed=True, by=self._desk.editor)

    def unsettle(self, n):
        take_back(FUTURES, (TODAY, YESTERDAY)[n % 2], reason="Wrong", by=self._desk.editor)

    def vet(self, n):
        source = self._source(n)
        vetting = Vetting.BARRED if source.vetting == Vetting.APPROVED else Vetting.APPROVED
        register.vet_source(source, vetting, reason="Reviewed", by=self._desk.supervisor)

    def promise_confidence(self, n):
        source = self._source(n)
        details = {"name": source.name, "role": source.role, "contact_details": "", "confidential": bool(n % 3)}
        register.update_source(
            source, company=Company.objects.order_by("pk")[n % 3], **details, by=self._desk.supervisor
        )

    def affiliate(self, n):
        companies = Company.objects.order_by("pk")
        register.affiliate(companies[n % 3], companies[(n + 1) % 3], by=self._desk.supervisor)

    def canvass(self, n):
        log_contact(self._source(n), self._day(n).market.report, next(iter(Outcome)), by=self._desk.editor)

    def shorten_the_day(self, n):
        set_day("EVERY-DAY", TODAY, DayState.EARLY, closes=time(8 + n), reason="A storm", by=self._desk.supervisor)

    def change_methodology(self, n):
        keys = {"screening": {"minimum_volume": 500 * (n + 1)}}
        version = self._desk.propose_change(TRADED[n % 3], effective=TODAY + timedelta(days=n // 9), **keys)
        methodologies.decide([version], approved=True, by=self._desk.supervisor)

    def adjust(self, n):
        departure = judgement.Departure(low=self._price(n))
        judgement.adjust(self._day(n), [departure], reason=AdjustmentReason.THIN, note="Thin", by=self._desk.editor)

    def unadjust(self, n):
        judgement.restore_method(self._day(n), "", by=self._desk.editor)

    def close(self, n):
        close_early([self._day(n)], reason="Quiet", by=self._desk.supervisor)

    def submit(self, n):
        self._desk.submit(self._day(n))

    def send_back(self, n):
        signoff.send_back([self._day(n)], reason="Look again", by=self._desk.supervisor)

    def publish(self, n):
        self._desk.publish(self._day(n))

    def publish_yesterday(self, n):
        self._desk.publish(self._day(n, YESTERDAY))

    def correct_yesterday(self, n):
        if Assessment.objects.filter(market=self._day(n).market, date=YESTERDAY, status="released").exists():
            self._desk.correct(self._day(n, YESTERDAY), self._price(n) + 9)

    def wait(self, n):
        self._travel.shift(timedelta(hours=n))


KINDS = [name for name in vars(Changes) if not name.startswith("_")]


def shown(days):
    """All that pages read of these days."""
    proposals = store.proposals(days)
    return {
        "summaries": store.summaries(days),
        "proposals": {day: (replace(each, revision=0), each.working.digest) for day, each in proposals.items()},
        "without": {day: without_each(each.working) for day, each in proposals.items()},
        "ticker": tape._inputs(days),
    }


def afresh(days):
    with transaction.atomic():
        forget_all()
        found = shown(days)
        transaction.set_rollback(True)
    return found


def two_days(desk, travel):
    """Yesterday is released in one market and open in the others. Today has a deal in each."""
    travel.move_to(NOON - timedelta(days=1))
    desk.add_market("FIXED")
    desk.add_market("OVER", over=FUTURES)
    desk.add_market("REGRADE", over="FIXED")
    desk.add_market("DERIVED", method={"name": "formula", "value": "[FIXED] + [OVER]"})
    desk.settle("70", FUTURES)
    for code, price in zip(TRADED, ("80", "1", "2"), strict=True):
        desk.log(price, market=code)
    desk.publish(desk.day("FIXED"))
    travel.move_to(NOON)
    for code, price in zip(TRADED, ("81", "1.5", "2.5"), strict=True):
        desk.log(price, market=code, source="Second Broker")
    return [desk.day(code) for code in (*TRADED, "DERIVED")] + [desk.day(code, YESTERDAY) for code in ("FIXED", "OVER")]


def steps(text):
    return [(kind, int(n)) for kind, n in map(str.split, text.split(", "))]


def test_what_is_kept_equals_a_fresh_working(desk, travel):
    days, changes, made = two_days(desk, travel), Changes(desk, travel), set()
    shown(days)

    @settings(max_examples=6, deadline=None, suppress_health_check=list(HealthCheck), phases=list(Phase)[:4])
    @given(st.lists(st.tuples(st.sampled_from(KINDS), st.integers(0, 11)), min_size=3, max_size=7))
    @example(steps("old_deal_elsewhere 3, old_deal_elsewhere 1, quote 4, fixed_price_deal 2, settle 0, unsettle 0"))
    @example(steps("exclude 0, decide 1, hold 1, void 2, close 0, wait 1, deal 3, admit 0, vet 1, affiliate 0"))
    @example(steps("submit 0, send_back 0, adjust 1, unadjust 1, promise_confidence 1, canvass 1, shorten_the_day 1"))
    @example(steps("settle 0, publish 1, publish_yesterday 1, publish 0, correct_yesterday 0, change_methodology 11"))
    def check(chosen):
        travel.move_to(NOON)
        with transaction.atomic():
            for kind, n in chosen:
                with suppress(Refusal), transaction.atomic():
                    getattr(changes, kind)(n)
                    made.add(kind)
                kept = shown(days)
                assert kept == afresh(days), f"after {kind} at {clock.now()}"
            fresh = propose(days)
            assert [each[1] for each in kept["proposals"].values()] == [each.working.digest for each in fresh.values()]
            transaction.set_rollback(True)

    check()
    assert made == set(KINDS)
