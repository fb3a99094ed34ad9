"""Tell what a sender says now from quoted replies, signatures and disclaimers.

A price that is blanked wrongly is never proposed, so in doubt the words stay.
"""

import re

from deals.messages.formats import limits
from deals.messages.formats.header_blocks import FORWARD_LINE, block_at

_QUOTED = re.compile(r"\s{0,8}>")
_ORIGINAL = re.compile(r"(?i)\s*-{2,40} ?(?:original|ursprüngliche|mensaje original|message d'origine)\b.{0,20}--\s*$")
_WROTE = re.compile(
    r"(?is)\s*(?:(?:on|le|el|em|il|op|am) (?=.{0,40}\d).{5,250}"
    r"(?:wrote|écrit|escribió|escreveu|scritto|schreef|schrieb)"
    r"(?: .{1,120})?|[^\n]{0,120}@[^\n]{1,80} wrote) ?:\s*$"
)
_SIGN_OFF = re.compile(
    r"(?i)\s*(?:--|(?:(?:with |many |thanks (?:and|&) )?(?:best|kind|kindest|warm|warmest) ?)?"
    r"(?:regards|rgds|wishes)?|(?:many )?thanks(?: (?:and|&) regards)?|thank you|thx|tks|cheers|br|brgds|"
    r"(?:yours )?sincerely|saludos|cordialement|sent from my .{1,30}|get outlook for .{1,60})[,.!]?\s*$"
)
_TELEPHONE = re.compile(r"\+\d{1,3}(?:[-. ]?\(?\d{1,4}\)?){3,6}(?<=\d{3})|\(?\b\d{3}\)?[-. ]\d{3}[-. ]\d{4}\b")
_PRICE = re.compile(
    r"(?i)\d\.\d|(?<![\w-])[-+$\u2212]\.?\d|\d ?(?:k?bbls?|kb|kt|mt|cpg|cts|c|over|under)\b|\d/\d\d|"
    r"\b(?:done|traded|trades|bid|offer|offered|sold|bought|paid|flat|minus|plus|p\.?s)\b"
)
_NOTICE = re.compile(
    r"(?i)(?:^\W{0,8}|^\*\*\* .{1,80}?)(?:(?:legal |e-?mail )?disclaimer|confidentiality not(?:ic)?e|legal notice)"
    r"\W{0,3}(?::|$)"
)
_OPENER = re.compile(
    r"(?i)\b(?:this (?:e-?mail|message|communication|transmission)|the (?:information|contents?) (?:contained|of|in)|"
    r"if you (?:are not|have received|received))\b"
)
_LEGAL = re.compile(
    r"(?i)\b(?:confidential|privileged|intended (?:only|solely|for)|intended recipient|addressee|in error|"
    r"prohibited|unauthori[sz]ed|no liability|not constitute|solicitation|notify the sender|viruses|"
    r"information(?:al)? purposes|investment advice|originated (?:from )?outside|do not click)"
)
_SENTENCE_END = re.compile(r"[.!?]\s+")
_STRUCK_OUT = re.compile(r"\[struck out: [^\[\]]*\]")
_NOT_A_LINE_END = re.compile(r"[^\n]")


def blank(text: str) -> str:
    return _NOT_A_LINE_END.sub(" ", text)


def blanking(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda found: blank(found[0]), text)


def of_mail(text: str) -> str:
    lines = text.split("\n")
    _blank_history(lines)
    _blank_quotes(lines)
    _blank_disclaimers(lines)
    _blank_signature(lines)
    return blanking(_STRUCK_OUT, "\n".join(lines))


def of_chat(text: str) -> str:
    limits.require_short(text)
    lines = text.split("\n")
    _blank_quotes(lines)
    _blank_disclaimers(lines)
    return "\n".join(lines)


def history_start(lines: list[str]) -> int | None:
    """The line at which an earlier e-mail begins, if it runs to the end with no mark on its lines."""
    for place, line in enumerate(lines):
        if not line.strip() or _QUOTED.match(line):
            continue
        if _ORIGINAL.match(line) or FORWARD_LINE.match(line) or block_at(lines, place):
            return place
        if length := _attribution(lines, place):
            following = next((each for each in lines[place + length : place + length + 5] if each.strip()), "")
            if not _QUOTED.match(following):
                return place
    return None


def _attribution(lines: list[str], place: int) -> int:
    """How many lines "On Tuesday, Ann wrote:" takes here."""
    for length in (1, 2):
        words = "\n".join(lines[place : place + length])
        if len(words) < 400 and words.rstrip().endswith(":") and _WROTE.match(words.replace("\nwrote", " wrote")):
            whole_by_itself = length == 2 and _WROTE.match(lines[place + 1]) and lines[place + 1][:3].lower() == "on "
            return 0 if whole_by_itself else length
    return 0


def _blank_history(lines: list[str]) -> None:
    if (start := history_start(lines)) is not None:
        lines[start:] = map(blank, lines[start:])


def _blank_quotes(lines: list[str]) -> None:
    for place in range(len(lines)):
        length = 1 if _QUOTED.match(lines[place]) else _attribution(lines, place)
        lines[place : place + length] = map(blank, lines[place : place + length])


def _looks_like_a_price(line: str) -> bool:
    return bool(_PRICE.search(_TELEPHONE.sub("", line)))


def _blank_signature(lines: list[str]) -> None:
    """After a mere "Regards" a postscript may follow. After the standard's "-- " nothing does."""
    marked = signed = said = False
    for place, line in enumerate(lines):
        if not line.strip():
            continue
        marked = marked or line == "-- "
        signed = signed or (said and len(line) < 100 and bool(_SIGN_OFF.match(line)))
        said = True
        if marked:
            lines[place] = blank(line)
        elif signed and _looks_like_a_price(line) and any(each.isdigit() for each in line):
            signed = False
        elif signed and not _heads_a_price(lines, place):
            lines[place] = blank(line)


def _heads_a_price(lines: list[str], place: int) -> bool:
    """Such as "Gulf Coast:" over a list."""
    return lines[place].rstrip().endswith(":") and any(map(_looks_like_a_price, lines[place + 1 : place + 3]))


def _blank_disclaimers(lines: list[str]) -> None:
    place = 0
    while place < len(lines):
        line = lines[place]
        named = _NOTICE.match(line)
        opening = named or _OPENER.search(line)
        if not opening:
            place += 1
            continue
        end = _notice_end(lines, place)
        start = max((each.end() for each in _SENTENCE_END.finditer(line, 0, opening.start())), default=0)
        if _looks_like_a_price(line[start : opening.start()]):
            start = opening.start()
        words = " ".join([line[start:], *lines[place + 1 : end]])
        phrases = len({each.lower() for each in _LEGAL.findall(words)})
        is_bloombergs = line.startswith("*** ") and ") Disclaimer:" in line
        if phrases >= 2 or (named and (phrases or is_bloombergs or not _looks_like_a_price(words))):
            lines[place:end] = [line[:start] + blank(line[start:]), *map(blank, lines[place + 1 : end])]
        place = end


def _notice_end(lines: list[str], start: int) -> int:
    """With its paragraph, or before a price that follows a finished sentence."""
    for place in range(start + 1, len(lines)):
        line = lines[place]
        goes_on = _LEGAL.search(line) or (line[:1].islower() and lines[place - 1].rstrip()[-1:].isalpha())
        if not line.strip() or (_looks_like_a_price(line) and not (goes_on and len(lines[place - 1]) > 50)):
            return place
    return len(lines)
