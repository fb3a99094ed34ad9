from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from assessor.audit.integrity import record_models
from assessor.engine.results import Fate
from assessor.people.models import Role, User
from deals.log.models import Input, Ruling
from deals.references.models import ReferencePrice
from publishing.assessments import snapshots
from publishing.assessments.models import Adjustment, Exclusion, Reading, Snapshot
from tests.audit.tampering import alter, findings, remove, sql, triggers_off

PRICE = "The price of PRACTICE for 3 Mar 2026 (revision 1)"
VERSION = "Version 1 of PRACTICE for 3 Mar 2026 (published as PRACTICE revision 1)"


def test_an_empty_desk_verifies(db):
    assert findings() == []


def test_a_sound_desk_verifies_and_says_what_was_checked(judged, capsys):
    call_command("verify")

    assert "prices 1, checkpoints 0.\nThe trail is whole" in capsys.readouterr().out


def test_a_price_altered_with_the_triggers_off_is_named(price, capsys):
    alter(price, high=Decimal("82.00"))

    with pytest.raises(CommandError, match="Faults found: 2") as failure:
        call_command("verify")

    assert failure.value.returncode == 1
    assert capsys.readouterr().out.splitlines()[:2] == [
        f"{PRICE} has been altered: it does not match its seal.",
        f"{PRICE} differs in high from the approved result, PRACTICE at 80.00 to 81.00.",
    ]


def test_a_recomputed_seal_does_not_hide_an_altered_price(price):
    alter(price, high=Decimal("82.00"), reseal=True)

    assert findings()[0].startswith(f"{PRICE} has been altered: its seal is not the one in trail entry")


def test_a_result_altered_with_its_price_fails_the_digest_and_the_replay(price):
    for row in (price, price.result):
        alter(row, high=Decimal("82.00"), reseal=True)

    found = findings()

    assert f"{VERSION} has other results than those that its digest covers." in found
    assert f"{VERSION} does not replay: PRACTICE comes out with high 81.00 for 82.00." in found


def test_a_deleted_price_is_named_by_its_result(price):
    remove(price)

    found = findings()

    assert "The price feed ends at position 0, but its head is at 1." in found
    assert (
        "The result for PRACTICE in version 1 of PRACTICE for 3 Mar 2026 was released, but its price is gone." in found
    )


def test_a_gap_in_the_feed_is_found(desk, price, travel):
    travel.shift(timedelta(days=1))
    desk.publish()
    remove(price)

    assert "The price feed has nothing at position 1." in findings()


def test_an_altered_input_names_the_price_that_rests_on_it(price):
    row = Input.objects.get(price=81)
    alter(row, price=Decimal("81.50"), reseal=True)

    found = findings()

    named = f"input #{row.pk} in PRACTICE for 3 Mar 2026 (revision 1)"
    assert f"{VERSION} rests on {named}, which is not as it was signed." in found
    assert any("high 81.50 for 81.00" in each for each in found)


@pytest.mark.parametrize(
    ("model", "change", "words"),
    [
        (ReferencePrice, {"low": 1, "high": 1}, "read NYMEX-RB.M1 for 3 Mar 2026, which is not on record as it was"),
        (Adjustment, {"note": "Another reason"}, "rests on an adjustment of USGC-UNL"),
        (Ruling, {"note": "Another reason"}, "rests on a ruling on input"),
        (Exclusion, {"rule": "hours"}, "other exclusions in the exclusion log"),
        (Reading, {"reference": None}, "other prices indexed as read"),
        (Snapshot, {"evidence": []}, "cannot be checked"),
    ],
)
def test_whatever_a_price_rests_on_is_held_against_what_was_signed(judged, model, change, words):
    for row in model.objects.all():
        alter(row, reseal=True, **change)

    assert any("(published as USGC-UNL.PROMPT revision 1)" in each and words in each for each in findings())


def test_an_approver_with_a_hand_in_it_or_no_grant_is_found(desk, price):
    alter(price.approval, by=desk.editor, reseal=True)

    found = findings()

    assert f"{PRICE} was approved by somebody who had a hand in it." in found
    assert f"{PRICE} was approved by somebody whom the trail never made a supervisor of its report." in found


def test_an_approval_stands_after_its_supervisor_has_left(desk, price):
    User.objects.filter(pk=desk.supervisor.pk).update(role=Role.SUBSCRIBER, is_active=False)

    assert findings() == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"status": "draft"}, "is marked draft, but the records say released"),
        ({"version": None}, "does not point at version 1"),
        ({"date": "2026-03-02"}, "was made for PRACTICE on 2026-03-03"),
    ],
)
def test_an_assessment_must_agree_with_its_records(desk, price, change, words):
    alter(desk.assessment(), **change)

    assert any(words in each for each in findings())


def test_losing_any_one_record_is_a_finding_that_names_no_party(judged):
    for model in record_models():
        if row := model.objects.order_by("pk").last():
            sql("SAVEPOINT whole")
            remove(row)
            found = " ".join(findings())
            sql("ROLLBACK TO whole")

            assert f"record {row.pk} has been deleted" in found
            assert not any(name in found for name in ("Broker", "Alder", "Birch", "T-4"))


def test_an_unreadable_row_hides_no_other_fault(price):
    first, second, _ = Input.objects.order_by("pk")
    with triggers_off():
        sql("UPDATE log_input SET time = 'infinity' WHERE id = %s", first.pk)
    alter(second, volume=Decimal(1))

    found = " ".join(findings())

    assert f"Input record {first.pk} cannot be checked" in found
    assert f"Input #{second.pk} in PRACTICE for 3 Mar 2026 (revision 1) has been altered" in found


def test_a_replay_may_change_its_wording_but_not_an_inputs_fate(price, monkeypatch):
    replay = snapshots.replay

    def replay_with(**treatment):
        def changed(*given):
            outcome = replay(*given)
            return replace(
                outcome,
                results=tuple(replace(each, statement="Better", explanation=("Better",)) for each in outcome.results),
                treatments=tuple(replace(each, **treatment) for each in outcome.treatments),
            )

        monkeypatch.setattr(snapshots, "replay", changed)
        return findings()

    assert replay_with(detail="Better") == []
    [finding] = replay_with(fate=Fate.USED, rule=None)
    assert finding.endswith("comes out used, not excluded (volume).")


def test_a_version_without_a_methodology_does_not_pass_unchecked(price):
    alter(price.approval.version, methodology=None)

    assert f"{VERSION} has neither a methodology nor an approved file of opening history." in findings()
