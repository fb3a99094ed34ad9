"""Freezes on the desk's own sign-off, corrections, feed and verification."""

import json
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from assessor.engine.freezes.replay import as_row, replay_freeze
from assessor.engine.postings import Sort
from assessor.engine.schema.rounding import Rounding, Step
from assessor.markets import methodologies
from assessor.markets.rulebook import Rulebook
from deals.postings import actions
from deals.postings.models import Listing, Posting
from publishing.assessments import judgement, schedule, signoff, snapshots
from publishing.assessments.models import AdjustmentReason
from publishing.notices.models import Notice
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.corrections.models import Category
from publishing.releases.models import Price
from publishing.reviews import backtests
from tests.audit.tampering import findings, sql, triggers_off
from tests.desk import TODAY, new_york, refused
from tests.postings.making import EVE, eastern, load, row

SYMBOL = "RACK-CONTRACT.TULSA-ULSD"


def mean(desk, day):
    return str(desk.proposal(day).working.results[0].mean)


def amend(desk, supplier, value, *tags, when=EVE, uphold=True):
    listing = Listing.objects.get(party=supplier)
    batch = actions.amend(listing, eastern(when), value=Decimal(value), tags=tags, reason="Checked", by=desk.editor)
    if uphold:
        actions.decide([batch], accepted=True, by=desk.supervisor)
    return batch


def correct(desk, day, category=Category.MISREPORTED, **changes):
    wanted = corrections.Request(day=day, category=category, reason="An error", changes=Changes(**changes))
    correction = corrections.request(wanted, by=desk.editor)
    corrections.approve(correction, digest=correction.digest, by=desk.supervisor)
    prices = corrections.release(correction, by=desk.supervisor).prices.exclude(symbol__endswith="TERMINAL")
    return {(each.symbol, each.date.day): (each.status, each.mean and str(each.mean)) for each in prices}


def test_freeze_is_drafted_at_its_time_and_waits_for_an_editor(racks, travel):
    load(racks, row("Alder", "240"))
    day = racks.day("RACK-CONTRACT", TODAY)
    with refused("window_open"):
        racks.submit(day)
    travel.move_to(new_york(10, 1))
    schedule.sweep()
    assert racks.assessment(day).status == "draft"


def test_released_freeze_reaches_the_feed_and_replays_from_plain_records(racks, contract):
    racks.publish(contract)
    first = racks.api("subscriber").get("/api/v1/changes/").json()["results"][0]
    assert (first["symbol"], first["mean"], first["measures"]["low_2"], first["basis"]) == (
        SYMBOL,
        "242.00",
        "240.50",
        "postings",
    )
    version = racks.assessment(contract).version
    working = snapshots.restore([version])[version.pk]
    rows = [as_row(each) for history in working.evidence.frozen.selection.histories for each in history]
    records = json.loads(json.dumps([version.snapshot.evidence, version.methodology.document, rows[::-1]]))
    assert replay_freeze(*records).results == snapshots.replay(working).results
    assert "Alder" not in json.dumps(version.snapshot.evidence).title()
    assert findings() == []


def test_whoever_loaded_its_postings_cannot_approve(racks, travel):
    load(racks, row("Alder", "240"), by=racks.supervisor)
    travel.move_to(new_york(10, 5))
    racks.submit(day := racks.day("RACK-CONTRACT", TODAY))
    with refused("four_eyes"):
        racks.approve(day)
    racks.approve(day, by=racks.supervisor2)


def test_late_file_holds_nothing_up_counts_once_admitted_and_counts_tomorrow_anyway(racks, contract, travel):
    signed = racks.submit(contract).version.digest
    late = load(racks, row("Alder", "237.00", "2026-03-03 09:00"))
    assert (late.late, racks.proposal(contract).working.digest) == (True, signed)
    assert mean(racks, racks.day("RACK-CONTRACT", TODAY + timedelta(days=1))) == "241.00"
    with refused("not_supervisor"):
        actions.decide([late], accepted=True, note="Ours", by=racks.editor)
    actions.decide([late], accepted=True, note="Our mailbox was down", by=racks.supervisor)
    assert mean(racks, contract) == "241.00"
    with refused("stale"):
        racks.approve(contract)


def test_amendment_needs_its_own_decision_and_upholding_stales_nothing(racks, contract):
    tagged = amend(racks, "Cedar", "245.00", "out-of-average", uphold=False)
    racks.submit(contract)
    with refused("undecided"):
        racks.approve(contract)
    actions.decide([tagged], accepted=True, by=racks.supervisor)
    racks.approve(contract)
    assert racks.release(contract).prices.get(symbol=SYMBOL).mean == Decimal("240.50")
    assert findings() == []


def test_rejected_amendment_counts_for_nothing(racks, contract):
    actions.decide([amend(racks, "Cedar", "239", uphold=False)], accepted=False, note="No", by=racks.supervisor)
    assert mean(racks, contract) == "242.00"


def test_file_sent_again_adds_nothing_and_undoes_no_amendment(racks, contract):
    amend(racks, "Cedar", "242.00")
    assert load(racks, row("CEDAR", "245.0"), row("Cedar", "245")) is None
    assert mean(racks, contract) == "241.00"


def test_changing_the_record_needs_a_reason_and_new_names_a_confirmation(racks, contract):
    for line, words in (
        (row("Cedar", "246"), "Say why"),
        (row("Ceder", "245"), "New supplier: Ceder"),
        (row("Cedar", "2.45", "2026-03-03 18:00"), "Unusual"),
    ):
        with refused("invalid") as caught:
            load(racks, line, confirmed=False)
        assert words in caught.value.message


def test_posting_out_of_bounds_blocks_approval_until_it_is_answered(racks, contract):
    amend(racks, "Cedar", "345")
    with refused("unanswered"):
        signoff.approve({contract: racks.submit(contract).version.digest}, by=racks.supervisor)
    racks.approve(contract)


def test_statistic_can_be_withheld_and_not_set_by_hand(racks, contract):
    words = {"reason": AdjustmentReason.THIN, "note": "Thin", "by": racks.editor}
    with refused("invalid"):
        judgement.adjust(contract, [judgement.Departure(period="TULSA-ULSD", low=Decimal(1))], **words)
    judgement.adjust(contract, [judgement.Departure(period="TULSA-ULSD", not_assessed=True)], **words)
    assert [each.symbol for each in racks.publish(contract)] == [f"{SYMBOL}-TERMINAL"]
    assert findings() == []


def test_correction_takes_only_what_it_names_into_every_freeze_and_price_that_rests_on_it(racks, contract, travel):
    racks.publish(contract)
    travel.move_to(new_york(8, day=date(2026, 3, 4)))
    load(racks, "Tulsa,2026-03-03,50,30", headings="city,date,high,low", sort=Sort.TEMPERATURE)
    load(racks, "ULSD,0.0005", headings="product,factor", sort=Sort.FACTOR)
    travel.shift(timedelta(hours=3))
    for code in ("RACK-CONTRACT", "RACK-TEMPERATURE"):
        racks.publish(racks.day(code))
    travel.shift(60)
    named, _ = amend(racks, "Cedar", "239.00"), amend(racks, "Alder", "230.00")
    assert correct(racks, contract, batches=(named.pk,)) == {
        (SYMBOL, 3): ("corrected", "240.00"),
        (SYMBOL, 4): ("corrected", "240.00"),
        ("RACK-TEMPERATURE.TULSA-ULSD", 4): ("corrected", "2.40"),  # 0.0005 x 240 x 20
    }
    assert "average 240.00, was 242.00" in Notice.objects.get().body
    assert findings() == []


def test_late_file_corrects_only_a_clerical_error_and_may_add_or_end_a_symbol(racks, contract, travel):
    racks.publish(contract)
    travel.shift(60)
    voids = (row(name, "", flags="void") for name in ("Alder", "Birch", "Cedar"))
    late = load(racks, *voids, row("Alder", "240", city="Enid"), reason="They were for Enid")
    actions.decide([late], accepted=True, note="We had it in time", by=racks.supervisor)
    with refused("no_grounds"):
        correct(racks, contract, batches=(late.pk,))
    assert correct(racks, contract, Category.CLERICAL, batches=(late.pk,)) == {
        (SYMBOL, 3): ("withdrawn", None),
        ("RACK-CONTRACT.ENID-ULSD", 3): ("new", "240.00"),
    }
    assert findings() == []


def test_void_in_a_correction_uncovers_a_posting_that_the_release_did_not_read(racks, travel):
    for price, when in (("230", "2026-02-24 18:00"), ("240", "2026-02-25 18:00")):
        load(racks, row("Alder", price, when))
    travel.move_to(new_york(10, 5))
    racks.publish(day := racks.day("RACK-CONTRACT", TODAY))
    travel.shift(60)
    void = amend(racks, "Alder", "240", "void", when="2026-02-25 18:00")
    assert correct(racks, day, batches=(void.pk,)) == {(SYMBOL, 3): ("corrected", "230.00")}
    assert findings() == []


def test_weekly_price_is_submitted_by_the_system_once_thursdays_close_is(desk, travel):
    desk.switch_on("RACKS-CLOSING")
    days = [date(2026, 3, day) for day in (6, 9, 10, 11, 12)]
    load(desk, *(row("Alder", 234 + day.day, f"{day} 06:00") for day in days))
    travel.move_to(new_york(17, day=days[-1]))
    for day in days:
        desk.publish(desk.day("RACK-CLOSING", day))
    desk.approve(weekly := desk.day("RACK-WEEKLY", days[-1]))
    assert [str(each.mean) for each in desk.release(weekly).prices.order_by("symbol")] == ["246.00", "243.60"]
    assert findings() == []


def test_volumes_are_due_on_thursday_and_the_engine_never_learns_the_retailers(desk, travel):
    desk.switch_on("RETAIL-VOLUMES")
    options = {"headings": "retailer,state,site,product,week ending,gallons", "sort": Sort.VOLUME}
    load(desk, *(f"Quikfill {name},TX,Main St,Gas,2026-02-28,100" for name in "ABCDE"), **options)
    travel.move_to(new_york(12, 1, date(2026, 3, 5)))
    assert load(desk, "Quikfill F,TX,Main St,Gas,2026-02-28,160", **options).late
    travel.move_to(new_york(8, day=date(2026, 3, 9)))
    day = desk.day("RETAIL-VOLUMES")
    assert "QUIKFILL" not in repr(desk.proposal(day).working.evidence.facts()).upper()
    assert {str(each.mean) for each in desk.publish(day)} == {"100"}


def test_postings_only_grow(contract):
    for statement in ("UPDATE postings_posting SET value = 1", "DELETE FROM postings_listing"):
        with pytest.raises(IntegrityError), transaction.atomic():
            sql(statement)


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("UPDATE postings_posting SET value = 242 WHERE value = 241", "altered posting"),
        ("UPDATE postings_listing SET party = 'Elm' WHERE party = 'Birch'", "altered listing"),
        ("DELETE FROM postings_posting WHERE value = 241", "other postings than those that its digest covers"),
        ("UPDATE postings_posting SET batch_id = 0 WHERE value = 241", "belong to no batch"),
    ],
)
def test_verify_finds_a_posting_that_was_tampered_with_and_the_freeze_that_read_it(racks, contract, statement, words):
    racks.publish(contract)
    with triggers_off():
        sql(statement)
    found = findings()
    assert any(words in each for each in found), found
    assert any(each.startswith("Version 1 of RACK-CONTRACT") for each in found), found


def test_names_with_backslashes_and_accents_keep_their_seals(racks):
    load(racks, row(r"A\N \t B", "240", city="Montréal"))
    assert (str(Listing.objects.get()), Posting.objects.count(), Price.objects.count()) == (
        r"A\N \t B, Montréal, North, ULSD, unbranded gross",
        1,
        0,
    )
    assert findings() == []


def test_back_test_runs_new_rules_over_the_postings_as_they_were_signed(racks, contract, travel):
    racks.publish(contract)
    travel.shift(60)
    amend(racks, "Cedar", "200")
    rules = Rulebook([contract.market]).rules(contract)
    coarser = rules.model_copy(update={"rounding": Rounding(mean=Step(step=Decimal(5)))})
    tomorrow = TODAY + timedelta(days=1)
    version = methodologies.propose(
        coarser, report=contract.market.report, effective=tomorrow, reason="A trial", by=racks.editor
    )
    assert backtests.run(version, TODAY, TODAY, by=racks.editor).rows[0]["tested"]["mean"] == "240"
