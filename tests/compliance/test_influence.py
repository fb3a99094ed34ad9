"""Every expected figure is worked out by hand from the deals in `month`."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.db.models import F, Value
from django.db.models.functions import Concat

from assessor.audit.outbox.models import Message
from assessor.people.models import User
from deals.sources.actions import affiliate, register_company
from deals.sources.models import Company
from publishing.compliance.influence.alerts import watch
from publishing.compliance.influence.queries import influence
from tests.audit.tampering import findings
from tests.compliance.test_retention import SIX_YEARS_ON, dispose
from tests.desk import TODAY, new_york, refused, words

A, B, C, D = "Alder Energy", "Birch Trading", "Cedar Refining", "Dogwood Oil"
MARCH = (
    [(A, B, "80", "3000"), (C, D, "82", "1000"), (A, B, "95", "10")],  # 81; the last is too small to count
    [(A, C, "84", "2000")],  # 84
    [],  # 84, carried
    [(B, D, "79", "1000"), (A, D, "83", "3000")],  # 81
)


def trade(desk, travel, days):
    for deals in days:
        for buyer, seller, price, volume in deals:
            desk.log(price, volume, buyer=buyer, seller=seller)
        desk.publish()
        travel.shift(timedelta(days=1))


@pytest.fixture
def month(desk, travel):
    """Birch and Cedar belong to Holding, which does not trade."""
    register_company(D, by=desk.editor)
    holding = register_company("Holding", by=desk.editor)
    for name in (B, C):
        affiliate(Company.objects.get(name=name), holding, by=desk.supervisor2)
    trade(desk, travel, MARCH)


def test_each_partys_share_extremes_and_replayed_average(desk, month, signed_in):
    found = desk.api("supervisor").get("/api/v1/influence/?symbol=practice").json()
    assert [found[name] for name in ("average", "deals", "volume", "lows", "highs")] == ["82.5000", 5, "10000", 3, 3]
    columns = ("company", "is_group", "share", "lows", "highs", "average_without", "change", "days_lost", "over_half")
    assert [tuple(line[name] for name in columns) for line in found["parties"]] == [
        (A, False, "80.0", 2, 2, "81.2500", "-1.2500", 0, ["volume", "lows", "highs"]),  # 82, 82, 82, 79
        ("Holding", True, "70.0", 3, 2, "83.0000", "0.5000", 3, ["volume", "lows", "highs"]),  # none until 83
        (D, False, "50.0", 1, 2, "83.0000", "0.5000", 0, ["highs"]),  # 80, 84, 84, 84; half is not more than half
        (B, False, "40.0", 2, 0, "83.2500", "0.7500", 0, ["lows"]),  # 82, 84, 84, 83
        (C, False, "30.0", 1, 2, "80.2500", "-2.2500", 0, ["highs"]),  # 80, 80, 80, 81
    ]
    page = signed_in("compliance").get("/influence/?symbol=PRACTICE")
    assert f"{B} lows 2 4,000 40.0% 2 0 83.2500 +0.7500".lower() in words(page).lower()
    assert page.text.count("<polyline") == 5

    desk.log("60", "9000", buyer=B, seller=D)  # not released
    desk.correct(desk.day(on=TODAY), "85")  # the other days keep what they read
    corrected = influence(desk.editor, "PRACTICE")
    assert (corrected.average, corrected.whole.volume, corrected.days_by_judgement) == (Decimal("83.5"), 10000, 1)
    assert corrected.lines[0].average == Decimal("83.5")  # without Alder: 85, 85, 85, 79


def test_differentials_are_replayed_over_the_signed_settlement(desk, travel):
    desk.switch_on("US-REFINED")
    travel.move_to(new_york(11))
    desk.log("-3.00", "25000", market="USGC-UNL", buyer=A, seller=B)
    desk.log("-2.00", "25000", market="USGC-UNL", buyer=C, seller=B)
    desk.log("-1.00", "50000", market="USGC-UNL", buyer=C, seller=B)
    travel.move_to(new_york(17, 20))
    desk.settle("225.00")
    desk.publish(desk.day("USGC-UNL"))
    found = influence(desk.compliance, "USGC-UNL")
    alder = next(each for each in found.lines if each.company.name == A)
    assert (found.symbol, found.average) == ("USGC-UNL.PROMPT", 223)
    assert (alder.share, alder.count.lows, alder.count.highs, alder.average) == (25, 1, 0, Decimal("223.5"))


def test_only_the_desk_with_a_grant_may_ask_and_a_bad_question_is_refused(desk, signed_in):
    for name, status in (("subscriber", 403), ("admin", 403), ("outsider", 400), ("editor", 200)):
        assert desk.api(name).get("/api/v1/influence/?symbol=PRACTICE").status_code == status
    desk.add_market("DOUBLE", method={"name": "formula", "value": "[PRACTICE] * 2"})
    for question in (["PRACTICE.M9"], ["DOUBLE"], ["PRACTICE", TODAY, date(2026, 3, 2)], ["PRACTICE", date.min, TODAY]):
        with refused("invalid"):
            influence(desk.compliance, *question)
    assert "No released prices" in words(signed_in("editor").get("/influence/?symbol=PRACTICE"))
    assert "None of your markets" in words(signed_in("outsider").get("/influence/?symbol=PRACTICE"))


def alerts(desk, name="compliance"):
    found = desk.api(name).get("/api/v1/influence/alerts/").json()["results"]
    return {each["company"]: each["behind"] for each in found}


def test_compliance_and_supervisors_are_told_once_when_there_is_enough_to_go_on(desk, month, travel, signed_in):
    User.objects.update(email=Concat(F("username"), Value("@example.test")))
    watch()
    assert alerts(desk) == {}
    trade(desk, travel, [[(A, D, "81", "1000")], [(B, D, "81", "1000")]])
    watch()
    # Of 12,000 bbl, five lows and five highs. Cedar has 3,000, one and two.
    assert alerts(desk) == {
        A: "75.0% of the volume, 60.0% of the lows and 60.0% of the highs",
        B: "60.0% of the lows",
        D: "58.3% of the volume, 60.0% of the lows and 80.0% of the highs",
        "Holding": "66.7% of the volume, 80.0% of the lows and 60.0% of the highs",
    }
    trade(desk, travel, [[]])
    watch()
    mails = Message.objects.filter(topic__startswith="influence:")
    assert sorted(each.recipient.username for each in mails) == ["compliance", "supervisor", "supervisor2"]
    assert "One group is behind 66.7% of the volume" in mails[0].body
    assert not any(name in mails[0].subject + mails[0].body for name in ("Alder", "Birch", "Dogwood", "Holding"))
    assert "Holding and its subsidiaries" in words(signed_in("supervisor").get("/influence/"))
    assert (alerts(desk, "outsider"), findings()) == ({}, [])


@pytest.mark.thorough
def test_a_thin_month_is_judged_once_it_has_ended_and_a_disposed_one_keeps_its_average(desk, month, travel):
    watch()
    travel.move_to(datetime(2026, 4, 1, 12, tzinfo=UTC))
    trade(desk, travel, [[(A, B, "80", "1000")]])
    watch()
    assert alerts(desk)[A] == "80.0% of the volume, 66.7% of the lows and 66.7% of the highs"
    travel.move_to(SIX_YEARS_ON)
    dispose(desk)
    found = influence(desk.compliance, "PRACTICE", TODAY)
    assert (found.average, found.lines, found.days_without_evidence) == (Decimal("82.5"), [], 4)
