"""Open a file as messages. Its content decides how, never its name."""

import codecs
from collections.abc import Iterable, Iterator
from datetime import date, tzinfo
from itertools import islice

from assessor.tables import compound_files
from assessor.tables.dates import DateOrder
from assessor.tables.files import File
from assessor.tables.questions import Unreadable, quoted
from deals.messages.formats import bloomberg, chat_lines, limits, mail, mime, slack, texts, whatsapp, zips
from deals.messages.formats.header_blocks import block_at
from deals.messages.formats.outlook import read_outlook
from deals.messages.formats.parsed import Parsed
from deals.messages.formats.pasted import read_pasted
from deals.messages.formats.times import Defaults


def read_messages(file: File, *, zone: tzinfo, day: date, date_order: DateOrder | None = None) -> list[Parsed]:
    """Every message, once. `zone` and `day` are for times that lack them, and no message is later than `day`.

    Raises `Unreadable`, or `Undecided` about the order of day and month.
    """
    limits.require_size(len(file.content))
    defaults = Defaults(zone, day, date_order)
    read = _of_zip if file.content.startswith(zips.SIGNATURES) else _of_file
    found = list(islice(read(file, defaults), limits.MAX_MESSAGES + 1))
    limits.require_few_messages(len(found))
    once: dict[object, Parsed] = {}
    for place, message in enumerate(found):
        once.setdefault(message.key or place, message)
    return list(once.values())


def _of_file(file: File, defaults: Defaults) -> Iterable[Parsed]:
    if file.content.startswith(compound_files.SIGNATURE):
        return mail.messages_of(read_outlook(file.content, defaults), defaults)
    if (found := _of_mail(file.content, defaults)) is not None:  # before decoding, since each part has its own charset
        return found
    text = texts.of_file(file.content)
    if (found := _of_mail(text.encode(), defaults)) is not None:
        return found
    if bloomberg.is_xml(text):
        return bloomberg.read_dump(text)
    if slack.is_json(text):
        return slack.read_day(text, {})
    lines = _lines(text)
    if whatsapp.is_export(lines):
        return chat_lines.messages_of(whatsapp.read_export(lines, lambda _: None), defaults, whatsapp.title(file.name))
    if block := block_at(lines, next((place for place, line in enumerate(lines) if line.strip()), 0)):
        return mail.messages_of(mail.pasted(lines, block, defaults), defaults)
    return chat_lines.messages_of(read_pasted(lines), defaults)


def _of_mail(content: bytes, defaults: Defaults) -> Iterable[Parsed] | None:
    content = content.removeprefix(codecs.BOM_UTF8).lstrip()
    if mime.is_mbox(content):
        return (each for one in mime.read_mbox(content, defaults) for each in mail.messages_of(one, defaults))
    return mail.messages_of(mime.read_mail(content, defaults), defaults) if mime.is_mail(content) else None


def _lines(text: str) -> list[str]:
    limits.require_few(text.count("\n"), limits.MAX_LINES, "lines")
    lines = text.split("\n")
    limits.require_short(max(lines, key=len))
    return lines


def _of_zip(file: File, defaults: Defaults) -> Iterator[Parsed]:
    archive = zips.Zip(file.content)
    if {"[Content_Types].xml", "xl/workbook.xml", "content.xml"} & set(archive.paths):
        raise Unreadable("This is a workbook or a document, not messages. Upload a workbook as a deal sheet.")
    if days := [found for path in archive.paths if (found := slack.DAY.fullmatch(path))]:
        names: dict[str, str] = {}
        for path in filter(slack.USERS.fullmatch, archive.paths):
            names |= slack.read_names(texts.of_file(archive.open(path).content))
        for found in days:
            yield from _named(found[0], _slack_day(archive.open(found[0]), names, found[1]))
    elif chats := _whatsapp_chats(archive):
        for path, lines in chats.items():
            title = whatsapp.title(file.name) or whatsapp.title(path)
            yield from chat_lines.messages_of(whatsapp.read_export(lines, archive.find), defaults, title)
    else:
        for path in archive.paths:
            yield from _named(path, _zipped(archive.open(path), defaults))


def _whatsapp_chats(archive: zips.Zip) -> dict[str, list[str]]:
    """Any other file of the export is an attachment."""
    written = [path for path in archive.paths if path.lower().endswith(".txt")]
    own = [path for path in written if path.endswith("_chat.txt") or "WhatsApp" in path] or written
    chats = {path: _lines(texts.of_file(archive.open(path).content)) for path in own}
    return chats if all(map(whatsapp.is_export, chats.values())) else {}


def _slack_day(file: File, names: dict[str, str], conversation: str) -> Iterator[Parsed]:
    yield from slack.read_day(texts.of_file(file.content), names, conversation)


def _zipped(file: File, defaults: Defaults) -> Iterator[Parsed]:
    if file.content.startswith(zips.SIGNATURES):
        raise Unreadable("A zip inside a zip is not opened.")
    yield from _of_file(file, defaults)


def _named(path: str, messages: Iterator[Parsed]) -> Iterator[Parsed]:
    try:
        yield from messages
    except Unreadable as error:
        raise Unreadable(f"{quoted(path)} in the zip cannot be read. {error}") from None
