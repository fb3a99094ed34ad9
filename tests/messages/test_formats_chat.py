import json
from datetime import UTC, date, datetime

import pytest

from assessor.tables.dates import DateOrder
from assessor.tables.files import File
from assessor.tables.questions import Undecided
from tests.messages.containers import bloomberg, read, said, zipped

DEAL = "gc jet done -12.50"
SENT = datetime(2026, 3, 10, 17, 58, tzinfo=UTC)


@pytest.mark.parametrize(
    "start",
    [
        "13:58 Ann Lee: ",
        "[1:58:07 PM] Ann Lee: ",
        "(13:58:07) Ann Lee: ",
        "13:58:07 Ann Lee says: ",
        "[13:58] <Ann Lee> ",
        "Ann Lee (1:58 PM): ",
        "2026-03-10 13:58 Ann Lee: ",
        "Ann Lee  1:58 PM\n",
        "[1:58 PM] Ann Lee\n",
        "Ann Lee, [10.03.2026 13:58]\n",
        "[13:58, 10/03/2026] Ann Lee: ",
        "\u200e[10/03/2026, 13:58:07] ~\u202fAnn Lee: ",
        "[10.3.2026 klo 13.58.07] Ann Lee: ",
        "3/10/26, 1:58\u202fPM - Ann Lee: ",
        "10/3/26 1:58 p. m. - Ann Lee: ",
    ],
)
def test_each_program_gives_the_same_message(start):
    [found] = read(start + DEAL)
    assert (found.sender, found.text, found.sent.replace(second=0)) == ("Ann Lee", DEAL, SENT)
    assert found.key == read(f"13:58 Ann Lee: {DEAL}")[0].key


@pytest.mark.parametrize("line", ["13:58 GC jet: -12.50", "Jet: -12.50", "gc jet done 13:58", "13:58 gc jet -12.50"])
def test_market_is_not_taken_for_a_sender(line):
    assert [(each.sender, each.text, each.key) for each in read(f"{line}\n\n{DEAL}")] == [
        ("", line, ""),
        ("", DEAL, ""),
    ]


def test_line_with_no_prefix_continues_one_that_had_it():
    assert [each.text for each in read("13:58 Ann: gc jet\n-12.50\n13:59 Bo: ok")] == ["gc jet\n-12.50", "ok"]


def test_date_between_messages_is_the_day_of_those_after_it():
    found = read("Monday, March 9, 2026\n13:58 Ann: a\n2026-03-10\n13:58 Ann: a")
    assert [(each.text, each.sent.day) for each in found] == [("a", 9), ("a", 10)]


def test_overlapping_exports_share_keys_and_equal_messages_stay_two():
    lines = [f"13/02/2026, 13:{minute} - Ann: {DEAL}\n" for minute in (57, 58, 58, 59)]
    earlier, later = ([each.key for each in read("".join(part))] for part in (lines[:3], lines[1:]))
    assert earlier[1:] == later[:2]
    assert len({*earlier, *later}) == 4


def test_accents_are_the_same_however_they_are_composed():
    assert read("13:58 Le\u0301e: ole\u0301")[0].key == read("13:58 Lée: olé")[0].key


def test_date_order_is_asked_unless_the_file_or_the_calendar_settles_it():
    line = "02/03/2026, 13:58 - Ann: hi\n"
    with pytest.raises(Undecided, match="02/03/2026"):
        read(line)
    assert read(line, date_order=DateOrder.MONTH_FIRST)[0].sent.month == 2
    assert read(line + "13/03/2026, 13:58 - Ann: hi")[0].sent.month == 3
    assert read(line, day=date(2026, 2, 4))[0].sent.month == 2


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("_chat.txt", "\u200e[13/02/2026, 13:58:07] Ann: \u200e<attached: 0012-PHOTO.jpg>"),
        ("WhatsApp Chat with Ann.txt", "13/02/2026, 13:58 - Ann: 0012-PHOTO.jpg (file attached)"),
    ],
)
def test_whatsapp_zip_brings_its_files(name, line):
    [found] = read(zipped({name: line, "0012-PHOTO.jpg": b"\xff\xd8"}), "WhatsApp Chat - Ann.zip")
    assert (found.files, said(found), found.conversation) == ((File("0012-PHOTO.jpg", b"\xff\xd8"),), "", "Ann")


def test_whatsapps_own_notices_say_nothing():
    found = read("13/02/2026, 13:58 - Ann added +1 555-0142\n13/02/2026, 13:59 - Ann: <Media omitted>")
    assert [said(each) for each in found] == ["", ""]


def test_slack_day_is_the_same_alone_and_in_its_export():
    entries = [
        {"type": "message", "user": "U1", "ts": "1773165480.000000", "text": "<@U1> jet ~-13~ -12.50 &amp; more"},
        {"type": "message", "subtype": "channel_join", "user": "U1", "ts": "1773165490.000100", "text": "joined"},
    ]
    users = json.dumps([{"id": "U1", "name": "ann", "profile": {"real_name": "Ann Lee"}}])
    deal, joined = read(
        zipped({"users.json": users, "channels.json": "[]", "jet/2026-03-10.json": json.dumps(entries)})
    )
    assert (deal.sender, deal.sender_name, deal.conversation, deal.sent) == ("U1", "Ann Lee", "jet", SENT)
    assert (said(deal), said(joined)) == ("@Ann Lee jet -12.50 & more", "")
    assert [each.key for each in read(json.dumps(entries))] == [deal.key, joined.key]


def test_bloomberg_room_is_read_once_however_many_were_in_it():
    found = read(bloomberg(DEAL, DEAL, "*** ALDER (1234) Disclaimer: Prices within 0.25 are not firm."))
    assert [said(each) for each in found] == [DEAL, DEAL, ""]
    assert (found[0].sender, found[0].sender_name) == ("alee@chat.example", "ANN LEE")
    assert found[0].sent == SENT.replace(second=7)
