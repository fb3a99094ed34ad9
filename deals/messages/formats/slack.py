"""Slack's export: a folder for each conversation, with a JSON list of messages for each day."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from assessor.engine.inputs import Channel
from assessor.tables.questions import Unreadable
from deals.messages.formats import limits, own_words, texts, times
from deals.messages.formats.keys import key_of
from deals.messages.formats.parsed import Parsed

DAY = re.compile(r"(?:.*/)?([^/]+)/\d{4}-\d\d-\d\d\.json")
USERS = re.compile(r"(?:.*/)?(?:org_)?users\.json")

_START = re.compile(r'\s*(?:\[\s*(?:\{|\]\s*$)|\{\s*")')
_CONTROL = re.compile(r"<([^<>|]*)(?:\|([^<>]*))?>")
_STRUCK_OUT = re.compile(r"(?<!\S)~(?=\S)[^~\n]{1,200}(?<=\S)~(?!\w)")
_NOTICES = re.compile(r"(?:channel|group)_\w+|(?:un)?pinned_item|bot_add|bot_remove|message_deleted|tombstone")
_NOT_SLACK = "This JSON is not a day of a Slack export, which is a list of messages that each have a 'ts'."


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def read_names(text: str) -> dict[str, str]:
    with limits.refusing_damage("The export's list of users is damaged."):
        return {user["id"]: _name(user.get("profile") or {}) or _name(user) for user in _load(text)}


def read_day(text: str, names: Mapping[str, str], conversation: str = "") -> list[Parsed]:
    with limits.refusing_damage(_NOT_SLACK):
        entries = _load(text)
        if not isinstance(entries, list):
            raise Unreadable(_NOT_SLACK)
        limits.require_few_messages(len(entries))
        return [message for entry in entries if (message := _message(entry, names, conversation)).text]


def _load(text: str) -> Any:
    limits.require_few(text.count("{") + text.count("["), limits.MAX_ELEMENTS, "objects")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise Unreadable(f"The JSON is damaged or cut short at line {error.lineno}.") from None
    except RecursionError:
        raise Unreadable("The JSON is nested too deep.") from None


def _name(profile: Mapping[str, Any]) -> str:
    return texts.one_line(profile.get("real_name") or profile.get("display_name") or profile.get("name") or "")


def _message(entry: dict[str, Any], names: Mapping[str, str], conversation: str) -> Parsed:
    is_notice = _NOTICES.fullmatch(entry.get("subtype") or "")
    earlier = entry.get("original") or entry.get("previous_message") or {}
    entry = entry.get("message") or entry
    stamp = earlier.get("ts") or entry["ts"]  # an edit is the message that it changed, with other words
    user = texts.one_line(entry.get("user") or earlier.get("user") or entry.get("bot_id") or "")
    written = entry.get("text") or "\n".join(_block_texts(entry.get("blocks"), 0))
    cards = [each for card in entry.get("attachments") or [] if (each := card.get("text") or card.get("fallback"))]
    if not written and entry.get("bot_id"):
        written, cards = "\n".join(cards), []
    if is_notice:
        written = written or earlier.get("text") or ""
    said = _shown(written, names).strip()
    notes = [f"> {line}" for card in cards for line in _shown(card, names).split("\n")]
    notes += [f"[{texts.file_name(each.get('name') or '')} is not in the export]" for each in entry.get("files") or []]
    text = "\n".join(filter(None, [said, *notes]))
    limits.require_short(text)
    words = "" if is_notice else own_words.blanking(_STRUCK_OUT, own_words.of_chat(said))
    name = _name(entry.get("user_profile") or {}) or names.get(user) or texts.one_line(entry.get("username") or "")
    return Parsed(
        key=key_of("slack", user, stamp, written),
        channel=Channel.CHAT,
        sender=user or name,
        sender_name=name,
        conversation=texts.one_line(conversation),
        text=text,
        own_words=words + own_words.blank(text[len(words) :]),
        sent=times.of_epoch(float(stamp)),
    )


def _block_texts(block: object, depth: int) -> Iterator[str]:
    limits.require_shallow(depth)
    if isinstance(block, dict) and isinstance(block.get("text"), str):
        yield block["text"]
    elif isinstance(block, dict | list):
        for each in block.values() if isinstance(block, dict) else block:
            yield from _block_texts(each, depth + 1)


def _shown(text: str, names: Mapping[str, str]) -> str:
    def label(found: re.Match[str]) -> str:
        target = found[1]
        if target.startswith(("@", "!")):
            return "@" + (found[2] or names.get(target[1:]) or target[1:]).lstrip("@")
        return found[2] or target

    return texts.storable(_CONTROL.sub(label, text).replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"))
