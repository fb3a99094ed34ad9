import hashlib
import io
from datetime import UTC, date, datetime, timedelta

import openpyxl
from django.core.management import call_command
from PIL import Image

from assessor.audit import archive
from publishing.notices import actions as notices
from publishing.releases.commentary import actions as commentary
from publishing.subscribers.accounts.agency import set_agency
from publishing.subscribers.models import Issue
from publishing.subscribers.reports import issuing
from publishing.subscribers.reports.content import Daily
from tests.desk import TODAY, form_fields, new_york, refused, words
from tests.postings.making import load, row
from tests.subscribers.reading import body, file_text, issue_all


def sheet(issue, name):
    header, *rows = openpyxl.load_workbook(io.BytesIO(archive.read(issue.xlsx)))[name].iter_rows()
    return [dict(zip((cell.value for cell in header), cells, strict=True)) for cells in rows]


def test_report_has_the_change_and_the_month_to_date_in_every_form(desk, signed_in, week):
    last = issue_all()[-1]

    # (80 + 81 + 83 + 86) / 4 = 82.50, and 1 and 2 March have no price.
    assert "86.00 86.00 86.00 +3.00 *82.50" in file_text(last.pdf)
    assert "86.00 86.00 86.00 +3.00 *82.50" in words(signed_in("subscriber").get(last.url))
    [cells] = sheet(last, "Prices")
    assert [cells[name].value for name in ("mean", "change", "month_to_date", "revision")] == [86, 3, 82.5, 1]
    assert "PRACTICE,2026-03-06,close,1,new," in file_text(last.csv)
    fetched = body(desk.api("subscriber").get(f"/api/v1/issues/{last.pk}/pdf/"))
    assert hashlib.sha256(fetched).hexdigest() == last.pdf.sha256
    call_command("verify", verbosity=0)


def test_past_month_is_shown_and_a_carried_price_is_marked_notional(desk, travel, week):
    travel.move_to(datetime(2026, 4, 1, 12, tzinfo=UTC))
    desk.publish()

    [line] = Daily(week[0].market.report, date(2026, 4, 1)).lines

    assert line.marks == "n"
    assert [each and (str(each.value), each.is_partial) for each in line.averages] == [
        ("86.00", False),
        ("82.50", True),
        None,
    ]


def test_correction_makes_a_new_issue_and_is_told_once_in_the_next_report(desk, travel, week):
    first = issue_all()[0]
    was = archive.read(first.pdf)
    travel.shift(timedelta(minutes=1))
    desk.correct(week[0], "79")

    again = issue_all()[-1]
    assert (again.date, again.number) == (TODAY, 2)
    assert "It replaces the earlier ones" in file_text(again.pdf)
    assert archive.read(first.pdf) == was
    told = []
    for _ in range(2):
        travel.shift(timedelta(days=1))
        desk.publish()
        told.append("PRACTICE 3 Mar 2026 80.00 79.00" in file_text(issue_all()[-1].pdf))
    assert told == [True, False]


def test_unfinished_report_waits_for_its_deadline_or_a_supervisor(desk, travel):
    other = desk.add_market("OTHER")
    desk.log()
    desk.publish()
    issuing.sweep()
    assert not Issue.objects.exists()

    travel.shift(timedelta(days=2))
    assert "Not yet released: 1 market" in file_text(issue_all()[0].pdf)
    with refused("nothing_new"):
        issuing.issue_now(other.market.report, TODAY, by=desk.supervisor)
    with refused("not_supervisor"):
        issuing.issue_now(other.market.report, TODAY, by=desk.editor)


def test_commentary_is_signed_with_the_prices_and_only_the_words_seen(desk, signed_in):
    desk.log()
    desk.submit()
    editor, supervisor, page = signed_in("editor"), signed_in("supervisor"), f"/commentary/PRACTICE/{TODAY}/"
    assert "is in the register" in words(editor.post(page, {"text": "ALDER  energy was buying."}))
    editor.post(page, {"text": "A quiet day."})
    stale = form_fields(supervisor.get("/sign-off/"), "commentary") | {"step": "approve"}
    editor.post(page, {"text": "A busy day."})

    assert "rewritten" in words(supervisor.post("/sign-off/sign/", stale, follow=True))
    assert desk.assessment().status == "submitted"
    assert Daily(desk.day().market.report, TODAY).commentary == ""
    supervisor.post("/sign-off/sign/", form_fields(supervisor.get("/sign-off/"), "commentary") | {"step": "approve"})
    desk.release()
    assert "A busy day." in file_text(issue_all()[0].pdf)


def test_users_text_stays_text_and_a_negative_price_a_number(desk, signed_in):
    hostile, report = '=1+1 <img src="x"/> <b>Łódź & co', desk.day().market.report
    Image.new("RGB", (60, 20), "teal").save(logo := io.BytesIO(), "JPEG")
    set_agency(name="<i>Agency", small_print="<para>", logo=logo.getvalue(), by=desk.admin)
    commentary.decide(commentary.write(report, TODAY, hostile, by=desk.editor), approved=True, by=desk.supervisor)
    notices.decide(
        notices.propose("general", "@SUM(A1)", hostile, reports=[], by=desk.editor), approved=True, by=desk.supervisor
    )
    desk.log("-37.63")
    desk.publish()

    [issue] = issue_all()

    printed = file_text(issue.pdf)
    assert (printed.count(hostile), "<i>Agency" in printed, "<para>" in printed) == (2, True, True)
    cells = [cell for each in sheet(issue, "Commentary and notices") for cell in each.values()]
    assert [(cell.value, cell.data_type) for cell in cells] == [
        (it, "s") for it in ("Commentary", hostile, "@SUM(A1)", hostile)
    ]
    assert sheet(issue, "Prices")[0]["low"].value == -37.63
    assert "<b>Łódź" not in signed_in("subscriber").get(issue.url).text
    with refused("invalid"):
        set_agency(name="Agency", small_print="", logo=b"<svg/>", by=desk.admin)


def test_rack_report_names_the_city_and_shows_the_measures(desk, signed_in, travel):
    desk.switch_on("RACKS-MORNING")
    prices = {"Alder": "240.00", "Birch": "241.00", "Cedar": "245.00"}
    load(desk, *(row(supplier, price, city="Little Rock") for supplier, price in prices.items()))
    travel.move_to(new_york(10, 5))
    desk.publish(day := desk.day("RACK-CONTRACT"))

    issue = issuing.issue_now(day.market.report, TODAY, by=desk.supervisor)

    for told in (file_text(issue.pdf), words(signed_in("subscriber").get(issue.url))):
        assert "Little Rock · ULSD cts/gal 240.00 245.00 242.00" in told
        assert "Count 2nd low Low 2 Low 3" in told
        assert "3 241.00 240.50 242.00" in told
        assert "The months" not in told
