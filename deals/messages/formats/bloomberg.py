"""Instant Bloomberg's compliance export: a FileDump of Conversations, each a run of events."""

import io
import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from assessor.engine.inputs import Channel
from assessor.tables.questions import Unreadable
from deals.messages.formats import limits, own_words, texts, times
from deals.messages.formats.keys import Repeats, key_of
from deals.messages.formats.parsed import Parsed

_START = re.compile(r"\s*<(?:\?xml|!DOCTYPE|!--|FileDump\b|Conversation\b)")
_NOT_CHAT = "This XML is not Bloomberg's chat export, which has a FileDump of Conversations."


def is_xml(text: str) -> bool:
    return bool(_START.match(text))


def read_dump(text: str) -> list[Parsed]:
    limits.require_few(text.count("<") - text.count("</"), limits.MAX_ELEMENTS, "elements")
    try:
        return _read(text.lstrip())
    except DefusedXmlException:
        raise Unreadable("The XML declares entities, which Bloomberg's chat export never does.") from None
    except ParseError as error:
        raise Unreadable(f"The XML is damaged or cut short at line {error.position[0]}.") from None


def _read(text: str) -> list[Parsed]:
    found: list[Parsed] = []
    path: list[str] = []
    room, repeats = "", Repeats()
    for event, element in iterparse(io.StringIO(text), ("start", "end")):
        if event == "start":
            element.tag = element.tag.rpartition("}")[2]
            path.append(element.tag)
            limits.require_shallow(len(path))
            if path[0] not in {"FileDump", "Conversation"} or path == ["FileDump", "Message"]:
                raise Unreadable(_NOT_CHAT)
            continue
        path.pop()
        if element.tag == "Conversation":  # a room comes again for each of the firm's people who was in it
            room, repeats = "", Repeats()
        elif path[-1:] == ["Conversation"]:
            if element.tag == "RoomID":
                room = texts.one_line(element.text or "")
            elif message := _message(element, room, repeats):
                found.append(message)
                limits.require_few_messages(len(found))
            element.clear()
    return found


def _message(event: Element, room: str, repeats: Repeats) -> Parsed | None:
    def fact(name: str) -> str:
        return texts.one_line(event.findtext(f".//{name}") or "")

    text = texts.storable("\n".join("".join(each.itertext()) for each in event.findall("Content"))).strip()
    words = own_words.of_chat(text) if event.tag in {"Message", "Invite"} else ""
    if name := fact("FileName"):
        text = f"{text}\n[{texts.file_name(name)} is not in the export]".lstrip()
    if not text:
        return None
    limits.require_short(text)
    stamp, room = fact("DateTimeUTC"), room or fact("ConversationID")
    sent = times.of_epoch(float(stamp)) if re.fullmatch(r"[0-9]{1,12}", stamp) else None
    sender = (fact("EmailAddress") or fact("CorporateEmailAddress") or fact("LoginName")).lower()
    return Parsed(
        key=repeats.numbered(key_of("bloomberg", room, sender, stamp or fact("DateTime"), text)),
        channel=Channel.CHAT,
        sender=sender,
        sender_name=f"{fact('FirstName')} {fact('LastName')}".strip(),
        conversation=room,
        text=text,
        own_words=words + own_words.blank(text[len(words) :]),
        sent=sent,
    )
