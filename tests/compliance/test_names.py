import json
import re
from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.db import IntegrityError, transaction
from django.urls import reverse

from assessor import clock
from assessor.audit import trail
from assessor.audit.names.history import as_recorded
from assessor.audit.names.models import Name
from assessor.markets import methodologies
from assessor.markets.actions import change_report
from assessor.markets.models import Market, Report
from assessor.people.actions import create_person, update_person
from assessor.people.models import Role, User
from deals.log.models import Input
from deals.sources.actions import register_company, rename
from deals.sources.clearances import actions as clearances
from deals.sources.models import Company, Source
from publishing.compliance.packs import actions as packs
from publishing.compliance.packs import container
from tests.audit.tampering import findings, sql, triggers_off
from tests.compliance.packing import checked, make, records, signed_anew, unzipped
from tests.desk import TODAY, words
from tests.subscribers.reading import text_of

TOMORROW = TODAY + timedelta(days=1)


def call(desk, person, name):
    update_person(person, name=name, email=person.email, role=person.role, is_active=True, by=desk.admin)


def rename_in_the_application(desk):
    for person in User.objects.all():
        call(desk, person, f"Zed {person.pk}")
    change = desk.propose_change("USGC-UNL", effective=clock.now().date() + timedelta(days=60), name="Zed market")
    methodologies.decide([change], approved=True, by=desk.supervisor)
    report = Report.objects.get(code="US-REFINED")
    change_report(
        report, name="Zed", calendar=report.calendar, zone=report.zone, deadline=report.deadline, by=desk.admin
    )
    for party in (*Company.objects.all(), *Source.objects.all()):
        rename(party, f"Zed {party.pk}", by=desk.supervisor)


def rename_in_sql(desk):
    for table in ("people_user", "sources_company", "sources_source", "markets_market", "markets_report"):
        sql(f"UPDATE {table} SET name = 'Zed ' || id")
    sql("UPDATE people_user SET username = 'Zed' || id WHERE role <> 'compliance'")


@pytest.mark.parametrize("renaming", [rename_in_the_application, rename_in_sql])
def test_renaming_changes_no_evidence(desk, judged, signed_in, travel, renaming, tmp_path):
    browser, api = signed_in("compliance"), desk.api("compliance")
    pages = [
        reverse("provenance", args=[judged.pk]),
        reverse("version", args=[judged.approval.version_id]),
        reverse("input", args=[Input.objects.get(reference="T-4").pk]),
        reverse("compliance"),
        reverse("trail") + "?action=input",
        reverse("records") + "?kind=inputs&q=alder",
    ]

    def evidence():
        shown = [re.split("</?main", browser.get(address).text)[1] for address in pages]
        # A filter offers the people of today, and the overview tells of the renaming itself.
        shown = [re.sub("<option.*|Changed Zed.*", "", each) for each in shown]
        routes = (f"provenance/{judged.pk}/", "provenance/", "trail/?action=input")
        shown += [api.get(f"/api/v1/{route}").text for route in routes]
        export = browser.get(reverse("trail-export"), {"action": "input"})
        return [*shown, b"".join(export.streaming_content).decode()]

    market = judged.market.name
    travel.shift(timedelta(minutes=1))
    renaming(desk)
    after, files = evidence(), make(desk, symbols=["USGC-UNL.PROMPT"])

    everything = " ".join([*after, *map(text_of, files.values())])
    assert "|".join(re.findall(r".{0,40}\bZed[ \d].{0,40}", everything)) == ""
    page, version, deal, overview, entries, search, provenance, prices, by_api, export = after
    for shown in (page, version, text_of(files["dossier.pdf"])):
        for name in ("Supervisor (supervisor)", "Alder Energy", "Demo Broker", market):
            assert name in " ".join(shown.split())
    assert all("Editor2 (editor2)" in each for each in (page, deal, entries, search))
    assert "Supervisor (supervisor)" in overview
    assert json.loads(provenance)["approval"].items() >= {"by": "supervisor", "by_name": "Supervisor"}.items()
    assert json.loads(prices)["results"][0]["approved_by_name"] == "Supervisor"
    assert json.loads(by_api)["results"][-1]["by_name"] == "Editor"
    assert ",Editor2,editor2," in export
    assert checked(files, tmp_path).faults == []
    assert (findings() == []) == (renaming is rename_in_the_application)


@pytest.mark.parametrize("renaming", [rename_in_the_application, rename_in_sql])
def test_renaming_changes_no_assurance_report(desk, judged, travel, renaming):
    asked = clearances.ask("Alder Energy shut a plant.", ground="public-news", reason="In the press", by=desk.editor)
    clearances.decide(asked, approved=True, by=desk.supervisor)
    packs.ask(first=TODAY, last=TODAY, sample=1, whole=True, by=desk.compliance)
    travel.shift(timedelta(days=200))  # so that a quarterly review is overdue
    renaming(desk)
    report = desk.api("compliance").get("/api/v1/assurance/?from=2026-03-01&to=2026-08-31")
    assert re.findall(r".{0,40}\bZed[ \d].{0,40}", report.text) == []
    assert "by editor and supervisor" in report.text
    assert "quarterly review of" in report.text
    assert report.json()["samples"][0]["assessments"][0]["approved_by"] == "supervisor"


def test_each_record_has_the_name_of_its_own_time(desk, price, travel, signed_in, tmp_path, django_assert_num_queries):
    travel.shift(timedelta(hours=1))
    call(desk, desk.supervisor, "Sue Roy")
    rename(Company.objects.get(name="Alder Energy"), "Aspen Oil", by=desk.supervisor)
    travel.shift(timedelta(hours=23))
    desk.log("82.00", buyer="Aspen Oil")
    [later] = desk.publish()

    page = words(signed_in("compliance").get(reverse("provenance", args=[later.pk])))
    assert "Approved Sue Roy (supervisor)" in page
    assert "approved by Supervisor (supervisor)" in page  # the methodology
    assert "Aspen Oil / Birch Trading" in page
    files = make(desk, last=TOMORROW)
    first, _, second = " ".join(text_of(files["dossier.pdf"]).split()).partition("4 Mar 2026 · version")
    assert ("Alder Energy" in first, "Aspen" in first, "Sue Roy" in first) == (True, False, False)
    assert ("Alder" in second, "Aspen Oil" in second, "Sue Roy (supervisor)" in second) == (False, True, True)
    rows = list(Input.objects.order_by("pk"))
    with django_assert_num_queries(5):  # the names, then markets, sources, companies and people
        assert [row.buyer.name for row in as_recorded(rows)] == ["Alder Energy"] * 3 + ["Aspen Oil"]

    def reword(rows):
        rows[0]["name"] = "Other"

    assert "does not match its seal" in checked(signed_anew(files, "names.name", reword), tmp_path).faults[0]
    kept = {name: it for name, it in files.items() if name not in (container.MANIFEST, container.SIGNATURE)}
    relisted = kept | {"names.json": kept["names.json"].replace(b"Birch", b"Beech")}
    [fault] = checked(unzipped(container.packed(relisted)), tmp_path).faults
    assert fault.startswith("names.json: the name of company")
    assert "Sue Roy" in [each["name"] for each in records(files, "names.name")]
    del kept["records/names.name.json"]  # as release 0.1.0 made them
    assert checked(unzipped(container.packed(kept)), tmp_path).faults == []


def test_verify_says_which_name_was_changed_outside_the_trail(desk):
    person, alder, broker = desk.supervisor, Company.objects.get(name="Alder Energy"), Source.objects.earliest("pk")
    market = Market.objects.get()
    sql("UPDATE people_user SET username = 'other' WHERE id = %s", person.pk)
    sql("UPDATE sources_company SET name = 'Other' WHERE id = %s", alder.pk)
    sql("UPDATE sources_source SET name = 'Other' WHERE id = %s", broker.pk)
    sql("UPDATE markets_market SET name = 'Other'")
    [(stranger,)] = sql("INSERT INTO sources_company (name, key) VALUES ('New', 'new') RETURNING id")
    call(desk, person, "Sue Roy")  # which does not bless the username

    changed = "has had its name changed outside the trail."
    assert set(findings()) == {
        f"Person {person.pk}, Sue Roy (supervisor), has had its username changed outside the trail.",
        f"Company {alder.pk} (see /sources/companies/{alder.pk}/) {changed}",
        f"Source {broker.pk} (see /sources/{broker.pk}/) {changed}",
        f"Market {market.pk}, {market.name} (PRACTICE), {changed}",
        f"Company {stranger} (see /sources/companies/{stranger}/) has no sealed name, so no action made it.",
    }


def test_a_name_cannot_be_given_for_the_past(desk, travel):
    @trail.action
    def backdate():
        at = clock.now() - timedelta(hours=1)
        name = Name.objects.create(kind="user", key=desk.editor.pk, name="Other", handle="editor", at=at)
        User.objects.filter(pk=desk.editor.pk).update(name="Other")
        trail.enter("name.sealed", "Sealed a name", by=None)
        return name

    travel.shift(timedelta(hours=2))
    register_company("Dogwood Oil", by=desk.editor)
    with pytest.raises(IntegrityError, match="cannot be given for the past"), transaction.atomic():
        backdate()
    with triggers_off():
        name = backdate()

    [finding] = findings()
    assert finding.startswith(f"The sealed name of person {desk.editor.pk} (record {name.pk}) is dated before")


def test_the_migration_recovers_earlier_names_from_the_trail(db, travel, monkeypatch, request):
    """The desk is made as release 0.1.0 made it, with no names sealed."""
    began = clock.now()
    with monkeypatch.context() as patch:
        patch.setattr(Name, "store_all", lambda names: names)
        desk = request.getfixturevalue("desk")
        details = {"username": "ann", "name": "Ann Lee", "password": "a long way round"}
        ann = create_person(**details, role=Role.ASSESSOR, by=desk.admin)
        elm = register_company("Elm Oil", by=desk.editor)
        travel.shift(timedelta(days=1))
        call(desk, ann, "Ann Roy")
        rename(elm, "Fir Oil", by=desk.supervisor)
    sql("UPDATE sources_company SET name = 'Gum Oil' WHERE id = %s", elm.pk)
    travel.shift(timedelta(days=1))

    migration = import_module("assessor.audit.names.migrations.0002_existing_names")
    with triggers_off():
        migration.seal_existing(apps, None)

    def history(thing):
        kind, key = thing.bearer
        return [(str(each), (each.at - began).days) for each in Name.objects.filter(kind=kind, key=key)]

    assert history(ann) == [("Ann Lee (ann)", 0), ("Ann Roy (ann)", 1)]
    assert history(elm) == [("Elm Oil", 0), ("Fir Oil", 1), ("Gum Oil", 2)]
    assert findings() == []
