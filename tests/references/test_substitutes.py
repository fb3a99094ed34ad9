from decimal import Decimal

import pytest
from django.urls import reverse

from assessor.refusals import Conflict, Forbidden
from deals.references import substitutes
from deals.references.queries import substitutes_waiting
from tests.audit.tampering import findings
from tests.desk import TODAY

RB = "NYMEX-RB.M1"


def propose(desk, by=None):
    return substitutes.propose(RB, TODAY, Decimal("224.00"), reason="The exchange halted", by=by or desk.editor)


def test_a_substitute_counts_once_approved_and_prices_on_it_say_so(desk, gulf, signed_in):
    typed = {"date": TODAY, "value": "224.00", "reason": "The exchange halted"}
    signed_in("editor").post(reverse("propose-substitute", args=[RB]), typed)
    assert not desk.proposal(gulf).working.has_price
    supervisor = signed_in("supervisor")
    [waiting] = supervisor.get(reverse("references")).context["waiting"]

    supervisor.post(reverse("decide-substitute", args=[waiting.pk]), {"answer": "yes"})
    desk.publish(gulf)

    [price] = desk.api("subscriber").get("/api/v1/prices/?symbol=USGC-UNL.PROMPT").json()["results"]
    assert (price["low"], price["high"], price["substitute"]) == ("221.00", "223.00", True)
    assert "rests on a substitute settlement" in price["statement"]
    assert "halted" not in price["statement"]
    assert findings() == []


def test_a_substitute_needs_another_supervisor_of_a_report_that_reads_it(desk, gulf):
    substitute = propose(desk, desk.supervisor)

    for name in ("supervisor", "editor", "outsider", "compliance"):
        with pytest.raises(Forbidden):
            substitutes.decide(substitute, approved=True, by=desk.people[name])
    substitutes.decide(substitute, approved=True, by=desk.supervisor2)
    desk.submit(gulf)

    with pytest.raises(Forbidden, match="had a hand"):
        desk.approve(gulf, by=desk.supervisor)


def test_a_rejection_takes_a_note_and_is_final(desk):
    sent = {"symbol": RB, "date": TODAY, "value": "224.00", "reason": "The exchange halted"}
    proposed = desk.api("editor").post("/api/v1/references/substitutes/", sent).json()
    api, address = desk.api("supervisor"), f"/api/v1/references/substitutes/{proposed['id']}/decide/"

    assert proposed["decision"] is None
    assert list(api.post(address, {"approved": False}).json()["fields"]) == ["note"]
    assert api.post(address, {"approved": False, "note": "It will settle"}).json()["decision"]["by"] == "supervisor"
    assert api.post(address, {"approved": True}).json()["code"] == "already_decided"
    assert api.get("/api/v1/references/").json()["results"] == []


def test_a_real_settlement_overtakes_a_waiting_substitute(desk):
    substitute = propose(desk)
    desk.settle("225.00")

    assert not substitutes_waiting(desk.supervisor)
    with pytest.raises(Conflict, match="needs no substitute"):
        substitutes.decide(substitute, approved=True, by=desk.supervisor)


def test_a_real_settlement_supersedes_an_approved_substitute_even_at_the_same_value(desk, gulf):
    substitutes.decide(propose(desk), approved=True, by=desk.supervisor)
    desk.submit(gulf)

    desk.settle("224.00")

    assert not desk.proposal(gulf).working.outcome.results[0].substitute
    with pytest.raises(Conflict, match="has changed"):
        desk.approve(gulf)
