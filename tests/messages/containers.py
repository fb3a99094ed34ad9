"""Invented messages in each container."""

import io
import struct
from datetime import date
from email.message import EmailMessage
from zipfile import ZIP_DEFLATED, ZipFile
from zoneinfo import ZoneInfo

from assessor.tables.files import File
from deals.messages.formats import read_messages

ZONE, DAY = ZoneInfo("America/New_York"), date(2026, 3, 10)
_END, _FREE = 0xFFFFFFFE, 0xFFFFFFFF


def read(content, name="file", **more):
    content = content.encode() if isinstance(content, str) else content
    return read_messages(File(name, content), **{"zone": ZONE, "day": DAY, **more})


def said(message):
    return " ".join(message.own_words.split())


def mail(text="gc jet done -12.50", *, id="<1@broker.example>", subject="Jet", html=None, files=()):
    made = EmailMessage()
    made["From"], made["Subject"] = "Ann Lée <Ann@broker.example>", subject
    made["Date"], made["Message-ID"] = "Tue, 10 Mar 2026 13:58:07 -0400", id
    made.set_content(text)
    if html:
        made.add_alternative(html, subtype="html")
    for name, content in files:
        made.add_attachment(content, "application", "octet-stream", filename=name)
    return made


def mbox(*mails):
    return b"".join(b"From ann@broker.example Tue Mar 10 17:58:07 2026\n" + bytes(each) + b"\n" for each in mails)


def zipped(files):
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def properties(values, header=32):
    """A storage of MS-OXMSG: text and bytes are streams, and times are in the table."""
    storage = {"__properties_version1.0": bytes(header)}
    for tag, value in values.items():
        if isinstance(value, int):
            storage["__properties_version1.0"] += struct.pack("<HHIQ", 0x40, tag, 6, value)
        elif isinstance(value, str):
            storage[f"__substg1.0_{tag:04X}001F"] = value.encode("utf-16-le")
        else:
            storage[f"__substg1.0_{tag:04X}{'000D' if isinstance(value, dict) else '0102'}"] = value
    return storage


def compound_file(root):
    """MS-CFB version 3, for streams under 4096 bytes. A dictionary is a storage."""
    entries, small, small_table = [], bytearray(), []

    def chain(first, count):
        return [*range(first + 1, first + count), _END] if count else []

    def add(name, value, kind):
        place, entry = len(entries), {"name": name, "kind": kind, "right": _FREE, "child": _FREE, "start": 0, "size": 0}
        entries.append(entry)
        if kind == 2:
            entry |= {"start": len(small_table) if value else _END, "size": len(value)}
            small_table.extend(chain(len(small_table), -(-len(value) // 64)))
            small.extend(value + bytes(-len(value) % 64))
            return place
        for each in sorted(value, key=lambda name: (len(name), name.upper()), reverse=True):
            child = add(each, value[each], 1 if isinstance(value[each], dict) else 2)
            entries[child]["right"], entry["child"] = entry["child"], child
        return place

    def numbers(values, count):
        return struct.pack(f"<{count}I", *values, *[_FREE] * (count - len(values)))

    add("Root Entry", root, 5)
    entries[0] |= {"start": 2, "size": len(small)}
    small.extend(bytes(-len(small) % 512))
    directory = b""
    for each in entries:
        name = f"{each['name']}\0".encode("utf-16-le")
        links = _FREE, each["right"], each["child"]
        directory += struct.pack(
            "<64sHBB3I36xIQ", name, len(name), each["kind"], 1, *links, each["start"], each["size"]
        )
    directory += bytes(-len(directory) % 512)
    start = 2 + len(small) // 512
    table = [0xFFFFFFFD, _END, *chain(2, len(small) // 512), *chain(start, len(directory) // 512)]
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9I", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, start, 0, 4096, 1, 1, _END, 0
    )
    return header + numbers([0], 109) + numbers(table, 128) + numbers(small_table, 128) + small + directory


def outlook(values=(), attachments=()):
    """The same e-mail as `mail()`."""
    sent = (1_773_165_487 + 11_644_473_600) * 10_000_000
    same = {0x37: "Jet", 0x1000: "gc jet done -12.50\r\n", 0x1035: "<1@broker.example>", 0x39: sent}
    sender = {0xC1A: "Ann Lée", 0xC1F: "/O=EXCHANGE/CN=ANN", 0x5D01: "ann@broker.example"}
    root = properties(same | sender | dict(values))
    for number, each in enumerate(attachments):
        root[f"__attach_version1.0_#{number:08X}"] = properties(each, header=8)
    return compound_file(root)


def bloomberg(*contents):
    events = "".join(
        "<Message><User><LoginName>ALEE</LoginName><FirstName>ANN</FirstName><LastName>LEE</LastName>"
        "<EmailAddress>ALEE@chat.example</EmailAddress></User><DateTime>03/10/2026 17:58:07</DateTime>"
        f"<DateTimeUTC>1773165487</DateTimeUTC><Content>{each}</Content></Message>"
        for each in contents
    )
    room = f"<Conversation><RoomID>CHAT-1</RoomID><ParticipantEntered/>{events}</Conversation>"
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<FileDump><Version>IBXML 1.3</Version>{room}{room}</FileDump>'
