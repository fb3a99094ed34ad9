"""The rule under which a change of access waits for a second person."""

import pytest
from django.core.management import CommandError, call_command
from django.db import IntegrityError, transaction

from assessor import clock
from assessor.audit.outbox.models import Message
from assessor.audit.trail import action
from assessor.markets.access import SUPERVISE
from assessor.markets.actions import set_grant
from assessor.markets.models import Report
from assessor.markets.queries import grants_of
from assessor.people.models import AccessDecision, AccessProposal, Policy, ProposedPassword, Role, SecondFactor, User
from assessor.people.passwords import set_password
from assessor.people.policy import set_policy
from assessor.rights.deciding import decide
from publishing.compliance.verification.run import verify_desk
from tests.desk import refused, words
from tests.people.door import PASSWORD, is_in, try_password

NEW = {"username": "new", "name": "New Person", "role": "supervisor", "password": PASSWORD, "temporary": False}


@pytest.fixture
def admin(desk):
    client = desk.api("admin")
    assert client.patch("/api/v1/access-policy/", {"second_person": True}).status_code == 200
    return client


def at(person):
    return f"/api/v1/people/{person.pk}/"


def everything():
    people = User.objects.filter(is_active=True).order_by("pk")
    accounts = people.values_list("name", "email", "role", "access_until", "password", "second_factor")
    return list(accounts), [grants_of(each) for each in people], list(Policy.objects.values())


def test_each_change_takes_effect_only_when_a_second_person_approves(desk, admin):
    SecondFactor.objects.create(user=desk.supervisor, secret="A" * 32, last_step=0, recovery_digests=[])
    User.objects.filter(username="editor2").update(is_active=False)
    officer = desk.api("compliance")
    for method, path, body in [
        ("post", "/api/v1/people/", NEW),
        ("post", "/api/v1/people/", NEW | {"username": "mate", "name": "Mate", "role": "compliance"}),
        ("post", "/api/v1/people/", NEW | {"username": "pal", "name": "Pal", "role": "administrator"}),
        ("patch", at(desk.subscriber), {"role": "supervisor", "access_until": "2026-04-01"}),
        ("patch", at(desk.subscriber), {"access_until": "2026-05-01"}),
        ("patch", at(desk.editor2), {"is_active": True}),
        ("patch", at(desk.supervisor), {"email": "mine@example.test"}),
        ("patch", at(desk.compliance), {"email": "also.mine@example.test"}),
        ("post", f"{at(desk.outsider)}grants/", {"grants": {"PRACTICE": SUPERVISE}}),
        ("post", f"{at(desk.supervisor)}password/", {"password": PASSWORD}),
        ("delete", f"{at(desk.supervisor)}second-factor/", None),
        ("patch", "/api/v1/access-policy/", {"second_person": False}),
    ]:
        before = everything()
        asked = getattr(admin, method)(path, body)
        assert (asked.status_code, everything()) == (202, before), (path, body)
        deciding = f"/api/v1/access-proposals/{asked.json()['id']}/decide/"
        assert admin.post(deciding, {"approved": True}).json()["code"] == "four_eyes"
        assert officer.post(deciding, {"approved": True}).json()["state"] == "approved"
        assert everything() != before, (path, body)
        assert officer.post(deciding, {"approved": True}).json()["code"] == "already_decided"
    assert User.objects.get(username="supervisor").check_password(PASSWORD)
    assert not ProposedPassword.objects.exists()
    assert officer.get("/api/v1/access-changes/").json()["results"][0]["approved_by"] == "compliance"
    faults = []
    verify_desk(faults.append)
    assert faults == []


def test_a_new_account_waits_in_the_queue_and_cannot_sign_in_meanwhile(desk, admin, signed_in):
    added = signed_in("admin").post("/people/new/", {**NEW, "again": PASSWORD, "temporary": ""}, follow=True)
    assert "This waits for compliance or another administrator" in words(added)
    assert not is_in(try_password("new").client)
    officer = signed_in("compliance")
    for page in ("/queue/", "/people/changes/"):
        assert "Open a new account for New Person (new)" in words(officer.get(page))
    officer.post(f"/queue/access/{AccessProposal.objects.get().pk}/decide/", {"answer": "yes"})
    assert is_in(try_password("new").client)
    assert "New Person new Supervisor" in words(officer.get("/people/rights/"))


def test_taking_access_away_is_at_once_unless_it_is_compliances(desk, admin):
    assert admin.post(f"{at(desk.editor)}grants/", {"grants": {"PRACTICE": None}}).json() == {"grants": {}}
    for change in ({"access_until": "2026-03-03"}, {"is_active": False}, {"role": "subscriber"}):
        assert admin.patch(at(desk.editor), change).status_code == 200
        assert admin.patch(at(desk.compliance), change).status_code == 202
    assert admin.patch(at(desk.supervisor), {"is_active": False, "name": "Gone"}).status_code == 202
    assert User.objects.values_list("is_active", "name").get(username="supervisor") == (False, "Supervisor")


def test_an_account_taken_over_while_its_promotion_waits_is_not_promoted(desk, admin):
    proposal = AccessProposal.objects.get(pk=admin.patch(at(desk.subscriber), {"role": "supervisor"}).json()["id"])
    assert set_password(desk.subscriber, PASSWORD, by=desk.admin) is None
    with refused("stale"):
        decide(proposal, approved=True, by=desk.compliance)
    decide(proposal, approved=False, note="A mistake", by=desk.admin)
    assert (proposal.state, User.objects.get(username="subscriber").role) == ("withdrawn", "subscriber")


def test_the_second_person_is_not_a_signer_a_double_or_the_one_promoted(desk, admin):
    proposal = AccessProposal.objects.get(pk=admin.patch(at(desk.compliance), {"role": "supervisor"}).json()["id"])
    double = User.objects.create(username="double", name="Admin", role=Role.COMPLIANCE)
    for person, code in ((desk.supervisor, "wrong_role"), (double, "four_eyes"), (desk.compliance, "own_role")):
        with refused(code):
            decide(proposal, approved=True, by=person)
    own = AccessDecision(proposal=proposal, approved=True, by=desk.admin, at=clock.now())
    with pytest.raises(IntegrityError, match="other than its proposer"), transaction.atomic():
        action(own.save)()


def test_a_second_account_with_somebodys_name_or_address_is_refused(desk, admin):
    User.objects.filter(username="supervisor").update(email="boss@example.test")
    double = {"name": "supervisor", "email": "Boss@example.test"}
    for answer in (admin.post("/api/v1/people/", NEW | double), admin.patch(at(desk.outsider), double)):
        assert sorted(answer.json()["fields"]) == ["email", "name"]


def test_only_the_operator_can_free_a_desk_that_has_lost_its_second_person(desk, admin, monkeypatch):
    User.objects.filter(username="compliance").update(email="officer@example.test")
    monkeypatch.setattr("getpass.getpass", lambda prompt: PASSWORD)
    with pytest.raises(CommandError, match="second person"):
        call_command("changepassword", "supervisor")
    call_command("lift_second_person", reason="The officer has left")
    assert "The officer has left" in Message.objects.get(address="officer@example.test").body
    assert set_grant(desk.outsider, Report.objects.get(), SUPERVISE, by=desk.admin) is None
    User.objects.filter(username="compliance").update(is_active=False)
    with refused("invalid"):
        set_policy(second_person=True, by=desk.admin)
