"""What rests on a market, and proposing to cease it."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Q

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets import locks
from assessor.markets.access import Right, may, require_assessor
from assessor.markets.models import Market
from assessor.markets.rulebook import Rulebook, written
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from publishing.reviews.models import Cessation, Contract


@dataclass(frozen=True)
class Reliance:
    """What would still rest on a market after its last day."""

    markets: list[Market]  # read it, however indirectly
    stranded: list[Market]  # could not be priced without it
    contracts: list[Contract]  # settle on it, or on one of those markets


def reliance(market: Market, last_day: date) -> Reliance:
    after = last_day + timedelta(days=1)
    readers = locks.with_readers([market.code]).exclude(pk=market.pk).exclude(last_day__lt=after)
    markets, rulebook = list(readers.select_related("report")), Rulebook(readers)

    def needs_it(reader: Market) -> bool:
        later = [each.rules for each in rulebook.versions(reader) if rulebook.starts(each) > after]
        return any(
            market.code in {rules.log_market, *map(locks.code_of, rules.requires())}
            for rules in filter(None, [rulebook.rules_on(reader, after), *later])
        )

    running = Contract.objects.filter(Q(ends=None) | Q(ends__gte=after), market__in=[market, *markets])
    return Reliance(markets, list(filter(needs_it, markets)), list(running.select_related("market").order_by("pk")))


@action
def propose(market: Market, *, last_day: date, reason: str, by: User) -> Cessation:
    require_assessor(by, market)
    require_text(reason=reason)
    locks.lock([market])
    if Market.objects.get(pk=market.pk).last_day:
        raise Conflict("ceased", f"{market} has been ceased already.")
    if market.cessations.filter(consultation__isnull=False, consultation__outcome=None).exists():
        raise Conflict("in_consultation", f"There is a consultation on ceasing {market} already.")
    if not clock.today(market.report.tz) < last_day < date(2200, 1, 1):
        raise Invalid(last_day="The last day must leave time for a consultation.")
    cessation = Cessation.objects.create(market=market, last_day=last_day, reason=reason, by=by, at=clock.now())
    summary = f"Proposed to cease {market} after {written(last_day)}"
    trail.enter("cessation.proposed", summary, by=by, about=[market, cessation], why=reason)
    return cessation


@action
def record_contract(market: Market, *, name: str, holder: str, ends: date | None = None, by: User) -> Contract:
    if by.role != Role.COMPLIANCE:
        require_assessor(by, market)
    require_text(name=name, holder=holder)
    locks.lock([market])
    contract = Contract.objects.create(market=market, name=name, holder=holder, ends=ends)
    summary = f"Recorded that {contract} settles on {market}"
    trail.enter("contract.recorded", summary, by=by, about=[market, contract], after={"ends": ends})
    return contract


@action
def end_contract(contract: Contract, ends: date, *, by: User) -> None:
    """For compliance alone, since a contract that has ended no longer needs its consent to a cessation."""
    if by.role != Role.COMPLIANCE or not may(by, Right.DESK, contract.market.report):
        raise Forbidden("wrong_role", "Only compliance can record that a contract ends.")
    locks.lock([contract.market])
    before, contract.ends = contract.ends, ends
    contract.save()
    about = [contract.market, contract]
    summary = f"Recorded that {contract} ends on {written(ends)}"
    trail.enter("contract.ended", summary, by=by, about=about, before={"ends": before}, after={"ends": ends})
