"""What the engine raises."""

from collections.abc import Iterable


class EngineError(Exception):
    """Something the engine cannot do, said in a sentence for people."""


class MethodologyError(EngineError):
    """A methodology that cannot be accepted. Each problem names its key and cause."""

    def __init__(self, problems: Iterable[str]) -> None:
        self.problems = list(problems)
        super().__init__("; ".join(self.problems))
