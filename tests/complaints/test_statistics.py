import csv
import io
from datetime import date
from decimal import Decimal

from deals.log import rulings
from deals.log.models import ExclusionReason
from publishing.complaints import actions
from tests.complaints.conftest import receive
from tests.desk import words


def test_each_month_counts_its_complaints_corrections_late_releases_and_judgement(desk, rejected, travel, signed_in):
    desk.correct(desk.day(), "79")
    query = receive(kind="query")

    travel.move_to("2026-04-01T12:00Z")
    actions.reply(query, text="Sorry for the wait.", by=desk.editor)
    actions.escalate(rejected, investigator=desk.compliance, text="Unhappy", by=desk.compliance)
    actions.decide(rejected, outcome="partly-upheld", text="In part", by=desk.compliance)
    receive()
    for day in (1, 2, 3):
        travel.move_to(f"2026-04-0{day}T12:00Z")
        desk.log()
        if day == 2:
            odd, why = desk.log("99"), ExclusionReason.OUT_OF_MARKET
            ruling = rulings.propose_exclusion(odd, reason=why, note="Far off", by=desk.editor)
            rulings.decide(ruling, upheld=True, by=desk.supervisor)
        if day == 3:
            travel.move_to("2026-04-05T12:00Z")
        desk.publish(desk.day(on=date(2026, 4, day)))
    travel.move_to("2026-04-30T12:00Z")

    months = desk.api("compliance").get("/api/v1/complaints/statistics/").json()["results"]
    counted = {each.pop("month"): {name: n for name, n in each.items() if n and Decimal(n)} for each in months}
    march = {"complaints": 1, "upheld": 1, "escalated": 1, "queries": 1, "replied_late": 1, "assessments": 1}
    april = {"complaints": 1, "acknowledged_late": 1, "assessments": 3, "late_releases": 1}
    assert counted == {
        "2026-01": {},
        "2026-02": {},
        "2026-03": {**march, "corrections": 1, "corrections_clerical": 1},
        "2026-04": {**april, "judged_exclusions": 1, "judgement": 1, "judgement_percent": "33.3"},
    }

    supervisor = signed_in("supervisor")
    assert "Releases after the deadline 0 0 0 1" in words(supervisor.get("/complaints/statistics/"))
    rows = csv.DictReader(io.StringIO(supervisor.get("/complaints/statistics/?format=csv").text))
    assert [row["assessments"] for row in rows] == ["0", "0", "1", "3"]
    others = desk.api("outsider").get("/api/v1/complaints/statistics/").json()["results"]
    assert not any(count for month in others for name, count in month.items() if name != "month")
