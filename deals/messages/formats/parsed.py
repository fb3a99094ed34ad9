from dataclasses import dataclass
from datetime import datetime

from assessor.engine.inputs import Channel
from assessor.tables.files import File


@dataclass(frozen=True, slots=True, kw_only=True)
class Parsed:
    """One chat message or e-mail. Its texts hold nothing that PostgreSQL cannot store."""

    key: str  # the same in every export that has this message; blank if nothing tells it from a later, equal one
    channel: Channel
    sender: str = ""  # an address, number or handle, else the name; blank if the file does not say
    sender_name: str = ""
    conversation: str = ""
    subject: str = ""
    text: str  # all of it
    own_words: str  # as long as `text`, with quoted replies, signatures and disclaimers turned into spaces
    sent: datetime | None = None  # with its zone
    files: tuple[File, ...] = ()
