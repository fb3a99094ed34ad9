"""A small desk of invented data, for tests that work on real processes. It is furnished inside one of its own."""

import json
from datetime import UTC, timedelta
from decimal import Decimal

from django.core.management import call_command
from django.test import override_settings

from assessor import clock
from assessor.markets.rulebook import Rulebook
from assessor.people.actions import issue_token
from assessor.people.models import Role, Token, User
from assessor.runtime.config import embedded_servers
from assessor.runtime.folder import DataFolder, Marker
from assessor.runtime.garbage import collected_seldom
from deals.postings import actions as postings
from deals.postings.models import Listing
from deals.sources.actions import register_company
from publishing.assessments import schedule
from publishing.compliance.packs import actions as packs
from publishing.compliance.retention import actions as retention
from tests.desk import Desk, new_york
from tests.postings.making import load, row
from tests.uploads.sending import HEADER, Sent, deal

AWKWARD_NAME = 'Ærø \\N "Bunkers"'


def make(stack, function, *args):
    """An embedded desk, not yet started, furnished by a function of this module. Returns what that prints."""
    folder = DataFolder.at(stack.data_dir)
    folder.claim(Marker(demo=False, external_database=False))
    with embedded_servers(folder).in_use():
        return inside(stack, _migrated, function.__name__, *args)


def inside(stack, function, *args):
    """Call a function of this module as the desk's application would. Returns what it prints."""
    code = f"from {__name__} import {function.__name__} as call; call(*{args!r})"
    done = stack.run("shell", "--no-imports", "-c", code)
    assert done.returncode == 0, done.stderr
    return done.stdout


def _migrated(name, *args):
    with collected_seldom():
        call_command("migrate", verbosity=0)
    globals()[name](*args)


def with_markets(*codes):
    """They are open and empty. Prints people's tokens."""
    desk = Desk.open()
    for code in codes:
        desk.add_market(code, zone=_zone_at_midday())
    names = ("editor", "supervisor", "compliance")
    print(json.dumps({name: issue_token("test", by=desk.people[name])[1] for name in names}))


def with_history():
    """PRACTICE has two prices from sheets. That of six years ago has lost its evidence; yesterday's is in a pack.
    A rack freeze of two prices, with an amended posting, is in that pack too."""
    yesterday = clock.now().replace(hour=12) - timedelta(days=1)
    with clock.stopped_at(yesterday - timedelta(days=6 * 365)):
        desk = Desk.open()
        register_company(AWKWARD_NAME, by=desk.editor)
        _publish_a_sheet(desk, "60.25", "60.75")
        day_after = clock.today(UTC) + timedelta(days=1)
    frozen = _publish_a_freeze(desk, yesterday - timedelta(days=14))
    with clock.stopped_at(yesterday):
        _publish_a_sheet(desk, "80.25", "80.75")
        packs.ask(first=frozen, last=yesterday.date(), by=desk.compliance)
        packs.make_next()
        proposal = retention.propose(before=day_after, reason="Kept long enough", by=desk.compliance)
        retention.decide(proposal, approved=True, by=desk.supervisor)
    # The triggers would refuse those approvals now, and a restore has to bring them back all the same.
    User.objects.filter(pk=desk.supervisor2.pk).update(role=Role.COMPLIANCE)
    Token.objects.all().delete()


def _publish_a_sheet(desk, low, high):
    day = clock.today(UTC)
    with override_settings(ALLOWED_HOSTS=["testserver"]):
        Sent(desk, HEADER + deal("A1", "10:00", low, day=day) + deal("A2", "10:30", high, day=day)).commit()
    desk.submit()
    desk.approve(by=desk.supervisor2)
    desk.release()


def _publish_a_freeze(desk, after):
    """Returns its date."""
    with clock.stopped_at(after):
        desk.switch_on("RACKS-MORNING")
    days = [desk.day("RACK-CONTRACT", after.date() + timedelta(days=ahead)) for ahead in range(1, 8)]
    day = next(filter(Rulebook([days[0].market]).publishes, days))
    with clock.stopped_at(posted := new_york(7, day=day.date)):
        load(desk, row("Alder", "240.50", f"{day.date} 07:00"), row("Björk", "421", f"{day.date} 07:00"))
        listing = Listing.objects.get(party="Björk")
        amendment = postings.amend(listing, posted, value=Decimal(241), tags=(), reason="Mistyped", by=desk.editor)
        postings.decide([amendment], accepted=True, by=desk.supervisor)
    with clock.stopped_at(new_york(10, 5, day.date)):
        desk.publish(day)
    return day.date


def leave_open_two_days_ago(code):
    """As a desk would be that went down two days ago, with one deal logged and the window still open."""
    desk = Desk({person.username: person for person in User.objects.all()})
    with clock.stopped_at(clock.now() - timedelta(days=2)):
        day = desk.add_market(code, zone=_zone_at_midday())
        desk.log("70.00", market=code)
        schedule.draft_closed_windows([day.market])


def _zone_at_midday():
    """So that no window closes by itself while a test runs."""
    return f"Etc/GMT{clock.now().astimezone(UTC).hour - 12:+d}"
