"""Keeps one input's questions and a person's answers to them."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from assessor.tables.numbers import read_number
from deals.messages.reader.found import Choice, Question


class Asking:
    def __init__(self, answers: Mapping[str, str]) -> None:
        self._answers = answers
        self.questions: list[Question] = []

    def answer(self, field: str) -> str:
        return self._answers.get(field, "").strip()

    def number(self, field: str) -> Decimal | None:
        """An answer that cannot be read counts as none, so the question stands."""
        try:
            return read_number(self.answer(field)) if self.answer(field) else None
        except ValueError:
            return None

    def ask(self, field: str, text: str, choices: Iterable[Choice] = (), words: str = "") -> None:
        self.questions.append(Question(field=field, text=text, choices=tuple(choices), words=words))


def figure(number: Decimal) -> Decimal:
    """Without the zeros or exponent that a conversion leaves."""
    return Decimal(f"{number.normalize():f}") + 0
