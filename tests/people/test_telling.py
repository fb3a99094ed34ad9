"""Compliance hears of every change to who can sign."""

from datetime import timedelta

import pytest
from django.core.management import call_command

from assessor.audit.outbox.models import Message
from assessor.markets.models import Report
from assessor.people import passwords
from assessor.people.changes.lookalikes import shared
from assessor.people.models import SecondFactor, User
from tests.desk import words
from tests.people.door import ANOTHER, PASSWORD

OFFICER = "officer@example.test"


@pytest.fixture
def admin(desk):
    client = desk.api("admin")
    User.objects.filter(username="compliance").update(email=OFFICER)
    return client


def mail(address=OFFICER):
    """What has been posted since the last look."""
    bodies = list(Message.objects.filter(address=address).order_by("pk").values_list("body", flat=True))
    Message.objects.filter(address=address).delete()
    return bodies


def test_compliance_is_told_once_by_every_path(desk, admin, signed_in, monkeypatch):
    boss, path = desk.supervisor, f"/api/v1/people/{desk.supervisor.pk}/"
    new = {"username": "new", "name": "New Person", "role": "assessor", "password": PASSWORD}
    SecondFactor.objects.create(user=boss, secret="A" * 32, last_step=0, recovery_digests=[])
    monkeypatch.setattr("getpass.getpass", lambda prompt: ANOTHER)

    def use_link():
        boss.refresh_from_db()
        passwords.reset_password(boss, ANOTHER, token=passwords.reset_path(boss).split("/")[-2])

    grant = {"grants": {Report.objects.get().code: "supervise_report"}}
    steps = [
        (lambda: admin.post("/api/v1/people/", new), "Added New Person as editor"),
        (lambda: admin.patch(f"/api/v1/people/{desk.subscriber.pk}/", {"role": "supervisor"}), "subscriber to super"),
        (lambda: admin.post(f"/api/v1/people/{desk.outsider.pk}/grants/", grant), "Let Outsider supervise"),
        (lambda: admin.patch(path, {"is_active": False, "access_until": "2026-04-01"}), "Open: yes to no"),
        (lambda: admin.patch(path, {"is_active": True}), "Open: no to yes"),
        (lambda: admin.patch(path, {"access_until": None}), "Last day: 2026-04-01 to none"),
        (lambda: admin.patch(path, {"email": "mine@example.test"}), "E-mail address: none to mine@example.test"),
        (lambda: admin.post(f"{path}password/", {"password": PASSWORD}), "Set a new password for Supervisor"),
        (lambda: admin.delete(f"{path}second-factor/"), "Removed Supervisor's second factor"),
        (lambda: admin.delete(f"{path}lockout/"), "Lifted Supervisor's lock-out"),
        (lambda: passwords.send_reset_links("supervisor"), "A new password was asked for Supervisor"),
        (use_link, "chose a new password through a link"),
        (lambda: desk.api("supervisor"), "Issued the API token"),
        (lambda: call_command("changepassword", "supervisor"), "By: the server's operator"),
        (lambda: call_command("recover_administrator", "admin"), "operator removed Admin's second factor"),
        (lambda: admin.patch("/api/v1/access-policy/", {"idle_minutes": 30}), "Idle minutes: 10 to 30"),
    ]
    before = admin.get("/api/v1/access-changes/").json()["count"]
    for step, said in steps:
        step()
        [body] = mail()
        assert said in body
    assert admin.get("/api/v1/access-changes/").json()["count"] == before + len(steps)
    assert "Changed the rules of access" in words(signed_in("compliance").get("/compliance/"))
    assert "E-mail address: none to mine@example.test" in words(signed_in("compliance").get("/people/changes/"))


def test_a_subscribers_account_is_not_news(desk, admin):
    admin.post(f"/api/v1/people/{desk.subscriber.pk}/password/", {"password": PASSWORD})
    desk.api("subscriber")
    assert mail() == []


@pytest.mark.parametrize(
    "change", [{"email": "mine@example.test"}, {"email": ""}, {"is_active": False}, {"role": "subscriber"}]
)
def test_changing_compliances_account_silences_nothing_for_thirty_days(desk, admin, travel, change):
    assert admin.patch(f"/api/v1/people/{desk.compliance.pk}/", change).status_code == 200
    assert len(mail()) == 1
    for days, told in ((29, 1), (2, 0)):
        travel.shift(timedelta(days=days))
        passwords.set_password(desk.supervisor, PASSWORD, by=desk.admin)
        assert len(mail()) == told


def test_supervisors_are_told_where_compliance_has_no_address(desk):
    User.objects.filter(username="supervisor").update(email="boss@example.test")
    passwords.set_password(desk.editor, PASSWORD, by=desk.admin)
    assert len(mail("boss@example.test")) == 1


def test_a_double_is_flagged_even_if_the_real_person_was_renamed_first(desk, admin):
    admin.patch(f"/api/v1/people/{desk.supervisor.pk}/", {"name": "Somebody Else"})
    double = {"username": "double", "name": "Supervisor", "role": "supervisor", "password": PASSWORD}
    assert admin.post("/api/v1/people/", double).status_code == 201
    assert "same name or e-mail address as another account, supervisor." in mail()[-1]
    assert admin.get("/api/v1/access-changes/").json()["results"][0]["same_as"] == ["supervisor"]


def test_small_disguises_of_a_name_or_an_address_are_seen_through():
    real = User(name="Sam Lisle", email="sam@example.test")
    for name in ("sam  LISLE.", "Lisle, Sam", "S\u0430m Lisle", "Sám Lis\u200ble", "Sam LisIe"):
        assert shared(name, "", real) == ["name"]
    assert shared("Sam J. Lisle", "SAM+2@example.test", real) == ["email"]
    assert shared("Pam Lisle", "pam@example.test", real) == []
