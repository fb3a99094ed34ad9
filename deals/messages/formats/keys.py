"""What tells a message from every other. Changing how a key is made brings stored messages in a second time."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable

from assessor.tables.files import File
from deals.messages.formats.texts import one_line


def key_of(*facts: object, files: Iterable[File] = ()) -> str:
    contents = sorted(hashlib.sha256(file.content).hexdigest() for file in files)
    return hashlib.sha256(json.dumps([[one_line(str(fact)) for fact in facts], contents]).encode()).hexdigest()


class Repeats:
    """Numbers the equal messages of one export, so that the second is the second in any other export too."""

    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()

    def numbered(self, key: str) -> str:
        self._seen[key] += 1
        return key_of(key, self._seen[key])
