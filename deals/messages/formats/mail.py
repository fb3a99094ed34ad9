"""An e-mail as messages, whichever container it came in."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from email.errors import HeaderParseError
from email.header import decode_header

from assessor.engine.inputs import Channel
from assessor.tables.files import File
from assessor.tables.questions import Undecided, Unreadable
from deals.messages.formats import limits, own_words, texts
from deals.messages.formats.header_blocks import FORWARD_LINE, Block, address_and_name, block_at
from deals.messages.formats.html_text import html_text
from deals.messages.formats.keys import key_of
from deals.messages.formats.parsed import Parsed
from deals.messages.formats.times import Defaults

_FORWARD = re.compile(r"(?i)(?:\[[^\]]{1,20}\] ?)?(?:fwd?|wg|tr|rv|enc) ?:")
_PREFIXES = re.compile(r"(?i)^(?:(?:re|fwd?|aw|wg|tr|rv|enc) ?: ?)+")
_LINKS = re.compile(r"<(?:https?|mailto|tel):[^<>]*>|\[(?:cid|image):[^\[\]]*\]|https?://\S+")
_NUMBERS = re.compile(r"\d+(?:\.\d+)?")
_PRICES = re.compile(r"(?i)(?<![\d.])\d+\.\d+(?!\d|\.\d| ?(?:%|rvp|psi|#))|(?<=\s[-+$])\d+\b(?![.:/-]\d)")
_DEALT = re.compile(r"(?i)\b(?:done|traded|sold|bought|bid|offer(?:ed)?)\b")
_QUOTE_MARK = re.compile(r"^ {0,8}> ?")
_ENCODED_WORDS = re.compile(r"=\?[^?\s]+\?[bBqQ]\?[^?]*\?=(?:\s+=\?[^?\s]+\?[bBqQ]\?[^?]*\?=)*")


@dataclass(frozen=True, slots=True, kw_only=True)
class Mail:
    message_id: str = ""
    sender: str  # as in a From header
    subject: str
    sent: datetime | None
    text: str
    files: tuple[File, ...] = ()
    attached: tuple["Mail", ...] = ()
    route: str = ""  # its Received headers, which tell apart e-mails that have neither id nor date


def header_text(written: str) -> str:
    if len(written) > limits.MAX_HEADER:
        raise Unreadable(f"A header of an e-mail is longer than {limits.MAX_HEADER:,} characters.")
    return texts.one_line(_ENCODED_WORDS.sub(_decoded, written))


def _decoded(words: re.Match[str]) -> str:
    try:
        parts = decode_header(words[0])
    except (HeaderParseError, ValueError):
        return words[0]
    return "".join(part if isinstance(part, str) else texts.of_part(part, charset) for part, charset in parts)


def better_text(plain: str, markup: str) -> str:
    """The plain version has a table's cells on separate lines, and may only say to look at the other."""
    if markup and ("<table" in markup.lower() or not _NUMBERS.search(plain)):
        shown = html_text(markup)
        if _NUMBERS.search(shown) or not plain.strip():
            return shown
    return plain


def pasted(lines: list[str], block: Block, defaults: Defaults) -> Mail:
    return Mail(
        sender=header_text(block.sender),
        subject=header_text(block.subject),
        sent=defaults.of_mail(header_text(block.date)),
        text="\n".join(lines[block.end :]),
    )


def messages_of(mail: Mail, defaults: Defaults, *, forwarder: str = "", depth: int = 0) -> list[Parsed]:
    """The e-mail, then each that it forwards, under its own sender."""
    limits.require_shallow(depth)
    text = mail.text.strip("\n").rstrip()
    limits.require_short(text)
    address, name = address_and_name(mail.sender)
    lines = text.split("\n")
    start = _forward_start(lines, mail.subject)
    inline = None if start is None else _forwarded(lines[start:], mail, defaults)
    if start is not None and inline is None:  # it does not say whose it is, so it counts as the forwarder's
        rest = "\n".join(_unquoted(lines[start + 1 :], " "))
        words = "\n".join([own_words.of_mail("\n".join(lines[: start + 1])), own_words.of_mail(rest)])[: len(text)]
    else:
        words = own_words.of_mail(text)
    key = _key(mail, address, text)
    if _has_its_own_price(mail.subject, words):
        text, words = f"{mail.subject}\n{text}", f"{mail.subject}\n{words}"
    found = [
        Parsed(
            key=key,
            channel=Channel.EMAIL,
            sender=address,
            sender_name=name,
            conversation=f"Forwarded by {forwarder}" if forwarder else _PREFIXES.sub("", mail.subject),
            subject=mail.subject,
            text=text,
            own_words=words,
            sent=mail.sent,
            files=() if inline else mail.files,
        )
    ]
    for each in (inline, *mail.attached) if inline else mail.attached:
        found += messages_of(each, defaults, forwarder=name or address, depth=depth + 1)
    return found


def _has_its_own_price(subject: str, words: str) -> bool:
    """A deal may be all in the subject. That of a reply or a forward was somebody else's."""
    if _PREFIXES.match(subject) or _FORWARD.match(subject):
        return False
    said = {float(each) for each in _NUMBERS.findall(words)}
    prices = _PRICES.findall(subject) or (_NUMBERS.findall(subject) if _DEALT.search(subject) and not said else [])
    return any(float(each) not in said for each in prices)


def _key(mail: Mail, address: str, text: str) -> str:
    """Containers word one e-mail differently, but agree on its figures. Some programs use an id twice."""
    minute = f"{mail.sent.astimezone(UTC):%Y-%m-%d %H:%M}" if mail.sent else ""
    if message_id := mail.message_id.strip("<> "):
        return key_of("mail", message_id, minute, _NUMBERS.findall(_LINKS.sub("", text)))
    if mail.sent or mail.route:
        when = mail.sent.astimezone(UTC) if mail.sent else mail.route
        return key_of("mail", address, when, mail.subject, text, files=mail.files)
    return ""


def _forward_start(lines: list[str], subject: str) -> int | None:
    start = own_words.history_start(lines)
    marked = next((place for place, line in enumerate(lines[:start]) if FORWARD_LINE.match(line)), None)
    if marked is not None and _FORWARD.match(subject):  # Apple's Mail quotes the whole forward
        return marked
    if start is not None and (_FORWARD.match(subject) or FORWARD_LINE.match(lines[start])):
        return start
    return None


def _unquoted(lines: list[str], filler: str = "") -> list[str]:
    if not next((line for line in lines if line.strip()), "").lstrip().startswith(">"):
        return lines
    return [_QUOTE_MARK.sub(lambda mark: filler * len(mark[0]), line) for line in lines]


def _forwarded(lines: list[str], outer: Mail, defaults: Defaults) -> Mail | None:
    lines = lines if block_at(lines, 0) else _unquoted(lines[1:])
    block = block_at(lines, next((place for place, line in enumerate(lines) if line.strip()), 0))
    if block is None:
        return None
    if outer.sent and outer.sent.utcoffset():  # the forwarder's program wrote the time, by its own clock
        defaults = replace(defaults, zone=outer.sent.tzinfo or defaults.zone)
    try:
        mail = pasted(lines, block, defaults)
    except Undecided:  # a mailbox has nobody to ask
        mail = pasted(lines, replace(block, date=""), defaults)
    return replace(mail, sent=mail.sent or outer.sent, files=outer.files, route=outer.route or outer.message_id)
