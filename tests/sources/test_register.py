from datetime import timedelta

import pytest

from assessor.refusals import Invalid
from deals.sources import actions
from deals.sources.models import Affiliation, Alias, Company, Source
from deals.sources.register import find
from publishing.assessments.queries import exclusion_log


def excluded(desk):
    """The rules by which today's submitted assessment leaves inputs out."""
    desk.submit()
    return sorted(exclusion_log(desk.editor).values_list("rule", flat=True))


def test_an_alias_names_its_party_wherever_a_name_is_read(desk):
    alder, broker = find(Company, "Alder Energy"), find(Source, "Demo Broker")
    for party, alias in ((alder, "AE Ltd"), (alder, "ae ltd"), (alder, "ALDER ENERGY"), (broker, "DB")):
        actions.remember_alias(party, alias, by=desk.editor)
    row = desk.log(buyer=" ae  LTD", source="db")
    assert (row.buyer, row.source, Alias.objects.count()) == (alder, broker, 2)
    assert find(Company, "DB") is None
    assert [each["name"] for each in desk.api("editor").get("/api/v1/companies/?q=ltd").json()["results"]] == [
        "Alder Energy"
    ]


def test_one_name_never_means_two_companies(desk):
    alder, birch = find(Company, "Alder Energy"), find(Company, "Birch Trading")
    actions.remember_alias(alder, "AE", by=desk.editor)
    with pytest.raises(Invalid, match="already means Alder Energy"):
        actions.remember_alias(birch, "ae", by=desk.editor)
    with pytest.raises(Invalid, match="already means Alder Energy"):
        actions.register_company("AE", by=desk.editor)
    with pytest.raises(Invalid, match="Alder Energy is already registered"):
        actions.remember_alias(birch, "alder energy", by=desk.editor)
    with pytest.raises(Invalid, match="already means Alder Energy"):
        actions.rename(birch, "AE", by=desk.supervisor)


def test_a_renamed_company_answers_to_its_old_name_until_that_is_forgotten(desk, signed_in):
    alder = find(Company, "Alder Energy")
    signed_in("supervisor").post(f"/sources/companies/{alder.pk}/rename/", {"name": "Alder Oil"})
    assert find(Company, "Alder Energy").name == "Alder Oil"
    signed_in("editor").post(f"/sources/aliases/{Alias.objects.get().pk}/forget/")
    assert find(Company, "Alder Energy") is None


@pytest.mark.parametrize(
    ("dates", "rules"),
    [({"start": "2026-03-03"}, ["affiliate"]), ({"end": "2026-03-03"}, ["affiliate"]), ({"end": "2026-03-02"}, [])],
)
def test_an_affiliation_excludes_deals_only_on_its_dates(desk, signed_in, dates, rules):
    desk.log(), desk.log("80.10", seller="Cedar Refining")
    page = f"/sources/companies/{find(Company, 'Alder Energy').pk}/"
    assert signed_in("supervisor").post(page, {"step": "affiliate", "parent": "birch trading", **dates}).url == page
    assert excluded(desk) == rules


def test_affiliations_are_kept_by_supervisors_and_do_not_overlap(desk):
    api, route = desk.api("supervisor"), f"/api/v1/companies/{find(Company, 'Alder Energy').pk}/affiliations/"
    body = {"parent": "Birch Trading", "start": "2026-01-01"}
    assert desk.api("editor").post(route, body).status_code == 403
    link = api.post(route, body).json()["id"]
    assert api.post(f"/api/v1/affiliations/{link}/end/", {"end": "2026-01-31"}).json()["end"] == "2026-01-31"
    assert [api.post(route, body | {"start": day}).status_code for day in ("2026-01-31", "2026-02-01")] == [400, 201]
    assert api.post(f"/api/v1/affiliations/{link}/strike/", {"reason": "Wrong company"}).status_code == 204
    assert Affiliation.objects.count() == 1


def test_a_supervisor_bars_a_source_with_a_reason_and_its_inputs_drop_out(desk, signed_in):
    desk.log(), desk.log("80.10", source="Second Broker")
    page, bar = f"/sources/{find(Source, 'Second Broker').pk}/", {"step": "vet", "vetting": "barred"}
    assert "for the supervisor role" in signed_in("editor").post(page, bar | {"reason": "No"}).text
    assert "required" in signed_in("supervisor").post(page, bar).text
    assert "Made deals up" in signed_in("supervisor").post(page, bar | {"reason": "Made deals up"}, follow=True).text
    assert excluded(desk) == ["source"]


def test_a_new_source_waits_for_vetting_at_the_head_of_the_list(desk, signed_in):
    form = {"name": "Zed", "role": "trader", "company": "Alder Enrgy"}
    assert "Did you mean Alder Energy?" in signed_in("editor").post("/sources/new/", form).text
    signed_in("editor").post("/sources/new/", form | {"company": "alder energy"})
    first = desk.api("compliance").get("/api/v1/sources/").json()["results"][0]
    assert (first["name"], first["company"], first["vetting"]) == ("Zed", "Alder Energy", "unvetted")


def test_an_editor_promises_confidentiality_and_only_a_supervisor_lifts_it(desk):
    route = f"/api/v1/sources/{find(Source, 'Demo Broker').pk}/"
    editor = desk.api("editor")
    assert editor.patch(route, {"confidential": True}).json()["confidential"] is True
    for change in ({"confidential": False}, {"name": "Somebody Else"}, {"role": "trader"}):
        assert editor.patch(route, change).status_code == 403
    assert desk.api("supervisor").patch(route, {"confidential": False}).json()["confidential"] is False


def test_the_statement_withholds_what_a_confidential_source_had_already_reported(desk, travel):
    desk.log("80.00", "7000")
    desk.api("editor").patch(f"/api/v1/sources/{find(Source, 'Demo Broker').pk}/", {"confidential": True})
    travel.shift(timedelta(minutes=1))
    statement = desk.publish()[0].statement
    assert "withheld to protect a confidential report" in statement
    assert "7,000" not in statement


def test_the_register_is_for_the_desk_alone(desk, signed_in):
    source, company = find(Source, "Demo Broker").pk, find(Company, "Alder Energy").pk
    pages = ["", f"{source}/", f"{source}/record/", "records/", "companies/", f"companies/{company}/"]
    routes = ["sources/", f"sources/{source}/", "source-records/", "companies/", "canvass/?report=PRACTICE"]
    for name, status in (("editor", 200), ("compliance", 200), ("admin", 403), ("subscriber", 403)):
        client, api = signed_in(name), desk.api(name)
        assert {client.get(f"/sources/{page}").status_code for page in pages} == {status}
        assert {api.get(f"/api/v1/{route}").status_code for route in routes} == {status}
