import hashlib
import json
import os
import subprocess
import sys
from datetime import date, timedelta

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from assessor.audit.models import Entry, seal_of
from deals.log.attachments.actions import attach
from deals.log.models import Input
from publishing.assessments.notes.actions import add_note
from publishing.compliance.packs import actions
from publishing.releases.models import Price
from tests.compliance.packing import checked, make, records, saved, signed_anew, unzipped
from tests.desk import TODAY, new_york, refused, words
from tests.postings.making import load, row
from tests.subscribers.reading import text_of
from tests.uploads import test_opening_history as opening
from tests.uploads.sending import HEADER, Sent, deal

SHEET = HEADER + deal("A-1", "11:00", "80.00") + deal("A-2", "11:10", "81.00", 3000) + deal("A-3", "11:20", "95", 10)


@pytest.fixture
def evidenced(desk):
    """PRACTICE from a sheet, with an attachment and a note that name people."""
    Sent(desk, SHEET, name="Demo Broker.csv").commit()
    attach(Input.objects.get(reference="A-1"), text="Quentin at Alder Energy: done at 80", by=desk.editor)
    add_note(desk.day(), "Birch Trading was quiet", by=desk.editor)
    return desk.publish()[0]


def verify_elsewhere(folder, *arguments):
    """With no data folder, no database and none of the desk's settings."""
    environment = {name: os.environ[name] for name in ("PATH", "PYTHONPATH") if name in os.environ}
    environment |= {"HOME": str(folder), "SPOTDESK_DATA_DIR": str(folder / "absent")}
    command = [sys.executable, "-c", "from assessor.cli import main; main()", "verify", *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


def test_pack_verifies_in_an_empty_folder_against_the_key_that_is_trusted(desk, evidenced, client, tmp_path):
    files = make(desk)
    saved(files, tmp_path)
    pem = client.get("/signing-key.pem").content
    (tmp_path / "agency.pem").write_bytes(pem)
    fingerprint = hashlib.sha256(serialization.load_pem_public_key(pem).public_bytes_raw()).hexdigest()
    ran = verify_elsewhere(tmp_path, "pack.zip", "--key", "agency.pem")
    assert (ran.returncode, ran.stdout.splitlines()) == (
        0,
        [f"Signed by SHA256:{fingerprint} (the key that you trust).", "1 price recomputed.", "The pack verifies."],
    )
    assert sorted(each.name for each in tmp_path.iterdir()) == ["agency.pem", "pack.zip"]

    other = Ed25519PrivateKey.generate().public_key()
    forms = serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo
    (tmp_path / "agency.pem").write_bytes(other.public_bytes(*forms))
    ran = verify_elsewhere(tmp_path, "--key", "agency.pem", "pack.zip")
    assert ran.returncode == 1
    assert "The signer is not the one that you trust" in ran.stdout


def test_any_changed_missing_or_added_file_is_named(desk, evidenced, tmp_path):
    files = make(desk)
    assert SHEET.encode() in files.values()
    assert len(files) > 15
    for name, content in files.items():
        middle = len(content) // 2
        flipped = content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]
        without = {other: kept for other, kept in files.items() if other != name}
        for changed in (files | {name: flipped}, files | {name: content + b"\n"}, without):
            [fault] = checked(changed, tmp_path).faults
            assert name in fault
    assert checked(files | {"more.txt": b""}, tmp_path).faults == ["'more.txt' has been added."]


@pytest.mark.parametrize(
    ("label", "values", "reseal", "found"),
    [
        ("log.input", {"price": "79.00"}, False, "does not match its seal"),
        ("log.input", {"price": "79.00"}, True, "is not as it was signed"),
        ("releases.price", {"low": "79.00"}, True, "is not the one approved"),
        ("assessments.result", {"low": "79.00"}, True, "other results than those that its digest covers"),
        ("assessments.approval", {"digest": "0" * 64}, True, "is not what was approved"),
    ],
)
def test_holder_of_the_key_cannot_change_a_record_unnoticed(desk, price, tmp_path, label, values, reseal, found):
    def change(rows):
        rows[0] |= values
        if reseal:
            rows[0]["seal"] = seal_of({name: it for name, it in rows[0].items() if name not in ("id", "seal")})

    assert found in " ".join(checked(signed_anew(make(desk), label, change), tmp_path).faults)


def test_dossier_tells_the_judgement_and_who_signed(desk, judged, tmp_path):
    files = make(desk, symbols=["USGC-UNL.PROMPT"])
    assert checked(files, tmp_path).faults == []
    told = text_of(files["dossier.pdf"])
    for expected in ("USGC-UNL.PROMPT", "Bids firmed", "Ten over", "Misheard", "Supervisor2", "NYMEX-RB.M1", "225.00"):
        assert expected in told
    assert len(records(files, "log.input")) == 5  # four deals and an amendment
    masked = " ".join(map(text_of, make(desk, symbols=["USGC-UNL.PROMPT"], masked=True).values()))
    assert [each for each in ("Bids firmed", "Ten over", "Misheard", "Agreed", "Supervisor2") if each in masked] == []


def test_masked_pack_has_no_name_and_still_recomputes(desk, evidenced, tmp_path):
    files = make(desk, masked=True)
    verdict = checked(files, tmp_path)
    assert (verdict.faults, verdict.remarks[0]) == ([], "1 price recomputed.")
    everything = " ".join([*files, text_of(files.pop("dossier.pdf")), *(each.decode() for each in files.values())])
    for name in ("Alder", "Birch", "Demo Broker", "Quentin", "A-1", "Editor", "Supervisor"):
        assert name not in everything


def test_derived_price_brings_what_it_is_worked_out_from_and_a_correction_both_revisions(desk, tmp_path):
    desk.log("80")
    doubled = desk.add_market("DOUBLE", method={"name": "formula", "value": "2 * [PRACTICE]"})
    desk.submit()
    desk.approve()
    desk.approve(doubled)
    desk.release(desk.day(), doubled)
    desk.correct(desk.day(), "81")
    files = make(desk, symbols=["DOUBLE"])
    verdict = checked(files, tmp_path)
    assert (verdict.faults, verdict.remarks) == ([], ["2 prices recomputed."])
    assert sorted(float(each["mean"]) for each in records(files, "releases.price")) == [80, 81, 160, 162]
    assert len(records(files, "log.input")) == 1


@pytest.mark.parametrize("masked", [False, True])
def test_freeze_is_recomputed_from_the_postings_in_the_pack(desk, travel, tmp_path, masked):
    desk.switch_on("RACKS-MORNING")
    load(desk, row("Alder", "240.00"), row("Birch", "241.00"), row("Cedar", "245.00"))
    travel.move_to(new_york(10, 5))
    desk.publish(desk.day("RACK-CONTRACT"))
    verdict = checked(make(desk, symbols=["RACK-CONTRACT.TULSA-ULSD"], masked=masked), tmp_path)
    assert (verdict.faults, verdict.remarks[0]) == ([], "1 price recomputed.")


def test_loaded_history_is_told_apart_from_the_day_that_carries_it(desk, tmp_path):
    opening.decide(desk, opening.load(desk))
    desk.publish()
    verdict = checked(make(desk, first=date(2026, 3, 2)), tmp_path)
    assert verdict.faults == []
    assert verdict.remarks == ["1 price loaded as history, with no method to recompute.", "1 price recomputed."]


def test_sample_follows_from_its_recorded_seed(desk, travel):
    for _ in range(6):
        desk.log("80")
        desk.publish()
        travel.shift(timedelta(days=1))
    pack = actions.ask(first=TODAY, last=date(2026, 3, 31), sample=2, seed="auditor", by=desk.compliance)
    drawn = sorted(Price.objects.all(), key=lambda it: hashlib.sha256(f"auditor {it.position}".encode()).digest())
    assert pack.prices == [each.pk for each in drawn[:2]]
    recorded = Entry.objects.get(action="evidence.asked").payload.after
    assert (recorded["seed"], recorded["population"]) == ("auditor", 6)


def test_pack_is_asked_for_on_the_page_and_its_download_is_on_the_trail(desk, price, signed_in):
    browser, api = signed_in("compliance"), desk.api("compliance")
    asked = {"from": "2026-03-03", "to": "2026-03-03"}
    assert "No price of NOPE" in words(browser.post("/compliance/packs/", asked | {"symbols": "nope"}))
    assert "All markets, 3 Mar 2026" in words(browser.post("/compliance/packs/", asked, follow=True))
    [pack] = api.get("/api/v1/packs/").json()["results"]
    assert api.get(f"/api/v1/packs/{pack['id']}/file/").json()["code"] == "not_ready"
    actions.make_next()
    files = unzipped(browser.get(f"/compliance/packs/{pack['id']}/file/").content)
    assert json.loads(files["pack.json"])["prices"] == [price.pk]
    assert Entry.objects.get(action="evidence.exported").actor == desk.compliance
    with refused("wrong_role"):
        actions.ask(first=TODAY, last=TODAY, by=desk.supervisor)
