"""The benchmark's people, parties and markets. All are invented."""

from collections.abc import Sequence
from datetime import UTC, date, time
from zoneinfo import ZoneInfo

from assessor import clock
from assessor.audit import trail
from assessor.audit.names.sealing import seal
from assessor.audit.trail import action
from assessor.engine.methodology import Methodology
from assessor.markets import methodologies
from assessor.markets.access import ASSESS, SUPERVISE
from assessor.markets.actions import create_report, set_grant
from assessor.markets.models import Market, MethodologyVersion, Report
from assessor.markets.rulebook import MarketDay
from assessor.people.models import Role, User
from bench.sizes import Size
from deals.sources.actions import register_company, register_source, vet_source
from deals.sources.models import SourceRole, Vetting
from publishing.subscribers.accounts.actions import add_organisation, entitle

# It is about noon there as the run starts, so that a run never crosses the markets' midnight.
ZONE = ZoneInfo(f"Etc/GMT{clock.now().astimezone(UTC).hour - 12:+d}")
TODAY: date = clock.today(ZONE)
COMPANIES = [f"Company {number}" for number in range(40)]
SOURCES = [f"Broker {number}" for number in range(10)]
FIRST_REPORT = "R0"
LIVE = "LIVE"  # a report apart, with a market for each editor to log deals in by hand


def person(username: str) -> User:
    return User.objects.get(username=username)


def market_code(number: int) -> str:
    return f"M{number:04}"


def days_of(report: str) -> list[MarketDay]:
    return [MarketDay(each, TODAY) for each in Market.objects.filter(report__code=report).select_related("report")]


def hire(size: Size) -> None:
    """Nobody has a password, since hashing hundreds would take longer than most of what is measured."""
    roles = {"admin": Role.ADMINISTRATOR, "editor": Role.ASSESSOR, "supervisor": Role.SUPERVISOR}
    roles |= {"compliance": Role.COMPLIANCE} | {f"editor{number}": Role.ASSESSOR for number in range(size.editors)}
    seal(User.objects.bulk_create(User(username=name, name=name.title(), role=role) for name, role in roles.items()))
    company = add_organisation("Subscribing Company", by=person("admin"))
    subscribers = User.objects.bulk_create(
        User(username=f"subscriber{number}", name=f"Subscriber {number}", role=Role.SUBSCRIBER, organisation=company)
        for number in range(size.subscribers)
    )
    seal(subscribers)


def furnish(size: Size) -> None:
    admin, editor, supervisor = map(person, ("admin", "editor", "supervisor"))
    for name in COMPANIES:
        register_company(name, by=editor)
    for name in SOURCES:
        source = register_source(name, role=SourceRole.BROKER, by=editor)
        vet_source(source, Vetting.APPROVED, reason="Invented", by=supervisor)
    codes = [market_code(number) for number in range(size.markets)]
    reports = {f"R{at // size.report}": codes[at : at + size.report] for at in range(0, size.markets, size.report)}
    for code, markets in (reports | {LIVE: [f"{LIVE}-{number}" for number in range(size.editors)]}).items():
        report = create_report(code=code, name=code, calendar="EVERY-DAY", zone=ZONE.key, deadline=time.max, by=admin)
        set_grant(editor, report, ASSESS, by=admin)
        set_grant(supervisor, report, SUPERVISE, by=admin)
        methodologies.decide(_propose(markets, report, editor), approved=True, by=supervisor)
    for number in range(size.editors):
        set_grant(person(f"editor{number}"), Report.objects.get(code=LIVE), ASSESS, by=admin)
    entitle(person("subscriber0").organisation, list(Report.objects.all()), by=admin)


@action
def _propose(codes: Sequence[str], report: Report, by: User) -> Sequence[MethodologyVersion]:
    """All at once, as the catalogue does."""
    markets = Market.objects.bulk_create(Market(code=code, name=code, report=report, first_day=TODAY) for code in codes)
    alike = {"number": 1, "shipped": True, "reason": "Invented", "by": by, "at": clock.now()}
    versions = MethodologyVersion.store_all(
        [MethodologyVersion(market=each, document=_rules(each.code), **alike) for each in markets]
    )
    trail.enter("report.switched_on", f"Switched on {report}", by=by, about=[report])
    return versions


def _rules(code: str) -> dict[str, object]:
    rules = {"code": code, "name": code, "unit": "$/bbl", "volume_unit": "bbl", "zone": ZONE.key}
    keys = {"calendar": "EVERY-DAY", "submit_any_time": True, "method": {"name": "range"}}
    limits = {"screening": {"minimum_volume": 1000}, "alerts": {"block": False}}
    return Methodology.model_validate(rules | keys | limits).model_dump(mode="json")
