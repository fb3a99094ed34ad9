from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from assessor.markets import methodologies
from assessor.markets.actions import switch_on
from assessor.markets.diffs import Difference, differences
from assessor.markets.models import Market, MethodologyVersion, Report
from assessor.markets.rulebook import Rulebook
from publishing.compliance.verification.run import verify_desk
from tests.desk import TODAY, form_fields, refused, words

TOMORROW = TODAY + timedelta(days=1)
BIGGER = {"screening": {"minimum_volume": "5000"}}


def approve(desk, version, **options):
    methodologies.decide([version], approved=True, by=desk.supervisor, **options)


def minimum_on(day):
    market = Market.objects.get(code="PRACTICE")
    return Rulebook([market]).rules_on(market, day).screening.minimum_volume


def test_a_change_holds_from_its_day_and_past_days_replay_under_their_own(desk, travel):
    desk.log("80", "1000")
    desk.publish()
    version = desk.propose_change(effective=TOMORROW, **BIGGER)
    assert minimum_on(TOMORROW) == 1000
    approve(desk, version)
    travel.shift(timedelta(days=1))
    desk.log("70", "1000")
    desk.log("81", "5000")

    assert [minimum_on(TODAY), minimum_on(TOMORROW)] == [1000, 5000]
    assert desk.publish()[0].low == 81
    assert verify_desk(print).faults == 0


def test_its_author_cannot_approve_a_change(desk):
    with refused("four_eyes"):
        approve(desk, desk.propose_change(effective=TOMORROW, by=desk.supervisor, **BIGGER))


@pytest.mark.parametrize(
    ("effective", "keys", "cause"),
    [
        (TODAY - timedelta(days=1), BIGGER, "Past days keep their rules"),
        (TOMORROW, {"unit": "$/mt"}, "Make a new market instead"),
        (TOMORROW, {"method": {"name": "range", "parent": {"value": "[NO-SUCH]"}}}, "no such symbol"),
    ],
)
def test_a_change_that_would_break_the_market_is_refused(desk, effective, keys, cause):
    with refused("invalid") as caught:
        desk.propose_change(effective=effective, **keys)
    assert cause in caught.value.message


def test_a_cycle_through_other_markets_is_refused(desk):
    desk.add_market("ONE", method={"name": "formula", "value": "[PRACTICE]"})
    desk.add_market("TWO", method={"name": "formula", "value": "[ONE]"})
    with refused("invalid") as caught:
        desk.propose_change(effective=TOMORROW, method={"name": "range", "parent": {"value": "[TWO]"}})
    assert "PRACTICE -> TWO -> ONE -> PRACTICE" in caught.value.message


def test_approving_a_proposal_never_undoes_a_change_made_meanwhile(desk):
    one = desk.propose_change(effective=TOMORROW, **BIGGER)
    other = desk.propose_change(effective=TOMORROW, specification="Sweeter")
    approve(desk, one)
    with refused("outdated"):
        approve(desk, other)


def test_a_late_approval_can_postpone_the_change(desk, travel):
    version = desk.propose_change(effective=TOMORROW, **BIGGER)
    travel.shift(timedelta(days=3))
    with refused("invalid"):
        approve(desk, version)
    approve(desk, version, postponed_to=TODAY + timedelta(days=5))
    assert [minimum_on(TODAY + timedelta(days=days)) for days in (4, 5)] == [1000, 5000]


def test_a_diff_names_each_setting_that_changes(desk):
    version = desk.propose_change(effective=TOMORROW, **BIGGER, rounding={"step": "0.05"})
    assert Difference("Screening, minimum volume", "1000", "5000") in differences(version.based_on.rules, version.rules)
    assert len(differences(version.based_on.rules, version.rules)) == 2


def test_switching_a_report_on_again_keeps_the_desks_own_changes(desk):
    approve(desk, desk.propose_change(effective=TOMORROW, **BIGGER))
    with refused("already_on"):
        switch_on("PRACTICE", by=desk.admin)
    assert minimum_on(TOMORROW) == 5000


def test_an_exported_file_imports_as_a_new_market(desk, signed_in):
    editor = signed_in("editor")
    text = editor.get("/markets/PRACTICE/versions/1.toml").text.replace('"PRACTICE"', '"SECOND"')
    file = SimpleUploadedFile("second.toml", b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode())
    page = editor.post("/markets/import/", {"file": file, "report": "PRACTICE", "reason": "New"}, follow=True)
    assert "It waits for a supervisor other than you" in words(page)

    signed_in("supervisor").post("/markets/SECOND/versions/1/", {"decision": "approve"})
    desk.log("12.5", market="SECOND")
    assert desk.publish(desk.day("SECOND"))[0].mean == Decimal("12.5")


def test_the_api_proposes_and_decides(desk):
    editor, text = desk.api("editor"), desk.api("editor").get("/api/v1/methodologies/?market=PRACTICE").json()
    file = editor.get(f"/api/v1/methodologies/{text['results'][0]['id']}/file/").text
    body = {"report": "PRACTICE", "toml": file.replace("= 1000", "= 2000"), "effective": TOMORROW, "reason": "Larger"}
    proposed = editor.post("/api/v1/methodologies/", body).json()
    assert proposed["differences"] == [{"setting": "Screening, minimum volume", "old": "1000", "new": "2000"}]

    decided = desk.api("supervisor").post(
        "/api/v1/methodologies/decide/", {"versions": [proposed["id"]], "approved": True}
    )
    assert decided.json()["results"][0]["state"] == "approved"
    assert minimum_on(TOMORROW) == 2000


def test_an_administrator_switches_a_report_on_and_grants_it_and_a_supervisor_approves_it(desk, signed_in):
    admin, supervisor = signed_in("admin"), signed_in("supervisor")
    admin.post("/markets/catalogue/", {"report": "NZ-CARBON"})
    assert supervisor.get("/markets/reports/NZ-CARBON/").status_code == 404

    path = f"/people/{desk.supervisor.pk}/grants/"
    admin.post(path, form_fields(admin.get(path), "Save the grants") | {"NZ-CARBON": "supervise_report"})
    supervisor.post("/markets/reports/NZ-CARBON/", {"step": "approve"})

    assert not MethodologyVersion.objects.filter(decision=None).exists()
    assert "version 1 is in force" in words(supervisor.get("/markets/NZU-VWAP/"))
    grants = desk.api("admin").get(f"/api/v1{path}").json()["grants"]
    assert grants == {"NZ-CARBON": "supervise_report", "PRACTICE": "supervise_report"}


def test_a_desk_can_have_a_report_of_its_own(desk, signed_in):
    report = {"code": "OURS", "name": "Ours", "calendar": "UK", "zone": "Europe/London", "deadline": "18:30"}
    assert signed_in("admin").post("/markets/reports/new/", report).status_code == 302
    assert str(Report.objects.get(code="OURS").deadline) == "18:30:00"
    assert "has a report OURS already" in words(signed_in("admin").post("/markets/reports/new/", report))


def test_search_takes_each_role_to_its_own_page_of_a_market(desk, signed_in):
    found = {name: signed_in(name).get("/search/?q=practice").url for name in ("editor", "subscriber", "admin")}
    assert found == {"editor": "/desk/PRACTICE/", "subscriber": "/prices/PRACTICE/", "admin": "/markets/PRACTICE/"}
    assert "No market matches" in words(signed_in("outsider").get("/search/?q=practice"))


def test_a_markets_periods_are_named_as_the_trade_names_them(desk, signed_in):
    desk.add_market("MONTHLY", periods=[{"kind": "month", "roll": {"rule": "day-of-month", "day": 5}}])
    assert "MONTHLY Mar 1 Mar 2026 to 31 Mar 2026" in words(signed_in("editor").get("/markets/MONTHLY/"))
