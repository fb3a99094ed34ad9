from datetime import UTC, datetime

import compressed_rtf
import pytest

from assessor.tables.files import File
from deals.messages.formats.html_text import html_text
from tests.messages.containers import mail, mbox, outlook, properties, read, said, zipped

DEAL = "gc jet done -12.50"
EARLIER = "From: Lee, Bo [mailto:bo@alder.example]\nSent: Tuesday, March 10, 2026 1:40 PM\nTo: Ann\nSubject: Unl\n\n"
NOTICE = "This e-mail is confidential and for the intended recipient only. If you got it in\nerror, see section 4.25."


def test_one_mail_is_the_same_in_every_container():
    raw = bytes(mail())
    forms = [
        raw,
        raw.replace(b"\n", b"\r\n"),
        raw.decode().encode("utf-16"),
        mbox(mail()),
        outlook(),
        zipped({"a": raw}),
    ]
    found = [each for form in forms for each in read(form)]
    assert len(found) == len(forms)
    assert {(each.sender, each.sender_name, each.subject, each.text, each.sent) for each in found} == {
        ("ann@broker.example", "Ann Lée", "Jet", DEAL, datetime(2026, 3, 10, 17, 58, 7, tzinfo=UTC))
    }
    assert len({each.key for each in found}) == 1


def test_mails_differ_by_id_or_by_figures():
    assert len(read(mbox(mail(), mail(), mail(id="<2@broker.example>"), mail("gc jet done -12.75")))) == 3


def test_mbox_is_not_split_at_a_sentence_that_starts_with_from():
    [found] = read(mbox(mail("a\n\nFrom noon it was bid\n>From Alder -12.50")))
    assert found.text == "a\n\nFrom noon it was bid\nFrom Alder -12.50"


@pytest.mark.parametrize(
    "rest",
    [
        "\n\nOn Tue, 10 Mar 2026 at 13:40, Bo <bo@alder.example>\nwrote:\n> gc unl -2.25",
        "\n\nOn 10 Mar 2026, Bo wrote:\ngc unl -2.25",
        f"\n\n-----Original Message-----\n{EARLIER}gc unl -2.25",
        f"\n{EARLIER}gc unl -2.25",
        "\n-- \nAnn, desk 4.25",
        "\n\nBest regards,\nAnn Lee\nULSD desk\nT +1 713.555.0142",
        f"\n\n{NOTICE}",
        f"\n{NOTICE}",
    ],
)
def test_replies_signatures_and_disclaimers_are_kept_and_say_nothing(rest):
    [found] = read(bytes(mail(DEAL + rest, subject="RE: Unl")))
    assert (found.text, said(found), len(found.own_words)) == (DEAL + rest, DEAL, len(DEAL + rest))


@pytest.mark.parametrize(
    "text",
    [
        f"> any jet?\n{DEAL}\n> and unl?",
        f"On 10 Mar 2026, Bo wrote:\n> any jet?\n\n{DEAL}",
        f"Thanks\n{DEAL}",
        f"Hello\nRegards\nAnn\nPS {DEAL}",
        f"This message is confidential: {DEAL}",
        f"{NOTICE}\n{DEAL}",
        f"From: Houston\nTo: Linden\n{DEAL}",
    ],
)
def test_price_in_the_senders_own_words_is_never_blanked(text):
    assert DEAL in read(bytes(mail(text)))[0].own_words


@pytest.mark.parametrize(
    "forward",
    [
        f"{EARLIER}gc unl -2.25",
        f"---------- Forwarded message ---------\n{EARLIER}gc unl -2.25",
        "Begin forwarded message:\n\n" + "".join(f"> {line}\n" for line in f"{EARLIER}gc unl -2.25".split("\n")),
    ],
)
def test_forward_is_a_message_from_its_first_sender(forward):
    note, first = read(bytes(mail(f"See below\n\n{forward}", subject="Fwd: Unl")))
    assert (said(note), said(first), first.sender) == ("See below", "gc unl -2.25", "bo@alder.example")
    assert (first.sent, first.conversation) == (datetime(2026, 3, 10, 17, 40, tzinfo=UTC), "Forwarded by Ann Lée")


def test_forward_that_names_nobody_is_the_forwarders():
    [found] = read(bytes(mail(f"Begin forwarded message:\n> {DEAL}", subject="Fwd: Jet")))
    assert (said(found), len(found.own_words)) == (DEAL, len(found.text))


def test_attached_mail_is_the_mail_itself():
    outer = mail("See this", id="<2@desk.example>")
    outer.add_attachment(mail())
    assert read(bytes(outer))[1].key == read(bytes(mail()))[0].key
    inner = properties({0x1000: "gc unl -2.25", 0xC1A: "Bo"}, header=24)
    assert [each.sender for each in read(outlook(attachments=[{0x3701: inner}]))] == ["ann@broker.example", "Bo"]


def test_attachments_are_kept_under_their_bare_names():
    kept = (File("días.csv", b"\xff,1"),)
    assert read(bytes(mail(files=[("../días.csv", b"\xff,1")])))[0].files == kept
    assert read(outlook(attachments=[{0x3707: "días.csv", 0x3701: b"\xff,1"}]))[0].files == kept


def test_pasted_mail_has_its_sender_and_time():
    [found] = read(f"{EARLIER}gc unl -2.25\ngc jet -12")
    assert (found.sender_name, found.text) == ("Lee, Bo", "gc unl -2.25\ngc jet -12")
    assert found.sent == datetime(2026, 3, 10, 17, 40, tzinfo=UTC)


def test_table_is_a_line_for_each_row():
    table = "<table><tr><td><p>gc jet</p></td>\n<td><p>&minus;12.50</p></td><tr><td>gc unl<td>2<sup>1</sup>/2</table>"
    page = f'<style>p {{top: 1.5em}}</style><!-- <b>9</b> --><img alt="a > 1" src="logo.png">{table}'
    [found] = read(bytes(mail("gc jet\n-12.50", html=page)))
    assert found.text == "gc jet | \u221212.50\ngc unl | 2 1/2"


def test_quoted_and_struck_out_html_says_nothing():
    [found] = read(bytes(mail("", html="gc jet <s>-13</s> -12.50<blockquote>gc unl<br>-2.25</blockquote>")))
    assert said(found) == "gc jet -12.50"


def test_less_than_sign_is_text():
    assert html_text("<p>sulphur <15 ppm, bid < offer</p>") == "sulphur <15 ppm, bid < offer"


def test_flowed_lines_are_joined_and_a_wrong_charset_is_put_up_with():
    raw = b"Content-Type: text/plain; charset=us-ascii; format=flowed\n\ngc jet done \n-12.50\xa2\n"
    assert read(raw)[0].text == "gc jet done -12.50¢"


@pytest.mark.parametrize(
    "rtf",
    [
        rb"{\rtf1\ansi gc jet done -12.50\par}",
        rb"{\rtf1\ansi\fromhtml1 {\*\htmltag64 <p>}\htmlrtf {\htmlrtf0 gc jet done -12.50\htmlrtf\par}\htmlrtf0 }",
    ],
)
def test_outlook_mail_with_only_rich_text_is_read(rtf):
    assert read(outlook({0x1000: "", 0x1009: compressed_rtf.compress(rtf)}))[0].text == DEAL
