from datetime import timedelta
from decimal import Decimal

from django.urls import reverse
from django.utils.html import strip_tags

from deals.log import actions
from deals.log.models import Input
from publishing.assessments.judgement import Departure, adjust, restore_method
from publishing.assessments.models import AdjustmentReason
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.corrections.models import Category
from publishing.releases.models import Price
from tests.audit.tampering import alter, remove, sql
from tests.desk import words


def page(client, price):
    response = client.get(reverse("provenance", args=[price.pk]))
    assert response.status_code == 200
    return " ".join(strip_tags(response.text).split())


def evidence(desk, price, name="compliance"):
    return desk.api(name).get(f"/api/v1/provenance/{price.pk}/").json()


def test_a_price_leads_to_its_inputs_people_and_trail(desk, judged, signed_in):
    found = evidence(desk, judged)

    assert {each["reference"]: (each["revision"], each["fate"], each["rule"]) for each in found["inputs"]} == {
        "T-1": (2, "used", None),
        "T-2": (1, "used", None),
        "T-3": (1, "excluded", "volume"),
        "T-4": (1, "excluded", "judgement"),
    }
    assert {each["username"]: (each["deeds"], each["barred"]) for each in found["people"]} == {
        "editor": (["logged 4 inputs", "keyed in NYMEX-RB.M1", "adjusted PROMPT", "submitted"], True),
        "editor2": (["amended 1 input", "proposed the exclusion of deal T-4"], True),
        "supervisor2": (["upheld the exclusion of deal T-4"], False),
        "supervisor": (["approved", "released"], False),
    }
    assert [(each["symbol"], each["value"]) for each in found["references"]] == [("NYMEX-RB.M1", "225.00")]
    assert (found["replayed"]["low"], found["replayed"]["high"], found["faults"]) == ("222.00", "224.00", [])
    steps = [each["action"] for each in found["trail"]]
    assert {"methodology.approved", "input.amended", "exclusion.upheld", "reference.keyed"} <= set(steps)
    assert steps[-2:] == ["assessment.approved", "prices.released"]

    text = page(signed_in("compliance"), judged)
    for told in ("the method gives 222.00 to 224.00", "Bids firmed", "Ten over", "Misheard", "Keyed in by Editor"):
        assert told in text
    assert judged.approval.digest not in text


def test_the_evidence_is_what_was_signed_whatever_came_after(desk, price, travel):
    travel.shift(timedelta(minutes=5))
    actions.void(Input.objects.get(price=81), reason="Cancelled", by=desk.editor2)
    late = desk.log("70.00")

    found = evidence(desk, price)

    assert [each["fate"] for each in found["inputs"]] == ["used", "used", "excluded"]
    assert found["late_inputs"] == [late.pk]
    assert "editor2" not in [each["username"] for each in found["people"]]
    assert [each["action"] for each in found["trail"]][-2:] == ["input.voided", "input.logged"]
    assert found["faults"] == []


def test_a_carried_price_leads_to_the_revision_that_it_read(desk, price, travel, signed_in):
    travel.shift(timedelta(days=1))
    [carried] = desk.publish()
    row = Input.objects.get(price=81)
    actions.amend(row, desk.reported("80.50", "3000", time=row.time), reason="Mistyped", by=desk.editor)
    wanted = corrections.Request(
        day=desk.day(on=price.date),
        category=Category.CLERICAL,
        reason="A typing slip",
        changes=Changes(inputs=(row.pk,)),
    )
    correction = corrections.request(wanted, by=desk.editor)
    corrections.approve(correction, digest=correction.digest, by=desk.supervisor)
    corrections.release(correction, by=desk.supervisor)
    corrected, carried_again = Price.objects.filter(revision=2).order_by("date")

    assert [(each["id"], each["mean"]) for each in evidence(desk, carried)["upstream"]] == [(price.pk, "80.50")]
    again = evidence(desk, carried_again)
    assert [(each["id"], each["mean"]) for each in again["upstream"]] == [(corrected.pk, "80.25")]
    assert (again["correction"], again["faults"]) == (correction.pk, [])
    assert "a clerical error: “A typing slip”" in page(signed_in("compliance"), corrected)


def test_a_damaged_price_shows_its_faults_and_no_replay(price, signed_in):
    client = signed_in("compliance")
    alter(price, high=Decimal("82.00"))
    assert "differs in high from the approved result" in page(client, price)

    remove(Input.objects.get(price=81))
    text = page(client, price)

    assert "This price does not verify" in text
    assert "It replays" not in text


def test_editors_see_the_evidence_of_their_reports_but_not_the_trail(desk, price, signed_in):
    address = reverse("provenance", args=[price.pk])

    assert evidence(desk, price, "editor")["trail"] is None
    assert "On the trail" not in page(signed_in("editor"), price)
    assert [signed_in(name).get(address).status_code for name in ("outsider", "subscriber", "admin")] == [404, 403, 403]


def test_the_overview_counts_and_finds_the_prices_that_took_judgement(desk, judged, signed_in):
    desk.log("80.00")
    [plain] = desk.publish()
    api = desk.api("compliance")

    def found(query):
        return [each["id"] for each in api.get(f"/api/v1/provenance/?{query}").json()["results"]]

    counts = {each["name"]: each["count"] for each in api.get("/api/v1/compliance/").json()["released"]}
    assert counts == {"all": 2, "adjusted": 1, "exclusions": 1, "substitute": 0, "revised": 0}
    assert found("") == [plain.pk, judged.pk]
    assert found("only=adjusted") == found("q=gulf+unleaded") == [judged.pk]
    assert found("to=2026-03-02") == []
    html = signed_in("compliance").get(reverse("compliance"), {"only": "exclusions"}).text
    assert reverse("provenance", args=[judged.pk]) in html
    assert reverse("provenance", args=[plain.pk]) not in html


def test_the_overview_marks_only_the_periods_that_were_adjusted(desk, signed_in):
    periods = [{"code": f"M{ahead}", "kind": "month", "ahead": ahead} for ahead in (1, 2, 3, 4)]
    day = desk.add_market("CURVE", periods=periods)
    for each in periods:
        desk.log("70", market="CURVE", period=each["code"])
    departures = [Departure(period=code, low=Decimal(71), high=Decimal(72)) for code in ("M1", "M2")]
    departures.append(Departure(period="M3", last=Decimal(70)))
    adjust(day, departures, reason=AdjustmentReason.THIN, note="Thin", by=desk.editor)
    restore_method(day, "M2", by=desk.editor)
    desk.publish(day)

    found = desk.api("compliance").get("/api/v1/provenance/?only=adjusted").json()["results"]

    assert sorted(each["symbol"] for each in found) == ["CURVE.M1", "CURVE.M3"]
    assert words(signed_in("compliance").get(reverse("compliance"))).count(" adjusted ") == 2


def test_the_overview_warns_of_a_trigger_that_is_off(desk, signed_in):
    client = signed_in("compliance")
    assert "not guarding" not in client.get(reverse("compliance")).text

    sql("ALTER TABLE releases_price DISABLE TRIGGER USER")

    assert "The price feed is unguarded" in client.get(reverse("compliance")).text
