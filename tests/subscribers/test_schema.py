"""The API's description is valid, and no request made from it breaks the server."""

import os
import socket
from datetime import timedelta

import pytest
import schemathesis
from django.core.management import call_command
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given
from hypothesis import settings as hypothesis_settings

from assessor.people.actions import issue_token
from assessor.wsgi import application
from tests.subscribers.reading import issue_all

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "2"))
PEOPLE = ("supervisor", "compliance", "admin", "subscriber")
MODES = (schemathesis.GenerationMode.POSITIVE, schemathesis.GenerationMode.NEGATIVE)


def test_schema_is_valid_and_has_no_clashing_names(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")


@pytest.fixture
def in_process(monkeypatch):
    """Requests stay in the test's transaction, and a generated webhook address resolves to nothing."""

    def unknown(*args, **kwargs):
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.thorough
def test_schemathesis_finds_no_server_error(desk, week, travel, settings, in_process, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings.CALLS_A_MINUTE = 10**6
    desk.correct(week[0], "79")
    issue_all()
    travel.shift(timedelta(days=1))
    row = desk.log()
    submitted = desk.submit()
    real = {"code": "PRACTICE", "symbol": "PRACTICE", "key": row.pk, "pk": submitted.pk}
    tokens = [issue_token("Fuzz", by=desk.people[name])[1] for name in PEOPLE]
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", application)
    errors, statuses = {}, set()

    def send(case):
        """As each person, with the generated address and with one that leads to real records."""
        generated = case.path_parameters or {}
        for parameters in (generated, {name: real.get(name.replace("id", "pk"), it) for name, it in generated.items()}):
            case.path_parameters = parameters
            for token in tokens:
                with transaction.atomic():
                    status = case.call(headers={"Authorization": f"Token {token}"}).status_code
                    transaction.set_rollback(True)
                statuses.add(status)
                if status >= 500:
                    errors[case.operation.label] = (parameters, case.query, case.body)
            if not generated:
                break

    quickly = hypothesis_settings(
        max_examples=EXAMPLES,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    operations = [result.ok() for result in schema.get_all_operations()]
    for operation in operations:
        cases = operation.as_strategy(MODES[0]) | operation.as_strategy(MODES[1])
        quickly(given(cases)(lambda case: send(case)))()

    assert errors == {}
    assert len(operations) > 150
    assert {200, 201, 204, 400, 403, 404} <= statuses
