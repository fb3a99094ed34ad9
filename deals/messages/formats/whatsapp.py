"""WhatsApp's export. iOS writes `[10/03/2026, 13:58:07] Ann: text`, and Android `10/03/2026, 13:58 - Ann: text`."""

import re
from collections.abc import Callable

from assessor.tables.files import File
from deals.messages.formats import own_words, texts
from deals.messages.formats.chat_lines import CLOCK, DATE, Said

_START = re.compile(rf"\[({DATE}),? (?:klo )?({CLOCK})\] |({DATE}),? (?:klo )?({CLOCK}) [-\u2013] ")
_SENDER = re.compile(r"([^:]{1,100}):(?: |$)")
_ATTACHED = re.compile(
    r"(?m)(?:^[^<\n]{1,200} • [^<\n]{0,30})?<[^\W\d][^:<>\n]{2,20}: ([^<>\n]{1,200}\.\w{2,5})>|"
    r"^(.{1,200}\.\w{2,5}) \([^\W\d][^\d()\n]{4,30}\)$"
)
_NOTES = re.compile(
    r"(?im)<Media omitted>|<This message was edited>|^(?:This message was deleted|You deleted this message)\.?$|"
    r"\b(?:image|video|audio|sticker|GIF|Contact card) omitted$|^.{0,250}\bdocument omitted$"
)
_TITLE = re.compile(r"WhatsApp Chat (?:with|-) (.+?)(?: \(\d+\))?\.(?:txt|zip)")


def is_export(lines: list[str]) -> bool:
    """Other programs start a line as iOS does, and are read the same way."""
    first = next((line for line in lines if line.strip()), "")
    return bool(_START.match(_plain(first)))


def title(file_name: str) -> str:
    found = _TITLE.fullmatch(texts.file_name(file_name))
    return found[1] if found else ""


def read_export(lines: list[str], find: Callable[[str], File | None]) -> list[Said]:
    """`find` gives a file of the export by its name."""
    found: list[Said] = []
    for number, line in enumerate(lines, 1):
        if start := _START.match(plain := _plain(line)):
            sender = _SENDER.match(plain, start.end())
            said = Said(number, start[1] or start[3], start[2] or start[4], sender[1].lstrip("~ ") if sender else "")
            said.lines.append(plain[(sender or start).end() :])
            # iOS marks the program's own words, and Android gives them no sender.
            said.is_notice = (": \u200e" in line and not re.search(r"\d", said.lines[0])) or bool(
                start[3] and not sender
            )
            found.append(said)
        elif found:
            found[-1].lines.append(texts.unmarked(line))
    for said in found:
        text = said.text
        words = own_words.blanking(_NOTES, own_words.blanking(_ATTACHED, own_words.of_chat(text)))
        said.words = own_words.blank(text) if said.is_notice and len(said.lines) == 1 else words
        said.files = tuple(file for each in _ATTACHED.finditer(text) if (file := find(each[1] or each[2])))
        said.gist = _NOTES.sub("", _ATTACHED.sub("", text))
    return found


def _plain(line: str) -> str:
    return texts.unmarked(line).replace("\u202f", " ").replace("\u00a0", " ")
