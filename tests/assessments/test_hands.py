"""Whoever alone changed how a logged input counts cannot approve, and nobody else is kept from it."""

from datetime import date, time, timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from assessor.audit.trail import action
from assessor.engine.almanac import Cycle
from assessor.markets.actions import close_early
from assessor.markets.calendars.actions import set_cycles, set_day
from assessor.markets.models import DayState
from deals.log import rulings
from deals.log.models import ExclusionReason
from deals.messages.confirming import dismiss
from deals.references.actions import add_series, take_back
from deals.sources import actions as register
from deals.sources.models import Company, Source, Vetting
from publishing.assessments import judgement, signoff
from publishing.assessments.judgement import Departure
from publishing.assessments.models import AdjustmentReason
from publishing.compliance.verification.run import verify_desk
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.corrections.models import Category
from tests.compliance.packing import checked, make
from tests.desk import NOON, TODAY, new_york, refused, words
from tests.messages.test_inbox import paste
from tests.postings.making import load, row
from tests.subscribers.reading import text_of

HOUR = timedelta(hours=1)


def company(name):
    return Company.objects.get(name__startswith=name)


def affiliate(desk, one="Cedar", parent="Birch", by=None, **dates):
    return register.affiliate(company(one), company(parent), **dates, by=by or desk.supervisor)


def vet(desk, vetting=Vetting.BARRED, by=None):
    source = Source.objects.get(name="Second Broker")
    register.vet_source(source, vetting, reason="Reviewed", by=by or desk.supervisor)


def trade(desk, volume="1000", **more):
    """The day is 80 to 90 with deal D-2, and 80 without."""
    desk.log("80", time=NOON - 2 * HOUR, **more)
    return desk.log("90", volume, buyer="Cedar Refining", source="Second Broker", reference="D-2", **more)


def high(desk, day=None):
    return desk.proposal(day).working.results[0].high


def is_barred(desk, deed, day=None):
    """With these words, and another supervisor can approve."""
    desk.submit(day)
    with refused("four_eyes") as caught:
        desk.approve(day)
    assert f": you {deed}. Another supervisor must approve." in caught.value.message
    return desk.approve(day, by=desk.supervisor2).status == "approved"


def is_free(desk, day=None):
    assert "hands" not in desk.submit(day).version.snapshot.evidence
    return desk.approve(day).status == "approved"


def test_barring_a_source_is_refused_everywhere_and_named_in_the_evidence(desk, signed_in, tmp_path):
    double = desk.add_market("DOUBLE", method={"name": "formula", "value": "2 * [PRACTICE]"})
    deal, deed = trade(desk), "barred the source of deal D-2"
    vet(desk)
    version = desk.submit().version
    for page in ("/sign-off/", desk.day().url):
        assert f"You had a hand in it: you {deed}, so" in words(signed_in("supervisor").get(page))
    assert f"Supervisor {deed}." in words(signed_in("supervisor2").get("/sign-off/"))
    for day in (desk.day(), double):
        with refused("four_eyes"):
            desk.approve(day)
        with pytest.raises(IntegrityError, match="no hand in it"), transaction.atomic():
            action(signoff.sign)([desk.assessment(day).version], by=desk.supervisor)
        desk.approve(day, by=desk.supervisor2)
    price, derived = desk.release(desk.day(), double).prices.order_by("position")
    assert (price.high, derived.high, "Broker" in str(version.snapshot.evidence)) == (80, 160, False)

    vet(desk, Vetting.APPROVED)  # what was signed stays as it was
    for it, said in ((price, deed), (derived, f"barred the source of input #{deal.key}, in PRACTICE")):
        people = desk.api("compliance").get(f"/api/v1/provenance/{it.pk}/").json()["people"]
        assert [(each["deeds"], each["barred"]) for each in people if each["username"] == "supervisor"] == [
            ([said, "released"], True)
        ]
    assert verify_desk(print).faults == 0
    files = make(desk, symbols=["DOUBLE"])
    assert checked(files, tmp_path).faults == []
    assert f"Alone, {deed} Supervisor" in " ".join(text_of(files["dossier.pdf"]).split())


@pytest.mark.parametrize("before", [Vetting.UNVETTED, Vetting.BARRED])
def test_approving_or_unbarring_a_source(desk, before):
    vet(desk, before)
    trade(desk)
    vet(desk, Vetting.APPROVED)
    assert high(desk) == 90
    assert is_barred(desk, "approved the source of deal D-2")


def test_recording_one_link_of_an_affiliation(desk):
    register.register_company("Holding", by=desk.editor)
    affiliate(desk, "Birch", "Holding", by=desk.supervisor2)
    trade(desk)
    affiliate(desk, "Cedar", "Holding")
    assert high(desk) == 80
    assert is_barred(desk, "recorded an affiliation between the parties to deal D-2")


@pytest.mark.parametrize("deed", ["changed the end of", "struck out"])
def test_ending_or_striking_out_an_affiliation(desk, deed):
    link = affiliate(desk)
    trade(desk)
    if deed == "struck out":
        register.remove_affiliation(link, reason="Never held", by=desk.supervisor)
    else:
        register.end_affiliation(link, end=TODAY - timedelta(days=1), by=desk.supervisor)
    assert high(desk) == 90
    assert is_barred(desk, f"{deed} an affiliation between the parties to deal D-2")


def test_confidentiality_that_withholds_a_published_figure(desk):
    day = desk.add_market("LAST", method={"name": "close", "publishes_quotes": True, "firm_minutes": 0})
    desk.log("80", market="LAST")
    desk.log("79", kind="bid", market="LAST", source="Second Broker", reference="B-1")
    desk.log("81", kind="offer", market="LAST")
    source = Source.objects.get(name="Second Broker")
    same = {"name": source.name, "role": source.role, "company": None, "contact_details": ""}
    register.update_source(source, **same, confidential=True, by=desk.supervisor)
    assert is_barred(desk, "changed the confidentiality of the source of bid B-1", day)


def test_admitting_an_input_unasked(desk):
    rulings.review(trade(desk, volume="500"), admitted=True, note="Near enough", by=desk.supervisor)
    assert high(desk) == 90
    assert is_barred(desk, "admitted deal D-2 without a proposal")


def test_shortening_the_day_on_the_calendar_so_that_logged_deals_are_late(desk, travel):
    desk.log("80")
    travel.shift(2 * HOUR)
    desk.log("90")
    set_day("EVERY-DAY", TODAY, DayState.EARLY, closes=time(13), reason="A storm", by=desk.supervisor)
    assert high(desk) == 80
    assert is_barred(desk, "changed 3 Mar 2026 on the EVERY-DAY calendar")


@pytest.mark.parametrize("is_logged", [True, False])
def test_a_schedule_counts_only_if_the_deals_were_logged(desk, is_logged):
    day = desk.add_market("PIPE", periods=[{"kind": "cycle", "schedule": "LINE"}])
    if is_logged:
        desk.log(market="PIPE")
    cycle = Cycle("LINE", "C14", date(2026, 3, 8), date(2026, 3, 12), date(2026, 3, 5))
    set_cycles("LINE", [cycle], reason="Published", by=desk.supervisor)
    desk.log("81", market="PIPE")
    assert is_barred(desk, "changed the LINE schedule", day) if is_logged else is_free(desk, day)


def test_closing_early_so_that_a_logged_deal_is_outside_the_hours(desk):
    desk.log("80")
    desk.log("90", time=NOON + timedelta(seconds=30))
    close_early([desk.day()], reason="Quiet", by=desk.supervisor)
    assert high(desk) == 80
    assert is_barred(desk, "closed the window early, which changed how the inputs count")


def test_closing_early_bars_nobody_where_the_logged_inputs_count_as_they_did(desk, travel):
    trade(desk)
    desk.log("79", kind="bid")
    close_early([desk.day()], reason="Quiet", by=desk.supervisor)
    travel.shift(HOUR)
    desk.log("95")
    late = desk.log("91", time=NOON)
    rulings.review(late, admitted=True, note="Phoned in on time", by=desk.supervisor)
    assert high(desk) == 91
    assert is_free(desk)


@pytest.mark.parametrize("then", ["approves", "admits the other", "upholds a proposal"])
def test_picking_among_late_deals(desk, travel, then):
    desk.log("80")
    close_early([desk.day()], reason="Quiet", by=desk.supervisor)
    travel.shift(HOUR)
    picked, other = (desk.log(price, time=NOON, reference=f"L-{price}") for price in ("91", "70"))
    if then == "upholds a proposal":
        rulings.decide(rulings.propose_admission(picked, note="Sound", by=desk.editor), upheld=True, by=desk.supervisor)
    else:
        rulings.review(picked, admitted=True, note="Sound", by=desk.supervisor)
    rulings.review(other, admitted=then == "admits the other", note="Looked into", by=desk.supervisor)
    assert high(desk) == 91
    assert is_barred(desk, "admitted deal L-91 without a proposal") if then == "approves" else is_free(desk)


def test_admitting_a_late_deal_that_another_supervisor_left_out(desk, travel):
    desk.log("80")
    close_early([desk.day()], reason="Quiet", by=desk.supervisor2)
    travel.shift(HOUR)
    late = desk.log("91", time=NOON, reference="L-91")
    rulings.review(late, admitted=False, note="Too late", by=desk.supervisor2)
    rulings.review(late, admitted=True, note="Sound", by=desk.supervisor)
    assert is_barred(desk, "admitted deal L-91 without a proposal")


def test_a_late_deal_logged_after_an_admission_bars_nobody(desk, travel):
    desk.log("80")
    close_early([desk.day()], reason="Quiet", by=desk.supervisor)
    travel.shift(HOUR)
    rulings.review(desk.log("91", time=NOON), admitted=True, note="Sound", by=desk.supervisor)
    desk.submit()
    travel.shift(HOUR)
    desk.log("70", time=NOON)
    assert desk.approve().status == "approved"


def test_withdrawing_ones_own_proposal_leaves_the_hand(desk):
    ruling = rulings.propose_exclusion(trade(desk), reason=ExclusionReason.SUSPICIOUS, note="Odd", by=desk.supervisor)
    rulings.decide(ruling, upheld=False, note="It was sound", by=desk.supervisor)
    assert high(desk) == 90
    desk.submit()
    with refused("four_eyes"):
        desk.approve()


def test_closing_a_freeze_before_a_loaded_posting_takes_effect(desk, travel):
    desk.switch_on("RACKS-MORNING")
    load(desk, row("Alder", "240"), row("Alder", "250", when="2026-03-03 09:00"))
    travel.move_to(new_york(8))
    close_early([day := desk.day("RACK-CONTRACT", TODAY)], reason="Early", by=desk.supervisor)
    assert is_barred(desk, "closed the window early, which changed how the inputs count", day)


def fee(desk, formula):
    """A market that reads a series, which was 10 yesterday."""
    add_series("FEE", name="A fee", unit="$/bbl", calendar="UK", by=desk.editor)
    desk.settle("10", "FEE", on=TODAY - timedelta(days=1))
    return desk.add_market("FEED", method={"name": "formula", "value": formula})


def test_taking_a_reference_price_back_so_that_an_older_one_is_read(desk):
    day = fee(desk, "latest([FEE])")
    desk.settle("10.5", "FEE")
    take_back("FEE", TODAY, reason="Doubtful", by=desk.supervisor)
    assert high(desk, day) == 10
    assert is_barred(desk, "took back FEE for 3 Mar 2026", day)


def test_declaring_a_holiday_on_the_day_so_that_an_older_price_is_read(desk):
    day = fee(desk, "latest([FEE], 'UK')")
    set_day("UK", TODAY, DayState.CLOSED, reason="Shut", by=desk.supervisor)
    assert high(desk, day) == 10
    assert is_barred(desk, "changed 3 Mar 2026 on the UK calendar", day)


@pytest.mark.parametrize("adjuster", ["editor", "supervisor"])
def test_going_back_to_the_method_counts_unless_the_adjustment_was_ones_own(desk, adjuster):
    trade(desk)
    why = {"reason": AdjustmentReason.EVENT, "note": "An outage"}
    judgement.adjust(desk.day(), [Departure(low=Decimal(85))], **why, by=desk.people[adjuster])
    judgement.restore_method(desk.day(), "", by=desk.supervisor)
    assert is_barred(desk, "undid another person's adjustment of the price") if adjuster == "editor" else is_free(desk)


def test_leaving_a_market_without_a_price_so_that_a_derived_one_falls_back(desk, travel):
    desk.log("80")
    desk.publish()
    travel.shift(24 * HOUR)
    day = desk.add_market("LATEST", method={"name": "formula", "value": "latest([PRACTICE])"})
    desk.log("90")
    why = {"reason": AdjustmentReason.NO_MARKET, "note": "Nothing found"}
    judgement.adjust(desk.day(), [Departure(not_assessed=True)], **why, by=desk.supervisor)
    desk.submit(by=desk.supervisor)
    assert (high(desk, day), desk.assessment(day).status) == (80, "submitted")
    with refused("four_eyes") as caught:
        desk.approve(day)
    assert "you had a hand in PRACTICE, which it would read and which has no price" in caught.value.message
    desk.approve(day, by=desk.supervisor2)
    assert desk.release(day).prices.get().high == 80


def test_changes_that_made_no_difference_bar_nobody(desk):
    register.register_company("Holding", by=desk.editor)
    affiliate(desk, "Alder", "Cedar")  # before the deal that it excludes
    desk.log("70", seller="Cedar Refining")
    desk.log("80")
    desk.log("90", "500", source="Second Broker")
    vet(desk)  # its only deal is too small anyway
    affiliate(desk, "Birch", "Holding")
    affiliate(desk, "Alder", "Birch", end=TODAY - timedelta(days=1))
    register.remove_affiliation(affiliate(desk, "Birch", "Alder"), reason="A slip", by=desk.supervisor)
    register.rename(company("Birch"), "Birch Energy", by=desk.supervisor)
    register.remember_alias(company("Alder"), "Birch", by=desk.supervisor)
    set_day("EVERY-DAY", TODAY, DayState.EARLY, closes=time(16), reason="A party", by=desk.supervisor)
    assert high(desk) == 80
    assert is_free(desk)


def test_dismissing_a_message_bars_nobody_and_is_named_in_the_evidence(desk):
    desk.log("80")
    [message] = paste(desk, "traded 90 2kb")
    dismiss(message, "hearsay", by=desk.supervisor)
    [price] = desk.publish()
    people = desk.api("compliance").get(f"/api/v1/provenance/{price.pk}/").json()["people"]
    assert {"deeds": ["dismissed 1 message", "approved", "released"], "barred": False}.items() <= people[1].items()


def test_a_lone_supervisor_can_bar_a_source_once_an_editor_has_proposed_the_exclusion(desk):
    deal = trade(desk)
    vet(desk)
    ruling = rulings.propose_exclusion(deal, reason=ExclusionReason.SUSPICIOUS, note="Agreed", by=desk.editor)
    rulings.decide(ruling, upheld=True, by=desk.supervisor)
    assert is_free(desk)


@pytest.mark.parametrize("second", ["supervisor", "supervisor2"])
def test_two_ways_of_removing_one_deal_do_not_excuse_each_other(desk, second):
    trade(desk)
    vet(desk)
    affiliate(desk, by=desk.people[second])
    assert desk.submit().version.people == {desk.editor.pk, desk.supervisor.pk, desk.people[second].pk}


def test_putting_back_what_another_removed_needs_a_new_submission(desk):
    trade(desk)
    desk.submit()
    vet(desk, by=desk.supervisor2)
    vet(desk, Vetting.APPROVED)
    with refused("stale"):
        desk.approve()
    assert is_barred(desk, "approved the source of deal D-2")


def test_a_correction_takes_on_the_hands_of_the_inputs_that_it_names(desk):
    deal = trade(desk)
    desk.publish()
    affiliate(desk)
    changes = Changes(inputs=(deal.key,))
    wanted = corrections.Request(day=desk.day(), category=Category.MISREPORTED, reason="Related", changes=changes)
    correction = corrections.request(wanted, by=desk.editor)
    with refused("four_eyes") as caught:
        corrections.approve(correction, digest=correction.digest, by=desk.supervisor)
    assert "you recorded an affiliation" in caught.value.message
    corrections.approve(correction, digest=correction.digest, by=desk.supervisor2)
    assert corrections.release(correction, by=desk.supervisor2).prices.get().high == 80
    assert verify_desk(print).faults == 0
