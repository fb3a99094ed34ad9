"""Chat that is written as lines, with a time and a name before each message."""

import re
from dataclasses import dataclass, field

from assessor.engine.inputs import Channel
from assessor.tables.files import File
from assessor.tables.questions import Unreadable
from deals.messages.formats import limits, own_words, texts
from deals.messages.formats.keys import Repeats, key_of
from deals.messages.formats.parsed import Parsed
from deals.messages.formats.times import Defaults

DATE = r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d))"
HALF = r"(?: ?[AaPp]\.? ?[Mm]\.?)?"
CLOCK = rf"\d\d?[:.]\d\d(?:[:.]\d\d)?{HALF}"

_SHORT_DASHED = re.compile(r"(\d\d?)-(\d\d?)-(\d\d)")


@dataclass(slots=True)
class Said:
    line: int
    date: str = ""
    clock: str = ""
    sender: str = ""
    lines: list[str] = field(default_factory=list)
    words: str | None = None  # its own, where the format knows better than the text alone
    gist: str | None = None  # what every export of it says
    is_notice: bool = False
    files: tuple[File, ...] = ()

    @property
    def text(self) -> str:
        return "\n".join(self.lines).strip()


def messages_of(chat: list[Said], defaults: Defaults, conversation: str = "") -> list[Parsed]:
    limits.require_few_messages(len(chat))
    defaults = defaults.for_dates(_date(said) for said in chat if said.date)
    repeats, found = Repeats(), []
    for said in chat:
        text, sender = said.text, texts.one_line(said.sender)
        if not text:
            continue
        limits.require_short(text)
        try:
            sent = defaults.moment(f"{_date(said)} {_clock(said)}") if said.clock else None
        except ValueError as error:
            raise Unreadable(f"Line {said.line}: {error}") from None
        key = ""
        if sent:  # to the minute, since only some exports have seconds
            gist = text if said.gist is None else said.gist
            key = repeats.numbered(key_of("chat", sender.casefold(), f"{sent:%Y-%m-%d %H:%M}", gist, files=said.files))
        found.append(
            Parsed(
                key=key,
                channel=Channel.CHAT,
                sender=sender,
                sender_name=sender,
                conversation=conversation,
                text=text,
                own_words=own_words.of_chat(text) if said.words is None else said.words,
                sent=sent,
                files=said.files,
            )
        )
    return found


def _date(said: Said) -> str:
    return said.date.replace("-", "/") if _SHORT_DASHED.fullmatch(said.date) else said.date


def _clock(said: Said) -> str:
    return re.sub(r"(?<=\d)\.(?=\d)", ":", said.clock).replace(". ", ".")
