import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assessor.tables.questions import Undecided, Unreadable
from deals.messages.formats import limits
from tests.messages.containers import bloomberg, compound_file, mail, mbox, outlook, read, zipped

NESTED = "".join(f"Content-Type: multipart/mixed; boundary=b{depth}x\n\n--b{depth}x\n" for depth in range(30))
REFUSED = {
    "nested more than 20": NESTED,
    "more than 200 parts": "Content-Type: multipart/mixed; boundary=b\n\n" + "--b\n\nhi\n" * 201,
    "header of an e-mail is longer": f"Content-Type: text/plain{';' * 9000}\n\nhi",
    "encrypted": "Content-Type: application/pkcs7-mime\n\nhi",
    "declares entities": '<!DOCTYPE FileDump [<!ENTITY a "b">]><FileDump>&a;</FileDump>',
    "is nested more": "<FileDump>" + "<a>" * 30,
    "XML is damaged": bloomberg("hi")[:-30],
    "not Bloomberg's": '<?xml version="1.0"?><prices/>',
    "not a day of a Slack": '[{"text": "hi"}]',
    "JSON is nested": '[{"a":' * 5000,
    "zip inside a zip": zipped({"a.zip": zipped({"a": "hi"})}),
    "zip is damaged": zipped({"a": "hi"})[:-10],
    "deal sheet": zipped({"xl/workbook.xml": "<a/>"}),
    "not an Outlook e-mail": compound_file({"Workbook": b"a"}),
    "Outlook file is damaged": outlook()[:700],
    "not a file of messages": b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\xff",
    "longer than 500,000": "a" * 500_001,
    "Line 2": "13/02/2026, 13:58 - Ann: hi\n31/02/2026, 13:58 - Ann: hi",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusal_names_its_cause(cause):
    with pytest.raises(Unreadable, match=cause):
        read(REFUSED[cause])


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("MAX_BYTES", "larger than"),
        ("MAX_UNPACKED_BYTES", "unpacks to"),
        ("MAX_ZIPPED_FILES", "files in it"),
        ("MAX_MESSAGES", "2 messages"),
    ],
)
def test_limits_hold_for_a_zip_as_a_whole(monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(Unreadable, match=cause):
        read(zipped(dict.fromkeys("abc", "hi")))


CHAT = "[13/02/2026, 13:58:07] Ann: jet -12.50\n> more\n[13/02/2026, 13:59:07] Bo: <attached: a.jpg>\n"
FORWARD = "Hi\nRegards\nFrom: Bo <bo@alder.example>\nSent: 3/10/2026 1:40 PM\nSubject: Unl\n\nunl -2.25\n"
SAMPLES = [
    bytes(mail(html="<table><tr><td>jet<td>&#45;12<blockquote><s>1</s></table>", files=[("a.csv", b"1,2")])),
    mbox(mail(), mail(FORWARD, subject="FW: Unl")),
    outlook(attachments=[{0x3707: "a.csv", 0x3701: b"1,2"}]),
    zipped({"_chat.txt": CHAT, "a.jpg": b"1"}),
    CHAT.encode(),
    FORWARD.encode(),
    b"Ann Lee  1:58 PM\njet -12.50\n1:59\nunl\n2026-03-09\n13:58 Bo: ok\n",
    b'[{"user": "U1", "ts": "1773165480.1", "text": "<@U1> jet \\u0041", "files": [{"name": "a"}]}]',
    bloomberg("jet -12.50").encode(),
]
PIECES = st.binary(max_size=4) | st.sampled_from([b"\n", b"\0", b">", b"<", b"99", b"=?x?q?=00?=", b"\\ud800", b"\r"])


@pytest.mark.parametrize("sample", range(len(SAMPLES)))
@settings(max_examples=60, deadline=None, database=None)
@given(changes=st.lists(st.tuples(st.floats(0, 1), PIECES, st.booleans()), min_size=1, max_size=4))
def test_damaged_file_is_refused_or_gives_what_can_be_stored(sample, changes):
    content = bytearray(SAMPLES[sample])
    for where, piece, overwrites in changes:
        start = int(where * len(content))
        content[start : start + len(piece) * overwrites] = piece
    try:
        found = read(bytes(content))
    except (Unreadable, Undecided):
        return
    for each in found:
        texts = each.text, each.sender, each.sender_name, each.subject, each.conversation
        assert b"\0" not in "".join([*texts, *(file.name for file in each.files)]).encode()
        assert all(own in (letter, " ") for own, letter in zip(each.own_words, each.text, strict=True))
        assert each.sent is None or each.sent.utcoffset() is not None
