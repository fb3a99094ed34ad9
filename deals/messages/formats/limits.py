"""How much one file of messages may hold."""

from collections.abc import Iterator
from contextlib import contextmanager

from assessor.tables.limits import MEGABYTE
from assessor.tables.questions import Undecided, Unreadable

MAX_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ZIPPED_FILES = 20_000
MAX_MESSAGES = 50_000
MAX_LINES = 500_000  # of a conversation
MAX_CHARACTERS = 500_000  # of one message; PostgreSQL cannot index the words of much more
MAX_MARKUP = 5 * MEGABYTE  # the HTML or RTF of one e-mail
MAX_HEADER = 8_000  # of each header that is read
MAX_PARTS = 200  # of one e-mail
MAX_DEPTH = 20  # of parts in parts, forwards in forwards, or elements in elements
MAX_ELEMENTS = 2_000_000  # of XML, or objects and lists of JSON
MAX_PROPERTIES = 10_000  # of an Outlook file


def require_size(size: int) -> None:
    if size > MAX_BYTES:
        raise Unreadable(f"The file is larger than {MAX_BYTES // MEGABYTE} MB. Export fewer days, or leave media out.")


def require_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise Unreadable(f"The file unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB. Export fewer days.")


def require_few(count: int, most: int, things: str) -> None:
    if count > most:
        raise Unreadable(f"The file has more than {most:,} {things}. Split it.")


def require_few_messages(count: int) -> None:
    require_few(count, MAX_MESSAGES, "messages")


def require_short(text: str) -> None:
    if len(text) > MAX_CHARACTERS:
        raise Unreadable(f"A message is longer than {MAX_CHARACTERS:,} characters.")


def require_markup_size(size: int) -> None:
    if size > MAX_MARKUP:
        raise Unreadable(f"The formatted text of an e-mail is larger than {MAX_MARKUP // MEGABYTE} MB.")


def require_few_parts(count: int) -> None:
    if count > MAX_PARTS:
        raise Unreadable(f"An e-mail has more than {MAX_PARTS} parts and attachments.")


def require_shallow(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise Unreadable(f"The file is nested more than {MAX_DEPTH} deep.")


@contextmanager
def refusing_damage(cause: str) -> Iterator[None]:
    """Each container's library fails in its own ways, and its words may quote a message."""
    try:
        yield
    except (Unreadable, Undecided):
        raise
    except Exception:
        raise Unreadable(cause) from None
