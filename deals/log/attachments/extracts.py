"""The words of an attached text or e-mail. Anything else is only kept."""

from email import message_from_bytes, policy
from email.errors import MessageError

LONGEST = 20_000
HEADERS = ("From", "To", "Date", "Subject")


def extract(content: bytes, name: str) -> str:
    try:
        if name.lower().endswith(".eml"):
            text = _email(content)
        else:
            text = _text(content) if name.lower().endswith((".txt", ".log")) else ""
    except (LookupError, MessageError, RecursionError, ValueError):
        return ""  # the file itself is the evidence, so one that cannot be read is still kept
    return text[:LONGEST].replace("\0", "").encode(errors="replace").decode()


def _text(content: bytes) -> str:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _email(content: bytes) -> str:
    message = message_from_bytes(content, policy=policy.default)
    body = message.get_body(("plain",))
    headers = [f"{name}: {message[name]}" for name in HEADERS if message[name]]
    return "\n".join([*headers, "", body.get_content() if body else ""]).strip()
