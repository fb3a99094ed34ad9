"""No typed text leaves the desk with a name in it, unless a second person has cleared it."""

import html
import re
from datetime import date, time, timedelta
from pathlib import Path
from urllib.parse import unquote

from django.apps import apps
from django.core.management import call_command
from django.db import models

from assessor.audit.outbox.models import Message
from assessor.markets import actions as markets
from assessor.markets import methodologies
from deals.sources import actions as register
from deals.sources.clearances import actions as clearances
from deals.sources.clearances.models import Clearance
from deals.sources.confidence import require_nameless
from deals.sources.models import Alias, Company
from publishing.complaints import actions as complaints
from publishing.notices import actions as notices
from publishing.releases.commentary import actions as commentary
from publishing.reviews import consultations
from publishing.subscribers.accounts.agency import set_agency
from tests.complaints.conftest import receive
from tests.desk import TODAY, refused, words

LEAK = "Alder bought two cargoes from Birch."
MAY = date(2026, 5, 1)


def test_every_column_of_text_in_an_outward_app_is_classed():
    lines = (line.split() for line in Path(__file__).with_name("outgoing.txt").read_text().splitlines())
    rows = [line for line in lines if line and line[0] != "#"]
    outward = {model.partition(".")[0] for model, *_ in rows}
    columns = {
        (model._meta.label, field.name)
        for model in apps.get_models()
        for field in model._meta.concrete_fields
        if model._meta.app_label in outward and field.editable and not field.choices
        if isinstance(field, models.CharField | models.TextField | models.JSONField)
    }
    assert columns == {(model, name) for model, _, *names in rows for name in names}
    assert {kind for _, kind, *_ in rows} == {"checked", "made", "theirs", "stays"}


def test_every_door_refuses_a_short_name(desk):
    editor, supervisor, report = desk.editor, desk.supervisor, desk.day().market.report
    version = desk.propose_change(effective=MAY, material=True, specification="Other")
    with refused("invalid"):
        consultations.begin(version, text=LEAK, by=supervisor)
    consultation = consultations.begin(version, text="Please comment.", by=supervisor)
    plain, naming = (consultations.comment(consultation, name="A trader", text=it, by=None) for it in ("No.", LEAK))
    details = {"name": LEAK, "calendar": "EVERY-DAY", "zone": "UTC", "deadline": time(18), "by": desk.admin}
    proposal = {"report": report, "effective": MAY, "reason": "A change", "by": editor}
    doors = (
        lambda: commentary.write(report, TODAY, LEAK, by=editor),
        lambda: notices.propose("general", LEAK, "Text", reports=[], by=editor),
        lambda: consultations.reply(plain, text=LEAK, by=editor),
        lambda: consultations.reply(plain, text=LEAK, withheld=True, by=editor),
        lambda: consultations.reply(naming, text="Noted.", by=editor),
        lambda: consultations.decide(consultation, adopted=False, reasons=LEAK, by=supervisor),
        lambda: desk.propose_change(effective=MAY, specification=LEAK),
        lambda: desk.propose_change(effective=MAY, constants=[{"name": "duty", "value": "1", "source": LEAK}]),
        lambda: methodologies.propose(version.rules, **proposal | {"reason": LEAK}),
        lambda: methodologies.propose(version.rules, **proposal, section=LEAK),
        lambda: markets.create_report(code="NEW", **details),
        lambda: markets.change_report(report, **details),
        lambda: set_agency(name="An agency", small_print=LEAK, by=desk.admin),
    )
    for door in doors:
        with refused("invalid") as caught:
            door()
        assert "in the register" in caught.value.message
    consultations.reply(naming, text="Noted.", withheld=True, by=editor)


def test_a_letter_may_name_its_own_reader_and_nobody_else(desk):
    register.register_company("Alder Marine", by=desk.editor)
    desk.log()
    desk.publish()
    complaint = receive(name="Jo Cedar", organisation="ALDER ENERGY Ltd")
    with refused("invalid"):
        complaints.acknowledge(complaint, text="We will ask Demo Broker.", by=desk.compliance)
    complaints.acknowledge(complaint, by=desk.compliance)
    complaints.assign(complaint, investigator=desk.supervisor2, by=desk.compliance)
    complaints.note(complaint, text=LEAK, by=desk.supervisor2)
    for text in (LEAK, "Alder Marine confirmed it.", "Cedar confirmed it."):
        with refused("invalid"):
            complaints.decide(complaint, outcome="rejected", text=text, by=desk.supervisor2)

    own = "Jo Cedar reported Alder's deal, and Alder Energy confirmed it."
    complaints.decide(complaint, outcome="rejected", text=own, by=desk.supervisor2)

    _, outcome = Message.objects.filter(address="hazel@example.test").order_by("pk")
    assert own in outcome.body


def test_aliases_and_former_names_count_even_once_forgotten_or_newly_registered(desk):
    written = commentary.write(desk.day().market.report, TODAY, "Juniper was buying.", by=desk.editor)
    birch = Company.objects.get(name="Birch Trading")
    register.remember_alias(birch, "BTX", by=desk.editor)
    register.rename(birch, "Juniper Oil", by=desk.supervisor)
    for alias in Alias.objects.all():
        register.forget_alias(alias, by=desk.editor)

    for text in ("btx sold.", "Birch sold."):
        with refused("invalid"):
            require_nameless(text=text)
    with refused("invalid"):
        commentary.decide(written, approved=True, by=desk.supervisor)


def test_a_second_person_clears_one_sentence_for_thirty_days(desk, signed_in, travel):
    news, author, page = "Birch shut a unit.", signed_in("supervisor"), f"/commentary/PRACTICE/{TODAY}/"
    refusal = author.post(page, {"text": f"Prices rose. {news}"}).text
    address, _, text = html.unescape(re.search(r'href="(/clearances/new/#[^"]*)"', refusal)[1]).partition("#text=")
    assert unquote(text) == news
    author.post(address, {"text": news, "ground": "public-news", "reason": "Its press release"})
    asked = Clearance.objects.get()
    assert "Withdraw" in words(author.get("/clearances/"))
    with refused("four_eyes"):
        clearances.decide(asked, approved=True, by=desk.supervisor)
    with refused("invalid"):
        require_nameless(text=news)

    assert news in words(signed_in("compliance").get("/queue/"))
    answer = desk.api("compliance").post(f"/api/v1/clearances/{asked.pk}/decide/", {"approved": True}).json()

    assert (answer["state"], answer["decided_by"], answer["names"]) == ("approved", "compliance", ["Birch"])
    assert author.post(page, {"text": f"Prices fell. {news}"}).status_code == 302
    with refused("invalid"):
        require_nameless(text=f"{news} Birch then bought a cargo.")
    call_command("verify", verbosity=0)
    travel.shift(timedelta(days=30, seconds=1))
    with refused("invalid"):
        require_nameless(text=news)
