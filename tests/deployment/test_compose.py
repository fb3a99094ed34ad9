"""docker-compose.yml, validated, and its commands run on Debian's PostgreSQL and Redis."""

import json
import os
import re
import secrets
import shutil
from contextlib import ExitStack

import psycopg
import pytest
import yaml
from django.core.files.uploadedfile import SimpleUploadedFile

from assessor.runtime.folder import DataFolder
from tests import debian
from tests.deployment import compose
from tests.runtime import small_desk
from tests.runtime.caller import Caller
from tests.runtime.drill import eventually
from tests.runtime.privileges import assert_cannot_get_round_the_triggers
from tests.stack import stack_in

pytestmark = pytest.mark.deployment

SECRETS = ("SPOTDESK_SECRET_KEY", "DATABASE_OWNER_PASSWORD", "DATABASE_APP_PASSWORD", "REDIS_PASSWORD")
VARIABLES = {"SPOTDESK_URL": "https://desk.example.com"} | {name: secrets.token_hex(32) for name in SECRETS}
FROM_THE_PROXY = {"Host": "desk.example.com", "X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.1"}
COPIES = [("web", 1), ("web", 2), ("worker", 1), ("worker", 2), ("beat", 1)]


@pytest.mark.parametrize("name", VARIABLES)
def test_the_file_is_refused_without_each_of_its_secrets(name):
    done = compose.read(VARIABLES | {name: ""})
    assert (done.returncode, "Set it in .env" in done.stderr) == (1, True)


def test_the_desks_services_keep_files_keys_and_checkpoints_on_one_volume():
    services = yaml.safe_load(compose.read(VARIABLES).stdout)["services"]
    for name in ("migrate", "web", "worker", "beat"):
        [volume] = services[name]["volumes"]  # Compose 1 and 2 spell it differently
        mounted = tuple(volume.split(":")[:2]) if isinstance(volume, str) else (volume["source"], volume["target"])
        assert mounted == ("files", services[name]["environment"]["SPOTDESK_DATA_DIR"])


@pytest.fixture(scope="module")
def deployed(installed, tmp_path_factory):
    if not shutil.which("redis-server"):
        debian.lacking("redis-server")
    with ExitStack() as running:
        desk = compose.Deployment(VARIABLES, installed, DataFolder(tmp_path_factory.mktemp("compose")), running)
        desk.start_database()
        desk.start("broker", 1, "--bind", "127.0.0.1").wait_for(lambda: desk.is_healthy("broker"))
        assert desk.is_healthy("database")
        migrated = desk.run("migrate")
        assert migrated.returncode == 0, migrated.stderr
        assert not any(desk.is_healthy(*each) for each in COPIES)
        processes = {each: desk.start(*each) for each in COPIES}
        for each, process in processes.items():
            process.wait_for(lambda each=each: desk.is_healthy(*each))
        yield desk
        for process in processes.values():  # all at once, which is quicker
            process.ask_to_stop()


def test_a_price_is_walked_through_two_web_servers_and_two_workers(deployed):
    env = {**os.environ, **deployed.service("web")["environment"]}
    outside = stack_in(deployed.folder.path, data_dir=env["SPOTDESK_DATA_DIR"], options={"env": env})
    tokens = json.loads(small_desk.inside(outside, small_desk.with_markets, "WALKED"))
    one, other = (Caller(deployed.url(copy), tokens, FROM_THE_PROXY) for copy in (1, 2))

    deal = one.log("WALKED", "80.00")
    first = other.draft(deal)
    other.log("WALKED", "81.00")
    eventually(lambda: one.ok(f"assessments/{first['id']}/")["results"][0]["high"] == "81.00")  # a worker's doing
    draft = one.ok(f"assessments/{first['id']}/")
    other.approve(draft)
    assert [one.release(draft), other.release(draft)] == [201, 409]
    assert other.ranges("WALKED") == [("80.00", "81.00", 1)]

    sheet = SimpleUploadedFile("deals.csv", b"Price,Volume\n82,1000\n")
    sent = one.ok("uploads/", {"file": sheet, "market": "WALKED", "source": "Demo Broker"})
    signed = {"Authorization": f"Token {tokens['editor']}"}
    assert other.request("GET", f"/api/v1/uploads/{sent['id']}/original/", None, signed).text.endswith("82,1000\n")

    # A web server made the key, for the release's checkpoint. A worker signs the pack with it.
    pack = one.ok("packs/", {"from": deal["date"], "to": deal["date"]}, by="compliance")
    eventually(lambda: other.ok("packs/", by="compliance")["results"][0]["state"] == "ready")
    signed = {"Authorization": f"Token {tokens['compliance']}"}
    for name, path in (("pack.zip", f"/api/v1/packs/{pack['id']}/file/"), ("key.pem", "/signing-key.pem")):
        (deployed.folder.path / name).write_bytes(other.request("GET", path, None, signed).content)

    eventually(lambda: other.health("?strict")[0] == 200)
    for command, said in (
        ("verify", "prices 1, checkpoints 1."),
        ("verify pack.zip --key key.pem", "the key that you trust"),
        ("backup desk.zip", "Wrote desk.zip"),
        ("check --deploy", "no issues"),
    ):
        done = deployed.run("web", ["spotdesk", *command.split()])
        assert (done.returncode, said in done.stdout) == (0, True), done.stdout + done.stderr


def test_pages_are_served_over_https_only(deployed):
    page = Caller(deployed.url(1), headers=FROM_THE_PROXY).request("GET", "/sign-in/")
    assert (page.status, "Secure" in page.headers["Set-Cookie"]) == (200, True)
    assert page.headers["Strict-Transport-Security"].startswith("max-age=31536000")
    plain = Caller(deployed.url(1), headers={"Host": "desk.example.com"}).request("GET", "/sign-in/")
    assert (plain.status, plain.headers["Location"]) == (301, "https://desk.example.com/sign-in/")


def test_only_the_migration_has_a_role_that_could_get_round_the_triggers(deployed):
    knowing = {name for name, each in deployed.services.items() if VARIABLES["DATABASE_OWNER_PASSWORD"] in str(each)}
    assert knowing == {"database", "migrate"}
    with psycopg.connect(deployed.env("web")["DATABASE_URL"], autocommit=True) as connection:
        assert_cannot_get_round_the_triggers(connection)


def test_logs_are_json_lines_without_secrets(deployed):
    stranger = Caller(deployed.url(1), headers=FROM_THE_PROXY | {"Host": "other.example.com"})
    assert stranger.request("GET", "/setup/hunter2/?key=hunter3").status == 400

    text = "".join((deployed.folder.logs / f"{name}-{copy}.log").read_text() for name, copy in COPIES)
    loggers = {json.loads(line)["logger"] for line in text.splitlines()}
    assert {"gunicorn.error", "django.security.DisallowedHost"} <= loggers
    assert not re.search("|".join(["hunter", "Demo Broker", *(VARIABLES[name] for name in SECRETS)]), text)
