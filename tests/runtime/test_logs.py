import json
import logging

import pytest

from assessor.audit.outbox import tasks
from assessor.runtime.logs import JsonLines

SOURCE = "Alder Energy"


@pytest.fixture
def lines(caplog):
    return lambda: [json.loads(JsonLines().format(record)) for record in caplog.records]


def fail(*args, **kwargs):
    try:
        raise KeyError(SOURCE)
    except KeyError as error:
        raise ValueError(f"No deals from {SOURCE}") from error


def test_a_failed_request_is_logged_by_route_and_place_without_its_address_or_the_errors_text(
    db, client, monkeypatch, lines
):
    monkeypatch.setattr("assessor.people.first_start.signing.loads", fail)
    client.raise_request_exception = False
    assert client.get("/setup/hunter2/?key=hunter3").status_code == 500

    [line] = lines()
    assert (line["level"], line["message"]) == ("ERROR", "GET /setup/<token>/ answered 500")
    assert [error["type"] for error in line["errors"]] == ["builtins.ValueError", "builtins.KeyError"]
    assert line["errors"][0]["stack"][-1].endswith(" fail")
    assert not any(secret in json.dumps(line) for secret in ("hunter", SOURCE))


def test_a_failed_task_is_named_without_the_errors_text(monkeypatch, lines):
    monkeypatch.setattr("assessor.audit.outbox.delivery.dispatch", fail)
    tasks.sweep.apply()

    [line] = lines()
    assert "assessor.audit.outbox.tasks.sweep" in line["message"]
    assert SOURCE not in json.dumps(line)


@pytest.mark.parametrize(
    ("said", "written"),
    [
        (("Error handling request %s", "/prices.csv?key=abc"), "Error handling request /prices.csv?[hidden]"),
        (("Cannot reach redis://:hunter2@broker:6379/0",), "Cannot reach redis://[hidden]@broker:6379/0"),
        (("Refused %s", "0f" * 32), "Refused [hidden]"),
        (("Gave up: %r", ValueError(SOURCE)), "Gave up: 'ValueError'"),
        (("Message Error: %s", [SOURCE]), "Message Error: [hidden]"),
        (("Two\nlines, %d", 2), "Two\nlines, 2"),
    ],
)
def test_what_libraries_say_loses_whatever_may_be_secret(said, written):
    line = JsonLines().format(logging.makeLogRecord({"msg": said[0], "args": said[1:]}))
    assert (json.loads(line)["message"], "\n" in line) == (written, False)
