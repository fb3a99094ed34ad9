from datetime import date, timedelta

from django.test import Client

from assessor.audit.models import Payload
from assessor.audit.outbox.models import Message
from assessor.markets.models import Report
from assessor.people.models import User
from publishing.complaints import actions, queries
from publishing.complaints.models import Complaint
from tests.complaints.conftest import SENT, receive
from tests.desk import refused, words


def test_due_dates_step_over_weekends_and_the_markets_holidays(desk, travel):
    desk.add_market("LONDON", calendar="UK")
    Report.objects.update(calendar="UK")
    travel.move_to("2026-04-02T12:00Z")  # the Thursday before Good Friday and Easter Monday

    complaint = receive(market="LONDON")
    assert (complaint.acknowledge_by, complaint.answer_by) == (date(2026, 4, 13), date(2026, 6, 1))
    query = receive(market="LONDON", kind="query")
    assert (query.acknowledge_by, query.answer_by) == (None, date(2026, 4, 8))
    assert receive(market="", date=None).acknowledge_by == date(2026, 4, 9)


def test_weekend_is_a_trading_day_of_an_every_day_market_but_no_business_day(desk, travel):
    travel.move_to("2026-03-06T12:00Z")  # a Friday
    assert receive(kind="query").answer_by == date(2026, 3, 8)
    assert receive().acknowledge_by == date(2026, 3, 13)


def test_time_runs_from_the_day_that_a_letter_came(desk, signed_in):
    letter = {**SENT, "email": "", "contact": "1 Quay Street", "channel": "letter"}
    editor = signed_in("editor")
    assert "Give a day of the past year" in words(editor.post("/complaints/new/", {**letter, "received": "2026-03-04"}))
    page = words(editor.post("/complaints/new/", {**letter, "received": "2026-02-20"}, follow=True))
    assert "overdue" in page
    assert Complaint.objects.get().acknowledge_by == date(2026, 2, 27)


def test_each_deadline_is_overdue_from_the_day_after_it(desk, travel):
    def overdue_on(day):
        travel.move_to(f"{day}T12:00Z")
        return {name for name, _, rows, _ in queries.overdue(desk.compliance) if rows} - {"complaints"}

    complaint, query = receive(), receive(kind="query")
    assert overdue_on("2026-03-05") == set()
    assert overdue_on("2026-03-06") == overdue_on("2026-03-10") == {"replies"}
    actions.reply(query, text="It is the day's range.", by=desk.editor)
    assert overdue_on("2026-03-11") == {"acknowledgements"}
    actions.acknowledge(complaint, by=desk.compliance)
    assert overdue_on("2026-05-02") == set()
    assert overdue_on("2026-05-03") == {"outcomes"}


def test_public_form_takes_five_an_hour_from_one_address(desk, travel):
    def send(address="127.0.0.1", **changes):
        return words(Client(REMOTE_ADDR=address).post("/complain/", {**SENT, **changes}, follow=True))

    assert "No market has the code NOWHERE" in send(market="NOWHERE")
    assert all("Your reference is 2026-" in send() for _ in range(5))
    sixth = send()
    assert "too many from one address" in sixth
    assert SENT["text"] in sixth
    assert desk.api("subscriber").post("/api/v1/complaints/send/", SENT).status_code == 429
    assert "Thank you" in send("127.0.0.2")
    travel.shift(timedelta(minutes=61))
    assert "Thank you" in send()
    assert Complaint.objects.count() == 7


def test_complainant_is_named_neither_on_the_trail_nor_in_mail_to_the_desk(desk):
    User.objects.filter(username="compliance").update(email="officer@example.test")
    complaint = receive()
    [alert] = Message.objects.all()  # and nothing goes to an address that anybody could have typed
    assert alert.address == "officer@example.test"
    actions.acknowledge(complaint, text="Thank you, Hazel.", by=desk.compliance)
    assert "Hazel" not in f"{alert.subject} {alert.body} {list(Payload.objects.values())}"


def test_complaint_needs_a_way_to_reply_and_a_market_for_its_date(desk):
    for wrong in ({"email": ""}, {"market": ""}, {"text": " "}):
        with refused("invalid"):
            receive(**wrong)


def test_editor_sees_queries_and_supervisor_the_complaints_of_their_reports(desk):
    complaint, query, general = receive(), receive(kind="query"), receive(market="", date=None, topic="other")
    seen = {name: set(queries.visible(desk.people[name])) for name in ("editor", "supervisor", "outsider")}
    assert seen == {"editor": {query}, "supervisor": {complaint, query, general}, "outsider": {general}}
