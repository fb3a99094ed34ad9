from datetime import timedelta

from deals.log.actions import void
from deals.sources.actions import register_source
from deals.sources.models import Contact, Source, SourceRole
from deals.sources.register import find


def records(desk, name="editor", query=""):
    return {row.pop("source"): row for row in desk.api(name).get(f"/api/v1/source-records/{query}").json()["results"]}


def canvassed(desk, query=""):
    lines = desk.api("editor").get(f"/api/v1/canvass/?report=PRACTICE{query}").json()["results"]
    return [(line["source"], line["is_heard"]) for line in lines]


def test_a_record_counts_what_was_reported_confirmed_and_excluded(desk):
    desk.log("80.00")
    desk.log("80.00", source="Second Broker")  # the same deal, and no mark against either
    desk.log("80.10", "500")  # under the minimum
    desk.log("80.20", "2000")
    desk.log("80.20", "3000", source="Second Broker")  # another size, so another deal
    desk.log("79.90", kind="bid", seller="")
    desk.submit()
    assert records(desk)["Demo Broker"]["excluded"] == 0  # nobody has signed yet
    desk.approve()
    common = {"confirmed": 1, "last_activity": "2026-03-03T12:00:00Z"}
    assert records(desk) == {
        "Demo Broker": {"reported": 4, "deals": 3, "excluded": 1, "excluded_by_rule": {"volume": 1}, **common},
        "Second Broker": {"reported": 2, "deals": 2, "excluded": 0, "excluded_by_rule": {}, **common},
    }


def test_a_source_is_not_confirmed_by_itself_by_a_void_report_or_by_a_later_deal(desk, travel):
    desk.log(), desk.log()
    void(desk.log(source="Second Broker"), reason="Misheard", by=desk.editor)
    travel.shift(timedelta(minutes=16))
    desk.log(source="Second Broker")
    assert [(row["reported"], row["confirmed"]) for row in records(desk).values()] == [(2, 0), (2, 0)]


def test_a_record_covers_only_the_viewers_reports_and_the_span(desk):
    desk.log()
    hidden = records(desk, "outsider")["Demo Broker"]
    assert (hidden["reported"], hidden["last_activity"]) == (0, None)
    assert records(desk, "compliance")["Demo Broker"]["reported"] == 1
    assert records(desk, query="?end=2026-03-02")["Demo Broker"]["reported"] == 0


def test_the_canvass_leads_with_regulars_who_have_not_been_heard_from(desk, signed_in, travel):
    register_source("A Stranger", role=SourceRole.TRADER, by=desk.editor)
    desk.log(), desk.log(source="Second Broker")
    travel.shift(timedelta(days=1))
    desk.log()
    client, button = signed_in("editor"), f"/canvass/PRACTICE/{find(Source, 'Second Broker').pk}/"
    client.post(button, {"outcome": "no-answer"})
    assert canvassed(desk) == [("Second Broker", False), ("Demo Broker", True), ("A Stranger", False)]
    page = client.post(button, {"outcome": "nothing", "note": "Quiet <day>"}, follow=True).text
    assert "2 heard from, 0 still to reach" in page
    assert "Quiet &lt;day&gt;" in page
    assert canvassed(desk, "&date=2026-03-02") == [
        ("A Stranger", False),
        ("Demo Broker", False),
        ("Second Broker", False),
    ]
    assert records(desk)["Second Broker"]["last_activity"] == "2026-03-04T12:00:00Z"


def test_only_a_reports_editors_log_its_contacts(desk):
    body = {"report": "PRACTICE", "source": "demo broker", "outcome": "reached"}
    answers = [
        desk.api(name).post("/api/v1/canvass/", body).status_code for name in ("outsider", "compliance", "editor")
    ]
    assert answers == [404, 403, 201]
    assert Contact.objects.get().by == desk.editor
