"""E-mail as it travels (RFC 5322 and MIME): an .eml file, or many in an mbox (RFC 4155)."""

import mimetypes
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from email import message_from_bytes
from email.message import Message
from email.utils import collapse_rfc2231_value
from itertools import count, islice
from typing import Any

from assessor.tables.files import File
from assessor.tables.questions import Unreadable
from deals.messages.formats import limits, texts
from deals.messages.formats.html_text import html_text
from deals.messages.formats.mail import Mail, better_text, header_text
from deals.messages.formats.times import Defaults

_HEADERS = re.compile(rb"(?:[!-9;-~]{1,100}:.*\n(?:[ \t].*\n)*+)++")
_IN_TRANSIT = re.compile(rb"(?im)^(?:message-id|mime-version|received|return-path|content-type|delivered-to):")
_ENVELOPE = re.compile(rb"(?m)^From \S{1,300} [^\n]{0,40}\d:\d\d[^\n]{0,30}\d{4}[^\n]{0,30}\n(?=[!-9;-~]{1,100}:)")
_ESCAPED_FROM = re.compile(rb"(?m)^>(>*From )")
_ENCRYPTED = {"multipart/encrypted", "application/pkcs7-mime", "application/x-pkcs7-mime"}
_DAMAGED = "The e-mail is damaged."


def is_mail(content: bytes) -> bool:
    headers = _HEADERS.match(content[:200_000] + b"\n")
    return bool(headers and _IN_TRANSIT.search(headers[0]))


def is_mbox(content: bytes) -> bool:
    return bool(_ENVELOPE.match(content))


def read_mbox(content: bytes, defaults: Defaults) -> Iterator[Mail]:
    """The standard library's reader needs a path, and splits an e-mail at any line that starts with "From "."""
    envelopes = list(islice(_ENVELOPE.finditer(content), limits.MAX_MESSAGES + 1))
    limits.require_few_messages(len(envelopes))
    ends = [*(each.start() for each in envelopes[1:]), len(content)]
    for number, (envelope, end) in enumerate(zip(envelopes, ends, strict=True), 1):
        try:
            yield read_mail(_ESCAPED_FROM.sub(rb"\1", content[envelope.end() : end]), defaults)
        except Unreadable as error:
            raise Unreadable(f"E-mail {number} of the file cannot be read. {error}") from None


def read_mail(content: bytes, defaults: Defaults) -> Mail:
    parts = count()

    class Part(Message):
        """Stops the parser as soon as a limit is passed."""

        depth = 0

        def attach(self, payload: Any) -> None:
            payload.depth = self.depth + 1
            limits.require_shallow(payload.depth)
            limits.require_few_parts(next(parts) + 1)
            super().attach(payload)

        def set_raw(self, name: str, value: str) -> None:
            if name.lower().startswith("content-"):
                header_text(value)
            super().set_raw(name, value)

    with limits.refusing_damage(_DAMAGED):
        return _mail(message_from_bytes(content, Part), defaults)


def header(message: Message, name: str) -> str:
    return header_text(next(_written(message, name), ""))


def _written(message: Message, name: str) -> Iterator[str]:
    for each, value in message.raw_items():
        if each.lower() == name:
            yield texts.of_part(value.encode("utf-8", "surrogateescape"), None)


@dataclass
class _Contents:
    defaults: Defaults
    files: list[File] = field(default_factory=list)
    attached: list[Mail] = field(default_factory=list)

    def text_of(self, part: Message) -> str:
        """Whatever is not text is set aside on the way."""
        kind = part.get_content_type()
        if kind in _ENCRYPTED:
            raise Unreadable("The e-mail is encrypted or wrapped in a signature. Open it, and paste its text.")
        if kind in {"message/rfc822", "message/global"} and part.is_multipart():
            self.attached += [_mail(each, self.defaults) for each in _children(part)]
            return ""
        if kind == "multipart/alternative" and part.is_multipart():
            return self._best_of(_children(part))
        if part.is_multipart():
            return "\n\n".join(filter(None, map(self.text_of, _children(part))))
        if _is_body(part):
            return html_text(_text(part)) if kind == "text/html" else _text(part)
        if content := _content(part):
            self.files.append(File(_name(part), content))
        return ""

    def _best_of(self, versions: list[Message]) -> str:
        shown = {each.get_content_type() == "text/plain": text for each in versions if (text := self.text_of(each))}
        bodies = (part for each in versions for part in each.walk() if part.get_content_type() == "text/html")
        markup = "".join(_text(part) for part in bodies if _is_body(part))
        return better_text(shown[True], markup) if True in shown else shown.get(False, "")


def _mail(message: Message, defaults: Defaults) -> Mail:
    contents = _Contents(defaults)
    text = contents.text_of(message)
    route = list(_written(message, "received"))
    delivered = texts.one_line(route[0].rpartition(";")[2]) if route else ""
    return Mail(
        message_id=header(message, "message-id"),
        sender=header(message, "from") or header(message, "sender"),
        subject=header(message, "subject"),
        sent=defaults.of_mail(header(message, "date")) or defaults.of_mail(delivered),
        text=text,
        files=tuple(contents.files),
        attached=tuple(contents.attached),
        route=" ".join(route),
    )


def _children(part: Message) -> list[Message]:
    return [each for each in part.get_payload() if isinstance(each, Message)]


def _is_body(part: Message) -> bool:
    """A multipart whose boundary never comes is text too."""
    is_text = part.get_content_type() in {"text/plain", "text/html"} or part.get_content_maintype() == "multipart"
    return is_text and part.get_content_disposition() != "attachment" and not part.get_filename()


def _content(part: Message) -> bytes:
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def _text(part: Message) -> str:
    text = texts.of_part(_content(part), part.get_content_charset())
    if str(part.get_param("format", "")).lower() != "flowed":
        return text
    return _unflowed(text, drops_space=str(part.get_param("delsp", "")).lower() == "yes")


def _unflowed(text: str, *, drops_space: bool) -> str:
    """RFC 3676: a line that ends in a space goes on in the next, at the same depth of quoting."""
    pieces: list[str] = []
    open_depth = None
    for line in text.split("\n"):
        depth = len(line) - len(line.lstrip(">"))
        words = line[depth:].removeprefix(" ")
        if open_depth != depth or words == "-- ":
            pieces.append("\n" + ">" * depth + " " * bool(depth))
        open_depth = depth if words.endswith(" ") and words != "-- " else None
        pieces.append(words[:-1] if drops_space and open_depth is not None else words)
    return "".join(pieces)[1:]


def _name(part: Message) -> str:
    named = Message()  # the parser turns a header with raw UTF-8 in it into question marks
    for name in ("content-disposition", "content-type"):
        named[name] = next(_written(part, name), "")
    written = collapse_rfc2231_value(named.get_filename(""))
    return texts.file_name(
        header_text(written), f"attachment{mimetypes.guess_extension(part.get_content_type()) or ''}"
    )
