"""A pytest plugin: each run, and each xdist worker, gets its own throwaway desk with real servers."""

import os
import runpy
import shutil
import sys
import tempfile

import pytest
from django.conf import settings
from django.db import connection

from assessor.runtime import config
from assessor.runtime.folder import DataFolder, Marker

FOLDER = pytest.StashKey[DataFolder]()
KEPT_VARIABLES = {"SPOTDESK_PUBLIC_DATA"}
DESK_VARIABLES = ("SPOTDESK_", "DATABASE_", "REDIS_URL", "CELERY_", "PG")


def pytest_configure(config):
    folder = config.stash[FOLDER] = DataFolder.at(tempfile.mkdtemp(prefix="spotdesk-test-"))
    config.add_cleanup(lambda: shutil.rmtree(folder.path))
    folder.claim(Marker(demo=False, external_database=False))
    point_environment_at(folder)
    reread_settings()


def point_environment_at(folder):
    """Neither the tests nor the processes they start may find the developer's own desk."""
    for name in list(os.environ):
        if name.startswith(DESK_VARIABLES) and name not in KEPT_VARIABLES:
            del os.environ[name]
    os.environ[config.DATA_DIR_VARIABLE] = str(folder.path)
    os.environ["XDG_DATA_HOME"] = str(folder.path / "home")


def reread_settings():
    """pytest-django has read the settings before any conftest can change the environment."""
    module = sys.modules[settings.SETTINGS_MODULE]
    fresh = runpy.run_path(module.__file__)
    # Django's connection already holds this very dictionary. Tests are the owner, to make databases and to tamper.
    del fresh["DATABASES"]
    settings.DATABASES["default"].update(fresh["DATABASE_OWNER"])
    for name, value in fresh.items():
        if name.isupper() and value != getattr(module, name, None):
            setattr(settings, name, value)


@pytest.fixture(scope="session")
def servers(pytestconfig):
    """PostgreSQL and the broker. Any test that uses the database has both."""
    with config.embedded_servers(pytestconfig.stash[FOLDER], durable=False).in_use():
        yield


@pytest.fixture(scope="session")
def django_db_modify_db_settings(servers):
    """pytest-django asks for this just before it creates the test database."""
    operations = type(connection.ops)
    sql_flush = operations.sql_flush

    def flush_with_triggers_off(*args, **kwargs):
        return ["SET LOCAL session_replication_role = replica", *sql_flush(*args, **kwargs)]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "sql_flush", flush_with_triggers_off)
        yield


@pytest.fixture(scope="session")
def django_db_keepdb():
    """The whole cluster is thrown away, so dropping one database first would only take time."""
    return True
