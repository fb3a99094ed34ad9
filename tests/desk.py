"""A small desk for tests, set up through the real actions."""

import html
import os
import re
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from html.parser import HTMLParser
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from django.utils.html import strip_tags
from rest_framework.test import APIClient

from assessor import clock
from assessor.engine.inputs import Channel, Flag, Kind, Terms
from assessor.engine.methodology import Methodology
from assessor.markets import methodologies
from assessor.markets.access import ASSESS, SUPERVISE
from assessor.markets.actions import set_grant, switch_on
from assessor.markets.models import Market, MethodologyVersion, Report
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.actions import issue_token
from assessor.people.models import Role, User
from assessor.refusals import Refusal
from deals.log.actions import log_input
from deals.log.reported import Reported
from deals.references.actions import key_in
from deals.sources.actions import register_company, register_source, vet_source
from deals.sources.models import SourceRole, Vetting
from publishing.assessments import signoff
from publishing.assessments.alerts.actions import answer
from publishing.assessments.alerts.queries import unanswered
from publishing.assessments.judgement import Departure
from publishing.assessments.models import Assessment
from publishing.assessments.proposals import propose
from publishing.releases.actions import release
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.corrections.models import Category
from publishing.subscribers.accounts.actions import add_organisation, entitle, join

TODAY = date(2026, 3, 3)  # a Tuesday
NOON = datetime(2026, 3, 3, 12, tzinfo=UTC)
NEW_YORK = ZoneInfo("America/New_York")

ROLES = {
    "admin": Role.ADMINISTRATOR,
    "editor": Role.ASSESSOR,
    "editor2": Role.ASSESSOR,
    "supervisor": Role.SUPERVISOR,
    "supervisor2": Role.SUPERVISOR,
    "outsider": Role.SUPERVISOR,  # has no grant
    "compliance": Role.COMPLIANCE,
    "subscriber": Role.SUBSCRIBER,
}


def new_york(hour, minute=0, day=TODAY):
    return datetime(day.year, day.month, day.day, hour, minute, tzinfo=NEW_YORK)


def distrusting(is_known_current):
    """Sign-off trusts a market's revision. In tests, each time it does, the day is worked out again as a check."""

    def checked(assessment):
        known = is_known_current.fget(assessment)
        if known:
            assert propose([assessment.day])[assessment.day].working.digest == assessment.current.digest
        return known

    return property(checked)


@dataclass
class Desk:
    """People by name (`desk.editor`), PRACTICE switched on, and short ways to walk a day. Time is the caller's."""

    people: dict = field(default_factory=dict)

    def __getattr__(self, name):
        try:
            return self.people[name]
        except KeyError:
            raise AttributeError(name) from None

    @classmethod
    def open(cls):
        desk = cls(
            {name: User.objects.create(username=name, name=name.title(), role=role) for name, role in ROLES.items()}
        )
        join(desk.subscriber, add_organisation("Subscribing Company", by=desk.admin), by=desk.admin)
        desk.switch_on("PRACTICE")
        for name in ("Alder Energy", "Birch Trading", "Cedar Refining"):
            register_company(name, by=desk.editor)
        for name in ("Demo Broker", "Second Broker"):
            source = register_source(name, role=SourceRole.BROKER, by=desk.editor)
            vet_source(source, Vetting.APPROVED, reason="Known to the desk", by=desk.supervisor)
        return desk

    def switch_on(self, *codes):
        """Reports from the catalogue, granted to the editors and supervisors, with their methodologies approved."""
        for code in codes:
            report = switch_on(code, by=self.admin)
            for name in ("editor", "editor2", "supervisor", "supervisor2"):
                set_grant(self.people[name], report, ASSESS if "editor" in name else SUPERVISE, by=self.admin)
            entitle(self.subscriber.organisation, [report], by=self.admin)
        proposed = MethodologyVersion.objects.filter(market__report__code__in=codes, decision=None)
        methodologies.decide(list(proposed.select_related("market")), approved=True, by=self.supervisor)

    def add_market(self, code, *, report="PRACTICE", **keys):
        """A market like PRACTICE, but for the methodology keys given."""
        like = {"name": code.title(), "unit": "$/bbl", "zone": "UTC", "calendar": "EVERY-DAY", "submit_any_time": True}
        like |= {"volume_unit": "bbl", "method": {"name": "range"}, "alerts": {"block": False}}
        rules = Methodology.model_validate({"code": code, **like, **keys})
        report = Report.objects.get(code=report)
        version = methodologies.propose(rules, report=report, effective=None, reason="For a test", by=self.editor)
        methodologies.decide([version], approved=True, by=self.supervisor)
        return self.day(code)

    def propose_change(self, code="PRACTICE", *, effective, material=False, by=None, **keys):
        """The market's newest rules, but for the keys given."""
        market = Market.objects.get(code=code)
        rules = Methodology.model_validate(Rulebook([market]).versions(market)[0].document | keys)
        return methodologies.propose(
            rules, report=market.report, effective=effective, material=material, reason="A change", by=by or self.editor
        )

    def day(self, market="PRACTICE", on=None):
        return MarketDay(Market.objects.get(code=market), on or clock.today(UTC))

    def reported(self, price="80.00", volume="1000", *, market="PRACTICE", kind="deal", flags=(), **more):
        parties = {"source": "Demo Broker", "buyer": "Alder Energy", "seller": "Birch Trading", "reference": ""}
        parties |= {name: more.pop(name) for name in list(more) if name in parties}
        terms = Terms(
            kind=Kind(kind),
            price=Decimal(price),
            volume=Decimal(volume) if volume else None,
            flags=frozenset(map(Flag, flags)),
            **{"time": clock.now(), "channel": Channel.PHONE, **more},
        )
        return Reported(market=market, terms=terms, **parties)

    def log(self, *args, by=None, **kwargs):
        return log_input(self.reported(*args, **kwargs), by=by or self.editor).input

    def settle(self, value, symbol="NYMEX-RB.M1", *, on=None, by=None, reason=""):
        return key_in(symbol, on or clock.today(UTC), Decimal(value), reason=reason, by=by or self.editor)

    def proposal(self, day=None):
        day = day or self.day()
        return propose([day])[day]

    def assessment(self, day=None):
        day = day or self.day()
        return Assessment.objects.get(market=day.market, date=day.date, edition=day.edition)

    def submit(self, day=None, *, by=None):
        day = day or self.day()
        return signoff.submit({day: self.proposal(day).working.digest}, by=by or self.editor)[0]

    def approve(self, day=None, *, by=None):
        """Answers any open alerts first."""
        day = day or self.day()
        version = self.assessment(day).version
        if unanswered([version]).exists():
            answer({day: None}, "Checked", by=self.editor)
        return signoff.approve({day: version.digest}, by=by or self.supervisor)[0]

    def release(self, *days, by=None):
        return release(days or [self.day()], by=by or self.supervisor)

    def publish(self, day=None):
        """Submit, approve and release. Returns the prices."""
        day = day or self.day()
        self.submit(day)
        self.approve(day)
        return list(self.release(day).prices.order_by("position"))

    def correct(self, day, value=None):
        """Set a released day's one price, or with no value withdraw it. Returns the new revisions."""
        figure = None if value is None else Decimal(value)
        changes = Changes(departures=(Departure(period="", low=figure, high=figure, not_assessed=value is None),))
        wanted = corrections.Request(day=day, category=Category.CLERICAL, reason="Keyed wrongly", changes=changes)
        correction = corrections.request(wanted, by=self.editor)
        corrections.approve(correction, digest=correction.digest, by=self.supervisor)
        return list(corrections.release(correction, by=self.supervisor).prices.all())

    def api(self, name):
        """A client that holds this person's token."""
        client = APIClient()
        client.default_format = "json"
        client.credentials(HTTP_AUTHORIZATION=f"Token {issue_token('test', by=self.people[name])[1]}")
        return client


@contextmanager
def refused(code):
    """The block must be refused with this code."""
    with pytest.raises(Refusal) as caught:
        yield caught
    assert caught.value.code == code, caught.value.message


def words(response):
    """A page's text, with its spacing evened out."""
    assert response.status_code == 200, response.status_code
    apart = re.sub(r"</(td|th|dt|dd|p|h[1-3]|li)>|<small>", " ", response.content.decode())
    return re.sub(r" (?=[.,])", "", " ".join(html.unescape(strip_tags(apart)).split()))


def form_fields(response, form=""):
    """What a browser would send for the page's forms as they stand, or for the one whose HTML holds `form`."""
    forms = re.findall(r"<form.*?</form>", response.text, re.DOTALL)
    reader = _FormReader()
    reader.feed("".join(each for each in forms if form in each and 'method="post"' in each))
    return reader.fields


class _FormReader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.fields, self._open = {}, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name, is_tick = attrs.get("name"), attrs.get("type") in ("checkbox", "radio")
        if tag == "input" and name and (not is_tick or "checked" in attrs):
            self.fields.setdefault(name, []).append(attrs.get("value", "on" if is_tick else ""))
        elif tag in ("select", "textarea"):
            self._open, self.fields[name] = (tag, name), []
        elif tag == "option" and self._open and ("selected" in attrs or not self.fields[self._open[1]]):
            self.fields[self._open[1]] = [attrs.get("value", "")]

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.fields[self._open[1]] = [data]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None


def public_data(name):
    if not (folder := os.environ.get("SPOTDESK_PUBLIC_DATA")):
        pytest.skip("SPOTDESK_PUBLIC_DATA is not set")
    return Path(folder, name)
