import re
from datetime import date, timedelta

import pytest
from django.test import Client

from assessor.audit.models import Entry
from assessor.people import actions
from assessor.people.models import Policy, Role, Token, User
from assessor.refusals import Forbidden
from tests.people.door import ANOTHER, PASSWORD, enter, is_in, try_password, with_password

NEW = {"username": "new", "name": "New Person", "role": "assessor", "password": PASSWORD}


def account_with(secret):
    return Client().get("/api/v1/account/", headers={"Authorization": f"Token {secret}"})


def test_a_person_added_by_an_administrator_must_choose_their_own_password(desk):
    assert desk.api("admin").post("/api/v1/people/", NEW).status_code == 201
    assert try_password("new").client.get("/deals/").url.startswith("/account/password/")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"password": "short one"}, "password"),
        ({"password": "password1234"}, "password"),
        ({"password": "ababababababab"}, "password"),
        ({"username": "EDITOR"}, "username"),
        ({"role": "auditor"}, "access_until"),
        ({"role": "auditor", "access_until": "2028-01-01"}, "access_until"),
    ],
)
def test_a_weak_password_a_taken_name_or_an_endless_audit_is_refused(desk, change, field):
    assert list(desk.api("admin").post("/api/v1/people/", NEW | change).json()["fields"]) == [field]


def test_administrators_write_compliance_reads_and_others_do_neither(desk, signed_in):
    one = f"/people/{desk.editor.pk}/"
    for name, reads, writes in (
        ("admin", 200, 200),
        ("compliance", 200, 403),
        ("supervisor", 403, 403),
        ("subscriber", 403, 403),
    ):
        pages, api = signed_in(name), desk.api(name)
        assert {pages.get(path).status_code for path in ("/people/", one, "/people/policy/")} == {reads}
        assert {pages.get(path).status_code for path in ("/people/new/", f"{one}change/", f"{one}password/")} == {
            writes
        }
        assert {api.get(f"/api/v1{path}").status_code for path in ("/people/", one, f"{one}tokens/")} == {reads}
        assert api.patch(f"/api/v1{one}", {"name": name}).status_code == writes
        assert api.patch("/api/v1/access-policy/", {"idle_minutes": 5}).status_code == writes


def test_nobody_changes_their_own_role_or_closes_their_own_account(desk):
    for change in ({"role": "supervisor"}, {"is_active": False}, {"access_until": "2026-04-01"}):
        assert desk.api("admin").patch(f"/api/v1/people/{desk.admin.pk}/", change).json()["code"] == "own_role"


def test_two_administrators_cannot_close_each_other(desk):
    other = User.objects.create(username="other", name="Other", role=Role.ADMINISTRATOR)
    as_they_were = User.objects.get(pk=other.pk)
    closed = {"name": "Closed", "email": "", "role": Role.ADMINISTRATOR, "is_active": False}
    actions.update_person(other, **closed, by=desk.admin)
    with pytest.raises(Forbidden):
        actions.update_person(desk.admin, **closed, by=as_they_were)


def test_closing_an_account_ends_its_sessions_and_tokens(desk, signed_in):
    client, api = enter(desk.editor), desk.api("editor")
    signed_in("admin").post(f"/people/{desk.editor.pk}/change/", {"name": "Editor", "role": "assessor"})
    assert not is_in(client)
    assert api.get("/api/v1/account/").status_code == 401
    assert "has ended" in try_password("editor").text


def test_an_administrator_sets_anothers_password_but_not_their_own(desk):
    api, body = desk.api("admin"), {"password": ANOTHER, "temporary": False}
    assert api.post(f"/api/v1/people/{desk.admin.pk}/password/", body).status_code == 403
    assert api.post(f"/api/v1/people/{desk.editor.pk}/password/", body).status_code == 204
    assert is_in(try_password("editor", ANOTHER).client)


def test_a_token_is_shown_once_kept_hashed_and_expires(signed_in, travel):
    client = signed_in("subscriber")
    secret = re.search(r'id="secret">(\w+)', client.post("/account/", {"name": "Feed", "days": 2}).text)[1]
    assert secret[:15] not in client.get("/account/").text
    assert secret not in str(Token.objects.values().get())
    assert account_with(secret).json()["username"] == "subscriber"
    travel.shift(timedelta(days=2, seconds=1))
    assert account_with(secret).status_code == 401


def test_a_token_is_revoked_by_its_owner_or_an_administrator(desk, signed_in):
    (one, first), (other, second) = (actions.issue_token(name, by=desk.editor) for name in "ab")
    assert signed_in("editor2").post(f"/account/tokens/{one.handle}/revoke/").status_code == 404
    signed_in("editor").post(f"/account/tokens/{one.handle}/revoke/")
    assert (account_with(first).status_code, account_with(second).status_code) == (401, 200)
    signed_in("admin").post(f"/people/{desk.editor.pk}/tokens/{other.handle}/revoke/")
    assert account_with(second).status_code == 401


def test_a_token_alone_cannot_issue_another_and_none_outlasts_the_policy(desk):
    with_password(desk.editor)
    api, route = desk.api("editor"), "/api/v1/account/tokens/"
    assert list(api.post(route, {"name": "x", "password": "wrong"}).json()["fields"]) == ["password"]
    assert list(api.post(route, {"name": "x", "password": PASSWORD, "days": 366}).json()["fields"]) == ["days"]
    assert api.post(route, {"name": "x", "password": PASSWORD}).json()["expires"] == "2027-03-03T12:00:00Z"


def test_the_rules_of_access_are_bounded_and_their_changes_are_on_the_trail(desk, signed_in):
    rules = {"idle_minutes": 5, "lockout_failures": 3, "lockout_minutes": 60, "password_length": 24, "token_days": 30}
    assert "from 1 to 720" in signed_in("admin").post("/people/policy/", rules | {"idle_minutes": 0}).text
    signed_in("admin").post("/people/policy/", rules | {"second_factor_roles": ["supervisor"]})
    assert Policy.current().second_factor_roles == ["supervisor"]
    change = Entry.objects.get(action="policy.changed").payload
    assert (change.before["idle_minutes"], change.after["idle_minutes"]) == (10, 5)
    assert "at least 24" in desk.api("admin").post("/api/v1/people/", NEW).json()["detail"]


@pytest.fixture
def auditor(desk):
    details = {"username": "auditor", "name": "Auditor", "password": PASSWORD, "access_until": date(2026, 3, 4)}
    desk.people["auditor"] = actions.create_person(**details, role=Role.AUDITOR, by=desk.admin)


def test_an_auditor_reads_the_desk_and_changes_only_their_own_account(desk, auditor, signed_in):
    desk.log("81.25")
    pages, api = signed_in("auditor"), desk.api("auditor")
    assert [row["price"] for row in api.get("/api/v1/deals/").json()["results"]] == ["81.25"]
    assert {pages.get(path).status_code for path in ("/deals/", "/sources/", "/people/")} == {200}
    assert api.post("/api/v1/companies/", {"name": "Oak"}).json()["code"] == "read_only"
    assert "changes nothing" in pages.post("/deals/").text
    assert api.post("/api/v1/account/password/", {"current": PASSWORD, "password": ANOTHER}).status_code == 204


def test_an_auditors_access_ends_with_its_last_day(desk, auditor, signed_in, travel):
    pages, api = signed_in("auditor"), desk.api("auditor")
    travel.shift(timedelta(hours=35, minutes=59))
    assert (is_in(pages), api.get("/api/v1/account/").status_code) == (True, 200)
    travel.shift(timedelta(minutes=1))
    assert (is_in(pages), api.get("/api/v1/account/").status_code) == (False, 401)
    assert "has ended" in try_password("auditor").text
