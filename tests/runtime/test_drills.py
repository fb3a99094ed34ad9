"""Failures, on the real processes of one small desk. Each drill has a market of its own."""

import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import UTC, datetime

import pytest
import redis
from django.core.files.uploadedfile import SimpleUploadedFile

from assessor.runtime.broker import Broker
from assessor.runtime.config import embedded_servers
from assessor.runtime.processes import Process
from tests.runtime import small_desk
from tests.runtime.drill import Drill, eventually
from tests.runtime.privileges import assert_cannot_get_round_the_triggers
from tests.stack import stack_in

pytestmark = pytest.mark.drill

MARKETS = ("WORKER", "WEB", "IMPORT", "WIPED", "TWICE", "ALONE", "LATER")
FIRST, SECOND = ("80.00", "80.00"), ("80.00", "81.00")


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with closing(stack_in(tmp_path_factory.mktemp("drills"))) as stack:
        tokens = json.loads(small_desk.make(stack, small_desk.with_markets, *MARKETS))
        yield Drill(stack.start(), tokens)


@pytest.fixture
def drill(running):
    """Every drill ends with nothing overdue, and a desk that verifies."""
    yield running
    eventually(lambda: running.api.health("?strict")[0] == 200)
    done = running.stack.run("verify")
    assert done.returncode == 0, done.stdout + done.stderr


def test_worker_killed_mid_draft_leaves_no_half_version_and_the_next_drafts_it_once(drill):
    drill.api.draft(drill.api.log("WORKER", "80.00"))

    with drill.restarting("worker"), drill.blocking("assessments_result"):
        drill.api.log("WORKER", "81.00")
        drill.wait_for_a_writer_of("assessments_version")
        drill.kill("worker")
        assert drill.versions("WORKER") == [FIRST]

    eventually(lambda: SECOND in drill.versions("WORKER"))
    assert drill.versions("WORKER") == [FIRST, SECOND]
    assert drill.count("assessments_version WHERE id NOT IN (SELECT version_id FROM assessments_result)") == 0


def test_web_killed_mid_release_publishes_nothing_and_a_second_try_publishes_once(drill):
    draft = drill.api.draft(drill.api.log("WEB", "80.00"))
    drill.api.approve(draft)

    with ThreadPoolExecutor() as browser, drill.restarting("web"), drill.blocking("audit_entry"):
        answer = browser.submit(drill.api.release, draft)
        drill.wait_for_a_writer_of("releases_price")
        drill.kill("web")
        assert isinstance(answer.exception(), ConnectionError)

    assert drill.api.ranges("WEB") == []
    assert [drill.api.release(draft), drill.api.release(draft)] == [201, 409]
    assert drill.api.ranges("WEB") == [(*FIRST, 1)]
    assert drill.rows("SELECT max(position) - count(*) FROM releases_price") == [(0,)]  # no gap in the feed


def test_postgresql_killed_mid_import_takes_the_accepted_sheet_in_once(drill, settings):
    now, count = datetime.now(UTC).isoformat(timespec="seconds"), 200
    padding = " " * (settings.BIG_UPLOAD_BYTES // count)  # big enough for the worker, with few rows to work on
    rows = "".join(f"R{row},{now},80.{row:03},1000,Alder Energy,Birch Trading{padding}\n" for row in range(count))
    sheet = SimpleUploadedFile("deals.csv", f"Ref,Time,Price,Volume,Buyer,Seller\n{rows}".encode())
    sent = drill.api.ok("uploads/", {"file": sheet, "market": "IMPORT", "source": "Demo Broker"})
    upload = f"uploads/{sent['id']}/"
    digest = eventually(lambda: drill.api.ok(f"{upload}preview/").get("digest"))

    with drill.blocking("audit_entry"), drill.restarting("database"):
        assert drill.api.call(f"{upload}commit/", {"digest": digest})[0] == 202
        drill.wait_for_a_writer_of("log_input")
        drill.kill("database")

    eventually(lambda: drill.count("sheets_upload WHERE task IS NOT NULL") == 0)
    assert drill.api.ok(upload)["intake"]["added"] == count
    assert drill.count("log_input WHERE market_id = (SELECT id FROM markets_market WHERE code = 'IMPORT')") == count
    assert "automatic recovery" in (drill.folder.logs / "database.log").read_text()


def test_wiping_the_broker_loses_no_work(drill):
    drill.api.draft(drill.api.log("WIPED", "80.00"))

    with redis.Redis(unix_socket_path=str(Broker(drill.folder).socket)) as broker, drill.without("worker"):
        drill.api.log("WIPED", "81.00")
        eventually(lambda: any(b"assessments.tasks.sweep" in each for each in broker.lrange("celery", 0, -1)))
        broker.flushall()
        assert drill.versions("WIPED") == [FIRST]

    eventually(lambda: SECOND in drill.versions("WIPED"))
    assert drill.versions("WIPED") == [FIRST, SECOND]


def test_two_schedulers_and_two_workers_draft_once(drill):
    drill.api.draft(drill.api.log("TWICE", "80.00"))
    env = {**os.environ, "SPOTDESK_DATA_DIR": str(drill.folder.path), "CELERY_SKIP_CHECKS": "1", "PGAPPNAME": "second"}
    waiting = "SELECT DISTINCT application_name FROM pg_stat_activity WHERE pg_blocking_pids(pid) <> '{}' ORDER BY 1"

    with ExitStack() as extras:
        for name, options in (("worker", ["--concurrency=1", "--hostname=second"]), ("beat", [])):
            extra, pulse = Process(drill.folder, f"second-{name}"), drill.folder.run / f"{name}.pulse"
            extras.callback(extra.kill)
            command = [sys.executable, "-m", "celery", "--app=assessor.celery", name, *options]
            extra.start(command, cwd=drill.folder.run, env=env | {"SPOTDESK_PULSE_FILE": str(pulse)})
        eventually(lambda: len(list(drill.folder.run.glob("*.pulse"))) == 2)
        with drill.blocking("assessments_result"):
            drill.api.log("TWICE", "81.00")
            eventually(lambda: drill.rows(waiting) == [("",), ("second",)])  # both have found the same work
        eventually(lambda: SECOND in drill.versions("TWICE") and not drill.rows(waiting))
        eventually(lambda: drill.count("pg_stat_activity WHERE application_name = 'second' AND state <> 'idle'") == 0)

    assert drill.versions("TWICE") == [FIRST, SECOND]


def test_without_the_broker_the_desk_publishes_and_the_worker_carries_on_when_it_is_back(drill):
    drill.api.draft(drill.api.log("LATER", "80.00"))

    with drill.without("broker"):
        assert drill.api.publish("ALONE", "80.00", "81.00") == [(*SECOND, 1)]
        drill.api.log("LATER", "81.00")
        assert (drill.api.health()[0], Broker(drill.folder).answers()) == (200, False)

    eventually(lambda: drill.versions("LATER") == [FIRST, SECOND])


def test_closes_missed_while_down_show_as_overdue_and_are_each_drafted_once(drill):
    drill.stack.stop()
    small_desk.inside(drill.stack, small_desk.leave_open_two_days_ago, "MISSED")

    with embedded_servers(drill.folder).in_use(), drill.blocking("assessments_schedule"):
        drill.stack.start()
        status, body = drill.api.health()
        assert (status, body["status"], body["overdue"]["drafts"]) == (200, "overdue", 1)
        assert (drill.api.health("?strict")[0], drill.versions("MISSED")) == (503, [])

    eventually(lambda: drill.versions("MISSED"))
    assert drill.versions("MISSED") == [("70.00", "70.00"), (None, None)]  # an unreleased price is not carried


def test_the_embedded_desk_runs_as_a_role_that_cannot_get_round_the_triggers(running):
    others = "SELECT DISTINCT usename FROM pg_stat_activity WHERE client_port = -1 AND pid <> pg_backend_pid()"
    eventually(lambda: running.rows(others) == [("spotdesk_app",)])
    with running.connect(owner=False, autocommit=True) as connection:
        assert_cannot_get_round_the_triggers(connection)
