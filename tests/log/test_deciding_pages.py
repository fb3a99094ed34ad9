from datetime import timedelta

from django.urls import reverse

from deals.log.models import Ruling
from tests.desk import TODAY, form_fields, words


def test_a_supervisor_upholds_an_exclusion_from_the_inputs_page(desk, signed_in):
    row, supervisor = desk.log(), signed_in("supervisor")
    proposal = {"reason": "out-of-market", "note": "Far off"}
    ruling = desk.api("editor").post(f"/api/v1/deals/{row.key}/exclude/", proposal, format="json").json()
    page = reverse("input", args=[row.key])

    typed = form_fields(supervisor.get(page), "Uphold") | {"answer": "yes"}

    assert supervisor.post(reverse("decide", args=[ruling["id"]]), typed).url == page
    assert Ruling.objects.get().decision.upheld


def test_a_supervisor_approves_a_substitute_from_the_days_reference_prices(desk, signed_in):
    desk.settle("250", on=TODAY - timedelta(days=1))
    proposal = {"symbol": "NYMEX-RB.M1", "date": TODAY, "value": "251", "reason": "It did not settle"}
    made = desk.api("editor").post("/api/v1/references/substitutes/", proposal, format="json").json()
    page, supervisor = reverse("references"), signed_in("supervisor")

    typed = form_fields(supervisor.get(page), "Approve") | {"answer": "yes"}

    assert supervisor.post(reverse("decide-substitute", args=[made["id"]]), typed).url == page
    assert "Approved by" in words(supervisor.get(reverse("series", args=["NYMEX-RB.M1"])))


def test_an_inputs_period_is_named_as_the_trade_names_it(desk, signed_in):
    month = {"kind": "month", "roll": {"rule": "day-of-month", "day": 5}}
    desk.add_market("MONTHLY", periods=[month | {"code": "M1"}, month | {"code": "M2", "ahead": 1}])
    row, editor = desk.log(market="MONTHLY", period="M2"), signed_in("editor")

    assert "MONTHLY Apr" in words(editor.get(reverse("deal-log")))
    assert "Period Apr (M2)" in words(editor.get(reverse("input", args=[row.key])))
