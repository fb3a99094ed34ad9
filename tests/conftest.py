"""Fixtures for every test."""

import shutil

import pytest
import time_machine
from django import conf
from django.test import Client

pytest_plugins = ["tests.servers", "tests.stack"]


@pytest.fixture
def travel():
    """Stops the clock at noon UTC on Tuesday 3 March 2026. `travel.move_to` and `travel.shift` move it."""
    from tests.desk import NOON

    with time_machine.travel(NOON, tick=False) as traveller:
        yield traveller


@pytest.fixture(autouse=True)
def no_earlier_checkpoints():
    """They lie outside the database, so emptying that leaves them behind."""
    shutil.rmtree(conf.settings.CHECKPOINT_DIR, ignore_errors=True)


@pytest.fixture
def desk(db, travel, settings, monkeypatch):
    from publishing.assessments.models import Assessment
    from tests.desk import Desk, distrusting

    monkeypatch.setattr(Assessment, "is_known_current", distrusting(Assessment.is_known_current))
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]  # the real one is slow by design
    return Desk.open()


@pytest.fixture
def signed_in(desk):
    """`signed_in("editor")` is a browser-like client with that person's session."""

    def sign_in(name):
        client = Client()
        client.force_login(desk.people[name])
        return client

    return sign_in


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests run in one process, and so do all that share the demo, which starts first."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group("demo" if "stack" in item.fixturenames else item.path.stem))
