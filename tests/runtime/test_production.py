"""Settings for a desk behind a TLS proxy, with a database of two roles."""

import os
import secrets

import pytest
from django.db import connection

from assessor.runtime import config, roles
from assessor.runtime.errors import StartError


def test_djangos_deployment_check_is_clean_for_an_https_address(new_stack):
    env = {**os.environ, "SPOTDESK_URL": "https://desk.example.com", "SPOTDESK_SECRET_KEY": secrets.token_hex(32)}
    done = new_stack(options={"env": env}).run("check", "--deploy")
    assert (done.stdout, done.stderr) == ("System check identified no issues (0 silenced).\n", "")


@pytest.mark.parametrize("url", ["desk.example.com", "https://", "https://[", "ftp://desk.example.com"])
def test_an_unusable_address_is_refused(monkeypatch, url):
    monkeypatch.setenv("SPOTDESK_URL", url)
    with pytest.raises(StartError, match="SPOTDESK_URL must look like"):
        config.load()


@pytest.mark.parametrize("owner", ["postgres://app@localhost/desk", "postgres://owner@localhost/other"])
def test_the_owner_is_another_user_of_the_same_database(monkeypatch, owner):
    monkeypatch.setenv("DATABASE_URL", "postgres://app@localhost/desk")
    monkeypatch.setenv("DATABASE_OWNER_URL", owner)
    with pytest.raises(StartError, match="the same database as DATABASE_URL, and another user"):
        config.load()


@pytest.mark.parametrize("power", ["SUPERUSER", "CREATEROLE", "IN ROLE spotdesk"])
def test_a_role_that_could_get_round_the_triggers_is_refused(db, power):
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE ROLE strong {power}")
    with pytest.raises(StartError, match="could get round the triggers"):
        roles.admit("strong", "")
