import hashlib
import io
from datetime import date, timedelta
from decimal import Decimal

import pytest
from pypdf import PdfReader

from assessor.audit.models import Entry
from assessor.markets.access import ASSESS, SUPERVISE
from assessor.markets.models import Report
from assessor.people.models import Role, User
from deals.log import rulings
from deals.log.escalations.actions import escalate
from deals.log.models import ExclusionReason
from deals.sources.clearances import actions as clearances
from publishing.compliance.assurance import annex, counting, statements
from publishing.compliance.assurance.report import describe
from publishing.compliance.influence.alerts import watch
from publishing.compliance.packs import actions as packs
from publishing.compliance.verification import nightly
from publishing.compliance.verification.run import verify_desk
from publishing.releases.models import Price
from publishing.reviews import periodic
from tests.complaints.conftest import receive
from tests.compliance.test_influence import A, B, trade
from tests.compliance.test_signers import made, publish
from tests.desk import TODAY, refused, words

MARCH = {"first": date(2026, 3, 1), "last": date(2026, 3, 31)}
IN_MARCH = "?from=2026-03-01&to=2026-03-31"


@pytest.fixture(autouse=True)
def auditor(desk):
    desk.people["auditor"] = User.objects.create(username="auditor", role=Role.AUDITOR, access_until=date(2027, 1, 1))


def counts(desk, first=MARCH["first"], last=MARCH["last"]):
    report = describe(desk.compliance, first=first, last=last)
    return {count.name: count for section in report.sections for count in section.counts}


def figures(found, *names):
    return {name: (found[name].count, found[name].exception_count) for name in names}


def test_page_pdf_and_api_show_the_periods_instances_and_link_each_exception(desk, price, travel, signed_in):
    desk.correct(desk.day(), "79")
    query = receive(kind="query")
    travel.move_to("2026-03-04T12:00Z")
    odd, pressed = desk.log("99"), desk.log("80")
    rulings.propose_exclusion(odd, reason=ExclusionReason.OUT_OF_MARKET, note="Far off", by=desk.editor)
    escalate(pressed, reason="Alder Energy leant on me", by=desk.editor)
    travel.move_to("2026-04-01T00:00Z")
    desk.log()
    desk.publish()
    receive()

    found = counts(desk)
    expected = {
        "assessments": (1, 0),
        "prices": (2, 0),
        "inputs": (5, 0),
        "exclusions": (1, 0),
        "rulings": (1, 1),
        "escalations": (1, 1),
        "approvals": (2, 0),
        "corrections": (1, 1),
        "queries": (1, 1),
        "complaints": (0, 0),
        "signings": (4, 6),  # two people, each with no training, exam or declaration
    }
    assert figures(found, *expected) == expected
    assert found["exclusions"].parts == {"Volume": 1}
    assert [each.url for each in found["rulings"].exceptions] == [f"/deals/{odd.pk}/"]
    assert [each.url for each in found["queries"].exceptions] == [f"/complaints/{query.pk}/"]
    april = counts(desk, date(2026, 4, 1), date(2026, 4, 1))
    assert figures(april, "assessments", "complaints", "rulings") == {
        "assessments": (1, 0),
        "complaints": (1, 0),
        "rulings": (0, 0),
    }

    browser = signed_in("auditor")
    page, file = browser.get(f"/compliance/assurance/{IN_MARCH}"), browser.get(f"/compliance/assurance/pdf/{IN_MARCH}")
    sheets = PdfReader(io.BytesIO(file.content)).pages
    printed = " ".join(" ".join(each.extract_text() for each in sheets).split())
    linked = {link.get_object()["/A"]["/URI"] for each in sheets for link in each.get("/Annots", [])}
    answer = desk.api("auditor").get(f"/api/v1/assurance/{IN_MARCH}").json()
    listed = [it for each in answer["paragraphs"] for count in each["counts"] for it in count["exceptions"]]
    assert [each["number"] for each in answer["paragraphs"]] == list(range(1, 19))
    assert len(listed) == sum(each.exception_count for each in found.values())
    for text in (words(page), printed):
        assert "This report certifies nothing" in text
        assert all(each["text"] in text for each in listed)
        assert "Supervise: Practice" in text
        assert not any(name in text for name in ("Alder", "Demo Broker", "Hazel"))
    assert {f"http://testserver{each['url']}" for each in listed} <= linked
    assert hashlib.sha256(file.content).hexdigest() in Entry.objects.get(action="assurance.exported").payload.summary
    for url in {each["url"] for each in listed} | {each.url.partition("?")[0] for each in found.values()}:
        assert browser.get(url, follow=True).status_code == 200, url


def test_lapses_that_were_later_put_right_stay_exceptions_of_their_period(desk, travel):
    def overdue(first, last):
        return [each.date for each in counts(desk, first, last)["reviews"].exceptions]

    travel.move_to("2026-03-06T03:00Z")
    nightly.fall_due()
    nightly.run_next()
    travel.move_to("2026-06-10T12:00Z")
    periodic.record(Report.objects.get(), cadence="quarterly", findings="Sound", by=desk.supervisor)
    assert overdue(date(2026, 3, 1), date(2026, 6, 3)) == []
    assert overdue(date(2026, 6, 4), date(2026, 6, 4)) == [date(2026, 6, 3)]
    assert overdue(date(2026, 6, 11), date(2026, 12, 31)) == []
    gaps = [(each.date.day, each.text) for each in counts(desk)["verified_days"].exceptions]
    assert gaps == [(4, "2 days, to 5 Mar 2026"), (7, "25 days, to 31 Mar 2026")]


@pytest.mark.thorough
def test_exceptions_beyond_those_listed_are_still_counted(desk, monkeypatch, signed_in):
    monkeypatch.setattr(counting, "MOST_LISTED", 2)
    for figure in ("80", "81", "82"):
        escalate(desk.log(figure), reason="Pressed", by=desk.editor)
    found = counts(desk)["escalations"]
    assert (found.exception_count, len(found.exceptions)) == (3, 2)
    assert "And 1 more" in words(signed_in("compliance").get("/compliance/assurance/"))


def test_statement_is_versioned_sealed_and_shown_for_the_days_that_it_holds(desk, signed_in):
    def stated(first, last):
        return [each.text for each in statements.in_force(annex.paragraph(15), first, last)]

    browser, api = signed_in("compliance"), desk.api("compliance")
    page, route = "/compliance/assurance/statements/15/", "/api/v1/assurance/statements/15/"
    assert "This is needed" in words(browser.post(page, {"since": "2025-01-01", "text": ""}))
    browser.post(page, {"since": "2025-01-01", "text": "Onwed by its staff."})
    assert "Owned by its staff. Holds from 1 Jan 2025. Version 2" in words(
        browser.post(page, {"since": "2025-01-01", "text": "Owned by its staff."}, follow=True)
    )
    assert api.post(route, {"since": "2026-02-01", "text": "Sold to a <b>bank & co."}).json()["version"] == 3
    assert api.post(route, {"since": "2026-02-01", "text": "Sold to a <b>bank & co."}).json()["code"] == "unchanged"
    api.post(route, {"since": "2027-01-01", "text": ""})
    assert stated(date(2024, 1, 1), date(2024, 12, 31)) == stated(date(2027, 1, 1), date(2027, 12, 31)) == []
    assert stated(date(2025, 6, 1), date(2026, 1, 31)) == ["Owned by its staff."]
    assert stated(date(2026, 1, 31), date(2026, 2, 1)) == ["Owned by its staff.", "Sold to a <b>bank & co."]
    assert [each["version"] for each in api.get(route).json()["results"]] == [4, 3, 2, 1]
    answer = api.get("/api/v1/assurance/?from=2024-12-31&to=2025-12-31").json()["paragraphs"]
    assert [answer[number - 1]["stated"] for number in (13, 15, 17)] == [
        "missing",
        "for part of the period",
        "optional",
    ]
    sheets = PdfReader(io.BytesIO(api.get("/api/v1/assurance/pdf/").content)).pages
    assert any("Sold to a <b>bank & co." in each.extract_text() for each in sheets)
    assert verify_desk(print).faults == 0
    with refused("wrong_role"):
        statements.write(annex.paragraph(15), since=TODAY, text="Fine", by=desk.auditor)
    assert api.get("/api/v1/assurance/statements/19/").status_code == 404
    assert "to" in api.get("/api/v1/assurance/?from=2026-03-02&to=2026-03-01").json()["fields"]
    assert "YYYY-MM-DD" in words(browser.get("/compliance/assurance/?from=March"))


def test_sample_takes_whole_assessments_by_its_seed(desk, judged, travel, signed_in):
    days = [desk.day("USGC-UNL")]
    for _ in range(3):
        travel.shift(timedelta(days=1))
        desk.log("80")
        days.append(desk.day())
        desk.publish()
    desk.correct(days[-1], Decimal(79))
    of_day = [list(Price.objects.filter(market=day.market, date=day.date).order_by("position")) for day in days]
    for seed in "abc":
        lots = sorted(of_day, key=lambda it: hashlib.sha256(f"{seed} {it[0].position}".encode()).digest())
        pack = packs.ask(**MARCH, sample=2, seed=seed, whole=True, by=desk.compliance)
        assert sorted(pack.prices) == sorted(each.pk for prices in lots[:2] for each in prices)
        assert pack.selection["population"] == 4

    page = signed_in("auditor").post(f"/compliance/assurance/{IN_MARCH}", {"sample": 9, "seed": "d"}, follow=True)
    assert "A random sample of 4 whole assessments out of 4, by the seed d" in words(page)
    packs.make_next()
    samples = desk.api("auditor").get(f"/api/v1/assurance/{IN_MARCH}").json()["samples"]
    assert [each["seed"] for each in samples] == list("abcd")
    file = desk.api("auditor").get(f"/api/v1/packs/{samples[0]['pack']}/file/").content
    assert samples[0]["sha256"] == hashlib.sha256(file).hexdigest()
    drawn = [(it["market"], it["prices"], it["corrections"], it["approved_by"]) for it in samples[3]["assessments"]]
    assert drawn[0] == ("USGC-UNL", len(of_day[0]), 0, "supervisor")
    assert drawn[3] == ("PRACTICE", 1, 1, "supervisor")
    with refused("invalid"):
        packs.ask(**MARCH, whole=True, by=desk.compliance)


def test_price_signed_through_two_new_accounts_is_an_exception(desk, travel):
    travel.move_to("2026-04-01T23:00Z")
    first = made("first", Role.ASSESSOR, ASSESS, by=desk.admin)
    second = made("second", Role.SUPERVISOR, SUPERVISE, name="Supervisor", by=desk.admin)
    flagged = []
    for moment in ("2026-04-08T22:00Z", "2026-04-09T12:00Z"):
        travel.move_to(moment)
        flagged.append(f"/versions/{publish(desk, first, second).approval.version_id}/")
    found = counts(desk, date(2026, 4, 1), date(2026, 4, 30))
    assert (found["signers"].count, [each.url for each in found["signers"].exceptions]) == (2, flagged[:1])
    assert found["access_changes"].parts == {"Approved by a second person": 0, "With no second person": 4}
    [alike] = found["access_changes"].exceptions
    assert alike.text == "second: admin made the account, with the name or e-mail of another"


@pytest.mark.thorough
def test_passed_names_and_influence_are_exceptions_that_name_no_company(desk, travel, signed_in):
    for text, approved in (("Alder Energy shut a plant.", True), ("Birch Trading bought.", False)):
        asked = clearances.ask(text, ground="public-news", reason="In the press", by=desk.editor)
        clearances.decide(asked, approved=approved, note="Read it", by=desk.supervisor)
    trade(desk, travel, [[(A, B, "80", "1000")]] * 5)
    watch()
    found = counts(desk, date(2026, 3, 3), date(2026, 3, 4))
    assert figures(found, "clearances", "influence") == {"clearances": (2, 1), "influence": (2, 2)}
    assert not any(name in str(found) for name in ("Alder", "Birch"))
    browser = signed_in("auditor")
    assert "Alder Energy shut a plant" in words(browser.get(found["clearances"].exceptions[0].url))
    assert "Alder Energy" in words(browser.get(found["influence"].exceptions[0].url))
    assert counts(desk, date(2026, 4, 1), date(2026, 4, 30))["influence"].count == 0
