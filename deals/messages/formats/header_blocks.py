"""The From, Sent and Subject lines that a mail program writes above a copied, answered or forwarded e-mail."""

import re
from dataclasses import dataclass

FORWARD_LINE = re.compile(r"(?i)[\s>]{0,8}(?:-{2,40} ?forwarded message ?-{2,40}|begin forwarded message:)\s*$")

_LABELS = {
    "from": ("from", "von", "de", "van"),
    "date": ("date", "sent", "gesendet", "datum", "envoyé", "enviado", "enviado el", "fecha", "verzonden"),
    "subject": ("subject", "betreff", "objet", "asunto", "assunto", "onderwerp"),
    "to": ("to", "an", "à", "para", "aan"),
    "other": ("cc", "bcc", "reply-to", "importance", "attachments", "sensitivity"),
}
_FIELDS = {label: field for field, labels in _LABELS.items() for label in labels}
_LINE = re.compile(r"\s{0,8}\*{0,2}([^\W\d][\w -]{0,11}?) ?:\*{0,2}(.*)")
_ADDRESS = re.compile(r"[\w.+'=-]{1,100}@[\w-]{1,63}(?:\.[\w-]{1,63}){0,8}")
_MOST_LINES = 40


@dataclass(frozen=True, slots=True)
class Block:
    sender: str
    date: str
    subject: str
    end: int  # the line after it


def block_at(lines: list[str], start: int) -> Block | None:
    fields: dict[str, str] = {}
    field, end = "", start
    for line in lines[start : start + _MOST_LINES]:
        found = _LINE.match(line)
        labelled = _FIELDS.get(found[1].lower(), "") if found else ""
        if found and labelled and (labelled == "other" or labelled not in fields):
            field = labelled
            fields[field] = found[2].strip()
        elif field and line.strip() and (line[0] in " \t" or (field in {"to", "other"} and "@" in line)):
            fields[field] += f" {line.strip()}"
        else:
            break
        end += 1
    sender, date = fields.get("from", ""), fields.get("date", "")
    # A cargo goes From: one port To: another on a Date, too.
    is_mail = "subject" in fields or _ADDRESS.search(sender[:500]) or re.search(r"\d:\d\d", date)
    if sender and len(fields) > 1 and is_mail:
        return Block(sender, date, fields.get("subject", ""), end)
    return None


def address_and_name(written: str) -> tuple[str, str]:
    """Also of `Lee, Ann [mailto:ann@example.com]`, which the standard's parser takes for two people."""
    written = written[:500]
    found = _ADDRESS.search(written, max(written.rfind("<"), 0)) or _ADDRESS.search(written)
    if not found:
        return written.strip(' "'), written.strip(' "')
    name = re.split(r"[<\[]", written[: found.start()])[0] or written[found.end() :].strip(" <>[]()")
    return found[0].lower(), name.strip(" \"'*")
