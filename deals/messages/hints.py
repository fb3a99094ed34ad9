"""Signs that a message in which the reader finds nothing may still report a price."""

import re

from assessor.tables.files import File

SHEETS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
DOCUMENTS = (".pdf", ".doc", ".docx", ".rtf", ".odt", ".txt", ".tif", ".tiff")
PICTURES = (".jpg", ".jpeg", ".png", ".heic", ".webp")

_BARE = re.compile(
    r"(?im)^\W{0,5}(?:\d{1,6}\.\d{1,5}|(?:just |that'?s |now )?(?:done|traded|lifted|sold|same again))\W{0,5}$"
)
_SIZE = re.compile(r"(?i)\d ?(?:kb|kt|mt|k? ?bbls?)\b")
_DEALT = re.compile(r"(?i)\b(?:another|more|again|same|done|traded|trades|sold|bought|lifted|hit)\b")


def is_sheet(file: File) -> bool:
    return file.name.lower().endswith(SHEETS)


def may_hold_a_price(words: str, files: tuple[File, ...]) -> bool:
    """An answer such as "78.25" or "another 25kb there", or a file. A picture among words is most often a logo."""
    kinds = SHEETS + DOCUMENTS + (() if words.strip() else PICTURES)
    return (
        any(file.name.lower().endswith(kinds) for file in files)
        or bool(_BARE.search(words))
        or any(_SIZE.search(line) and _DEALT.search(line) for line in words.split("\n"))
    )
