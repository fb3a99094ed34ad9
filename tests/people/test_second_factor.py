import base64
import hmac
import re
import time
from datetime import timedelta

import pytest

from assessor.people import second_factor
from assessor.people.models import SecondFactor
from assessor.people.policy import set_policy
from tests.people.door import PASSWORD, enter, is_in, on_trail, try_password, with_password

SECRET = base64.b32encode(b"12345678901234567890").decode()


def shown(secret=SECRET, seconds_ago=0):
    """What an app shows, worked out from RFC 6238 without the library under test."""
    mac = hmac.digest(base64.b32decode(secret), (int(time.time() - seconds_ago) // 30).to_bytes(8), "sha1")
    return f"{(int.from_bytes(mac[mac[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def try_code(code):
    client = try_password("editor").client
    client.post("/sign-in/code/", {"code": code})
    return is_in(client)


@pytest.fixture
def recovery_codes(desk, travel):
    codes = second_factor.enrol(secret=SECRET, code=shown(), password=PASSWORD, by=with_password(desk.editor))
    travel.shift(timedelta(minutes=5))
    return codes


def test_a_password_alone_opens_nothing(recovery_codes):
    answer = try_password("editor")
    assert answer.url.startswith("/sign-in/code/")
    assert not is_in(answer.client)


def test_a_code_works_once_and_only_while_fresh(recovery_codes):
    assert not try_code(shown(seconds_ago=60))
    assert try_code(shown(seconds_ago=30))
    assert try_code(f"{shown()[:3]} {shown()[3:]}")
    assert not try_code(shown())


def test_a_recovery_code_works_once_and_is_not_stored(desk, recovery_codes):
    assert len(set(recovery_codes)) == 10
    assert recovery_codes[0].replace("-", "") not in str(SecondFactor.objects.values().get())
    assert try_code(recovery_codes[0].upper())
    assert not try_code(recovery_codes[0])
    assert "recovery_code_used" in on_trail(desk.editor)


def test_new_recovery_codes_end_the_old(desk, recovery_codes):
    new = desk.api("editor").post("/api/v1/account/recovery-codes/", {"password": PASSWORD}).json()["recovery_codes"]
    assert (try_code(recovery_codes[0]), try_code(new[0])) == (False, True)


def test_wrong_codes_lock_out_even_between_right_passwords(recovery_codes):
    for _ in range(5):
        try_code("00000é")
    assert not try_code(shown())


def test_the_code_must_follow_the_password_within_five_minutes(recovery_codes, travel):
    client = try_password("editor").client
    travel.shift(timedelta(seconds=301))
    client.post("/sign-in/code/", {"code": shown()})
    assert not is_in(client)


def test_a_role_that_requires_one_sees_nothing_until_it_is_set_up(desk):
    set_policy(second_factor_roles=["supervisor"], by=desk.admin)
    assert is_in(enter(desk.editor))
    client = enter(desk.supervisor)
    assert client.get("/deals/").url.startswith("/account/second-factor/")
    assert client.get("/deals/", headers={"HX-Request": "true"}).status_code == 401
    key = re.search(r'id="key">([^<]+)', client.get("/account/second-factor/").text)[1].replace(" ", "")
    assert "not the code" in client.post("/account/second-factor/", {"code": "1", "password": PASSWORD}).text
    assert "recovery codes" in client.post("/account/second-factor/", {"code": shown(key), "password": PASSWORD}).text
    assert client.get("/deals/").status_code == 200


def test_only_an_administrator_removes_anothers_second_factor(desk, recovery_codes):
    route = f"/api/v1/people/{desk.editor.pk}/second-factor/"
    assert [desk.api(name).delete(route).status_code for name in ("compliance", "editor", "admin")] == [403, 403, 204]
    assert is_in(try_password("editor").client)
