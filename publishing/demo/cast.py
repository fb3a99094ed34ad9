"""The demo's people, companies and sources. All are invented."""

import secrets
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from assessor import clock
from assessor.markets import catalogue, methodologies
from assessor.markets.access import ASSESS, SUPERVISE
from assessor.markets.actions import set_grants, switch_on
from assessor.markets.models import Market, MethodologyVersion, Report
from assessor.people.actions import create_first_administrator, create_person, issue_token
from assessor.people.models import Role, User
from deals.sources.actions import affiliate, register_company, register_source, vet_source
from deals.sources.models import SourceRole, Vetting
from publishing.demo import samples

ROLES = {
    "editor": ("Demo Editor", Role.ASSESSOR),
    "editor2": ("Second Demo Editor", Role.ASSESSOR),
    "supervisor": ("Demo Supervisor", Role.SUPERVISOR),
    "supervisor2": ("Second Demo Supervisor", Role.SUPERVISOR),
    "compliance": ("Demo Compliance Officer", Role.COMPLIANCE),
    "subscriber": ("Demo Subscriber", Role.SUBSCRIBER),
    "admin": ("Demo Administrator", Role.ADMINISTRATOR),
}
COMPANIES = (
    "Alder Energy",
    "Birch Trading",
    "Cedar Refining",
    "Elm Petroleum",
    "Fir Marine",
    "Hazel Fuels",
    "Larch Supply",
)
PARENT, SUBSIDIARY = "Cedar Refining", "Cedar Logistics"
SOURCES = {
    "Demo Broker": SourceRole.BROKER,
    "Demo Platform": SourceRole.PLATFORM,
    "Demo Back Office": SourceRole.BACK_OFFICE,
    "Second Demo Broker": SourceRole.BROKER,
}
UNVETTED = "Demo Newcomer"


@dataclass(frozen=True)
class Cast:
    admin: User
    editors: tuple[User, User]
    supervisors: tuple[User, User]
    accounts: dict[str, dict[str, str]]

    def take_on(self, codes: Iterable[str], first_day: date | None = None) -> list[Market]:
        """Switch markets on, with sample values for their unset constants, and grant their reports to everybody."""
        by_report = defaultdict(set)
        for code in codes:
            by_report[catalogue.market(code).report].add(code)
        granted = set(Report.objects.values_list("code", flat=True))
        reports = [switch_on(code, only=only, first_day=first_day, by=self.admin) for code, only in by_report.items()]
        new = [each for each in reports if each.code not in granted]
        for person in (*self.editors, *self.supervisors) if new else ():
            set_grants(person, dict.fromkeys(new, SUPERVISE if person in self.supervisors else ASSESS), by=self.admin)
        undecided = MethodologyVersion.objects.filter(market__report__in=reports, decision=None)
        versions = list(undecided.select_related("market__report"))
        markets = list({version.market: None for version in versions})
        methodologies.decide(versions, approved=True, by=self.supervisors[0])
        self._set_samples(markets)
        return markets

    def _set_samples(self, markets: Iterable[Market]) -> None:
        editor, proposed = self.editors[0], []
        for market in markets:
            if rules := samples.filled_in(catalogue.market(market.code).on(date.max)):
                today = clock.today(rules.tz)
                proposed.append(
                    methodologies.propose(
                        rules, report=market.report, effective=today, reason=samples.REASON, by=editor
                    )
                )
        if proposed:
            methodologies.decide(proposed, approved=True, by=self.supervisors[0])

    def fill_register(self) -> None:
        editor, supervisor = self.editors[0], self.supervisors[0]
        companies = {name: register_company(name, by=editor) for name in (*COMPANIES, SUBSIDIARY)}
        affiliate(companies[SUBSIDIARY], companies[PARENT], by=supervisor)
        for name, role in SOURCES.items():
            source = register_source(name, role=role, by=editor)
            vet_source(source, Vetting.APPROVED, reason="Invented for the demo", by=supervisor)
        register_source(UNVETTED, role=SourceRole.TRADER, by=editor)


def gather() -> Cast:
    """The people of a demo that was made earlier. Their secrets are in its folder."""
    return _cast({each.username: each for each in User.objects.filter(username__in=ROLES)}, {})


def hire() -> Cast:
    passwords = {username: secrets.token_hex(8) for username in ROLES}
    admin = create_first_administrator(username="admin", name=ROLES["admin"][0], password=passwords["admin"])
    people = {"admin": admin} | {
        username: create_person(
            username=username,
            name=name,
            role=role,
            email=f"{username}@demo.invalid",
            password=passwords[username],
            by=admin,
        )
        for username, (name, role) in ROLES.items()
        if username != "admin"
    }
    tokens = {name: issue_token("Demo", by=people[name])[1] for name in ROLES}
    return _cast(people, {name: {"password": passwords[name], "token": tokens[name]} for name in ROLES})


def _cast(people: dict[str, User], accounts: dict[str, dict[str, str]]) -> Cast:
    editors, supervisors = (people["editor"], people["editor2"]), (people["supervisor"], people["supervisor2"])
    return Cast(admin=people["admin"], editors=editors, supervisors=supervisors, accounts=accounts)
