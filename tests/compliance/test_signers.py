"""The evidence flags a price whose signers one person had just set up or reset."""

import json
from datetime import timedelta

import pytest

from assessor.markets.access import ASSESS, SUPERVISE
from assessor.markets.actions import set_grant
from assessor.markets.models import Report
from assessor.people import passwords
from assessor.people.actions import create_person, update_person
from assessor.people.models import Role, User
from assessor.people.policy import set_policy
from assessor.rights.deciding import decide
from publishing.compliance.provenance.signers import Signers
from tests.compliance.packing import make
from tests.desk import words
from tests.people.door import PASSWORD
from tests.subscribers.reading import text_of


@pytest.fixture(autouse=True)
def settled(desk, travel):
    travel.shift(timedelta(days=8))


def publish(desk, editor=None, supervisor=None):
    desk.log(by=editor)
    desk.submit(by=editor)
    desk.approve(by=supervisor)
    return desk.release(by=supervisor).prices.get()


def behind(desk, *signers):
    return Signers().check(publish(desk, *signers).approval).behind_both


def made(username, role, grant=None, *, by, name=None):
    person = create_person(username=username, name=name or username, role=role, password=PASSWORD, by=by)
    if grant:
        set_grant(person, Report.objects.get(), grant, by=by)
    return person


def test_a_price_signed_through_two_new_accounts_is_flagged_everywhere(desk, signed_in):
    first = made("first", Role.ASSESSOR, ASSESS, by=desk.admin)
    second = made("second", Role.SUPERVISOR, SUPERVISE, name="Supervisor", by=desk.admin)
    price = publish(desk, first, second)
    warning = "In the 7 days before they signed, admin set up or reset both its signers, first and second."

    page = words(signed_in("compliance").get(f"/compliance/prices/{price.pk}/"))
    assert warning in page
    assert "Same name or e-mail as supervisor." in page
    signers = desk.api("compliance").get(f"/api/v1/provenance/{price.pk}/").json()["signers"]
    assert (signers["flagged"], signers["warning"], len(signers["changes"])) == (True, warning, 4)
    assert warning in " ".join(text_of(make(desk, price.date, price.date)["dossier.pdf"]).split())
    [masked] = json.loads(make(desk, price.date, price.date, masked=True)["pack.json"])["signers"].values()
    assert f"Person {desk.admin.pk} set up or reset both its signers, Person {first.pk} and" in masked["warning"]
    assert masked["changes"][2]["same_as"] == [f"Person {desk.supervisor.pk}"]


@pytest.mark.parametrize(("wait", "flagged"), [(timedelta(days=7), ["admin"]), (timedelta(days=7, seconds=1), [])])
def test_resets_count_for_seven_days(desk, travel, wait, flagged):
    for person in (desk.editor, desk.supervisor):
        passwords.set_password(person, PASSWORD, by=desk.admin)
    travel.shift(wait)
    assert behind(desk) == flagged


def test_one_reset_is_listed_and_a_later_one_is_not(desk, travel):
    passwords.set_password(desk.editor, PASSWORD, by=desk.admin)
    price = publish(desk)
    travel.shift(timedelta(minutes=1))
    passwords.set_password(desk.supervisor, PASSWORD, by=desk.admin)
    check = Signers().check(price.approval)
    assert (check.flagged, [(it.person, it.deed) for it in check.changes]) == (
        False,
        [(desk.editor, "set its password")],
    )


def test_a_new_administrator_in_between_hides_nobody(desk):
    puppet = made("puppet", Role.ADMINISTRATOR, by=desk.admin)
    for number in range(30):
        update_person(puppet, name=f"Puppet {number}", email="", role=puppet.role, is_active=True, by=puppet)
    passwords.set_password(desk.editor, PASSWORD, by=desk.admin)
    passwords.set_password(desk.supervisor, PASSWORD, by=puppet)
    assert behind(desk) == ["admin"]


def test_a_link_counts_against_whoever_changed_the_address_long_before(desk, travel):
    for person in (desk.editor, desk.supervisor):
        address = f"{person.pk}@example.test"
        update_person(person, name=person.name, email=address, role=person.role, is_active=True, by=desk.admin)
    travel.shift(timedelta(days=20))
    for person in (desk.editor, desk.supervisor):
        passwords.reset_password(person, PASSWORD, token=passwords.reset_path(person).split("/")[-2])
    assert behind(desk) == ["admin"]


@pytest.mark.parametrize(("second_person", "flagged"), [(False, ["admin"]), (True, [])])
def test_first_grants_to_old_accounts_count_unless_a_second_person_approved(desk, second_person, flagged):
    set_policy(second_person=second_person, by=desk.admin)
    sleeper = User.objects.create(username="sleeper", name="Sleeper", role=Role.ASSESSOR)
    for person, grant in ((sleeper, ASSESS), (desk.outsider, SUPERVISE)):
        if proposal := set_grant(person, Report.objects.get(), grant, by=desk.admin):
            decide(proposal, approved=True, by=desk.compliance)
    assert behind(desk, sleeper, desk.outsider) == flagged
