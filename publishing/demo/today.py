"""The day in progress, made at every start. It adds what is missing, and leaves what a visitor has worked on."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from functools import partial

from assessor import clock
from assessor.audit.trail import action
from assessor.engine.errors import EngineError
from assessor.engine.facts import CLOSE
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.refusals import Refusal
from deals.log.actions import log_all
from deals.log.models import Input, Ruling
from deals.log.reported import Reported
from deals.references.actions import Entry, Refused, key_in_all
from deals.references.queries import in_force
from publishing.assessments.drafting import draft_unaided
from publishing.assessments.models import Assessment, Status
from publishing.blotter.models import OwnMarket
from publishing.demo import inbox, pipelines, timetable, trading
from publishing.demo.cast import Cast
from publishing.demo.days import Session
from publishing.demo.plan import Job, Plan
from publishing.demo.timetable import ReportDay
from publishing.demo.trading import Trading
from publishing.subscribers.ticker.actions import tick

OWN_MARKETS = (
    (
        *("USGC-UNL", "USGC-CBOB", "USGC-RBOB", "USGC-ULSD", "USGC-JET", "USGC-ULSD61", "USGC-ULSHO"),
        *("USGC-KEROSENE", "USGC-PREMIUM", "NYH-RBOB-BARGE", "NYH-ULSD-BARGE", "NYH-JET-BARGE"),
    ),
    ("MB-PROPANE-TET", "MB-PROPANE-NONTET", "MB-ETHANE-NONTET", "MB-BUTANE-NONTET", "CONWAY-PROPANE", "BZ-KOREA"),
)


def bring_up(people: Cast) -> list[str]:
    """Returns what was refused. A visitor may have changed anything, and the demo has to start all the same."""
    now = clock.now()
    open_days, closed = timetable.trading(now), timetable.for_sign_off(now)
    steps: list[tuple[str, Callable[[], None]]] = [("the pipeline schedules", partial(_schedule, open_days[0], people))]
    for day in (*open_days, closed):
        steps.append((f"the previous day of {day.report}", partial(_publish, day.previous, people)))
    steps += [(f"the trading in {day.report}", partial(_trade, day, people)) for day in open_days]
    steps.append((f"the sign-off of {closed.report}", partial(_submit, closed, people)))
    steps.append(("the inbox", partial(inbox.fill, open_days[0], people)))
    steps.append(("the futures ticks", partial(_tick, open_days, people)))
    steps.append(("the editors' own markets", partial(_mark_own, people)))
    refused = []
    for name, step in steps:
        try:
            action(step)()
        except (Refusal, Refused, EngineError) as error:
            refused.append(f"The demo left out {name}: {error}")
    return refused


def _schedule(day: ReportDay, people: Cast) -> None:
    """As the day opened, since a day that is over keeps the schedule that it had."""
    with clock.stopped_at(day.opens):
        pipelines.extend(day.date, day.date, by=people.editors[0])


def _publish(day: ReportDay, people: Cast) -> None:
    """So that every market has a price to carry."""
    _settle(day, people)
    if reads := _ready(day, _untouched(day)):
        session = Session(reads, people, not_before=())
        session.log((), {(code, day.date) for code in _with_inputs(day)})
        session.publish()
        derived = Assessment.objects.filter(
            market__report__code=day.report, date=day.date, status=Status.SUBMITTED, version__submission__by=None
        )
        session.sign_off([each.day for each in derived.select_related("market__report")])


def _trade(day: ReportDay, people: Cast) -> None:
    now, logged, days = clock.now(), _with_inputs(day), _untouched(day)
    rulebook = Rulebook(each.market for each in days.values())
    opened = {job: each for job, each in days.items() if job.rules.takes_inputs and rulebook.window(each).opens <= now}
    leaders = [job.code for job in day.jobs if job in opened][:2] if not logged else []
    by_time: dict[datetime, list[Reported]] = defaultdict(list)
    for job, each in opened.items():
        if job.code not in logged:
            window = rulebook.window(each)
            market = Trading(rulebook.rules(each), day.date, replace(window, closes=min(window.closes, now)))
            is_busy = job.code in leaders or any(job.code in own[:5] for own in OWN_MARKETS)
            by_time[market.window.closes] += market.so_far(busy=is_busy)
            if job.code in leaders:
                by_time[market.window.closes].append(market.too_small() if job.code == leaders[0] else market.related())
    for moment, reported in sorted(by_time.items()):
        if reported:
            with clock.stopped_at(moment):
                log_all(sorted(reported, key=lambda each: each.terms.time), by=people.editors[1])
    if day.cutoff < now:
        _settle(day, people)
        if days:
            draft_unaided(list(days.values()))


def _submit(day: ReportDay, people: Cast) -> None:
    _settle(day, people)
    if not _with_inputs(day) and (reads := _ready(day, _untouched(day))):
        # `supervisor` has no hand in it, and so can approve it all.
        editor, other = people.editors[1], people.supervisors[1]
        session = Session(reads, replace(people, editors=(editor, editor), supervisors=(other, other)), not_before=())
        session.log((), ())
        session.leave_for_sign_off()


def _tick(days: Iterable[ReportDay], people: Cast) -> None:
    for symbol in sorted({symbol for day in days for symbol in _references(day)}):
        if (settled := in_force().filter(series__symbol=symbol).order_by("date").last()) and settled.mean:
            tick(symbol, trading.traded_since(symbol, settled.date, settled.mean), by=people.editors[1])


def _mark_own(people: Cast) -> None:
    for editor, codes in zip(people.editors, OWN_MARKETS, strict=True):
        if not OwnMarket.objects.filter(user=editor).exists():
            markets = Market.objects.filter(code__in=codes)
            OwnMarket.objects.bulk_create(OwnMarket(user=editor, market=market) for market in markets)


def _settle(day: ReportDay, people: Cast) -> None:
    keyed = set(in_force().filter(date=day.date).values_list("series__symbol", flat=True))
    if missing := sorted(_references(day) - keyed):
        entries = [Entry(symbol, trading.settlement(symbol, day.date), confirmed=True) for symbol in missing]
        with clock.stopped_at(day.cutoff):
            key_in_all(day.date, entries, by=people.editors[1])


def _references(day: ReportDay) -> set[str]:
    plan = _plan(jobs := day.jobs)
    return {symbol for job in jobs for symbol, _ in plan.references[job]}


def _plan(jobs: Iterable[Job]) -> Plan:
    plan = Plan()
    for job in jobs:
        plan.add(job)
    return plan


def _with_inputs(day: ReportDay) -> set[str]:
    inputs = Input.objects.filter(market__report__code=day.report, day=day.date)
    return set(inputs.values_list("market__code", flat=True))


def _untouched(day: ReportDay) -> dict[Job, MarketDay]:
    """The market days that nobody has adjusted, submitted or disputed."""
    found = Market.objects.filter(report__code=day.report).select_related("report")
    markets, rulebook = {market.code: market for market in found}, Rulebook(found)
    assessments = Assessment.objects.filter(market__in=found, date=day.date, edition=CLOSE)
    worked_on = assessments.exclude(status=Status.DRAFT, version__adjusted=False)
    disputed = Ruling.objects.filter(decision=None, input__day=day.date)
    taken = {*worked_on.values_list("market__code", flat=True), *disputed.values_list("input__market__code", flat=True)}
    days = {job: MarketDay(markets[job.code], day.date) for job in day.jobs if job.code in markets.keys() - taken}
    return {job: each for job, each in days.items() if rulebook.publishes(each)}


def _ready(day: ReportDay, days: Mapping[Job, MarketDay]) -> dict[MarketDay, list[MarketDay]]:
    """Those that read only released prices and each other, with the others that each reads."""
    plan, released, ready = _plan(days), _released(day.date), set(days)
    while waiting := {job for job in ready if not plan.reads[job] <= ready | released}:
        ready -= waiting
    return {days[job]: [days[other] for other in plan.reads[job] & ready] for job in days if job in ready}


def _released(day: date) -> set[Job]:
    found = Assessment.objects.filter(date=day, status=Status.RELEASED)
    return {Job(day, code, edition) for code, edition in found.values_list("market__code", "edition")}
