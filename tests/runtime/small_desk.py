"""A small desk of invented data, for tests that work on real processes. It is furnished inside one of its own."""

import json
from datetime import UTC, timedelta

from django.core.management import call_command
from django.test import override_settings

from assessor import clock
from assessor.people.actions import issue_token
from assessor.people.models import Role, Token, User
from assessor.runtime.folder import DataFolder, Marker
from deals.sources.actions import register_company
from publishing.assessments import schedule
from tests.desk import Desk
from tests.uploads.sending import HEADER, Sent, deal

AWKWARD_NAME = 'Ærø \\N "Bunkers"'


def make(stack, *markets):
    """An embedded desk, not yet started. Returns people's tokens."""
    DataFolder.at(stack.data_dir).claim(Marker(demo=False, external_database=False))
    return json.loads(inside(stack, migrate_and_furnish, *markets))


def inside(stack, function, *args):
    """Call a function of this module as the desk's application would. Returns what it prints."""
    code = f"from {__name__} import {function.__name__} as call; call(*{args!r})"
    done = stack.run("shell", "--no-imports", "-c", code)
    assert done.returncode == 0, done.stderr
    return done.stdout


def migrate_and_furnish(*markets):
    call_command("migrate", verbosity=0)
    furnish(*markets)


def furnish(*markets):
    """PRACTICE has yesterday's price, 80.25 to 80.75, from a sheet. The markets named are open and empty."""
    yesterday = clock.now().replace(hour=12) - timedelta(days=1)
    with clock.stopped_at(yesterday), override_settings(ALLOWED_HOSTS=["testserver"], SECURE_SSL_REDIRECT=False):
        desk, day = Desk.open(), yesterday.date()
        register_company(AWKWARD_NAME, by=desk.editor)
        Sent(desk, HEADER + deal("A1", "10:00", "80.25", day=day) + deal("A2", "10:30", "80.75", day=day)).commit()
        desk.submit()
        desk.approve(by=desk.supervisor2)
        desk.release()
    # The triggers would refuse that approval now, and a restore has to bring it back all the same.
    User.objects.filter(pk=desk.supervisor2.pk).update(role=Role.COMPLIANCE)
    Token.objects.all().delete()
    for code in markets:
        desk.add_market(code, zone=_zone_at_midday())
    names = ("editor", "supervisor") if markets else ()
    print(json.dumps({name: issue_token("test", by=desk.people[name])[1] for name in names}))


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
