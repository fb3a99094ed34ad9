"""How an action says no. Pages show the sentence; the API adds the code and the status."""

from collections.abc import Mapping


class Refusal(Exception):
    status = 400

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
        self.message = message


class Invalid(Refusal):
    """Something typed or sent is wrong. Each problem is filed under its field."""

    def __init__(self, /, **problems: str) -> None:
        super().__init__("invalid", " ".join(f"{field}: {problem}" for field, problem in problems.items()))
        self.problems: Mapping[str, str] = problems
        self.remedies: Mapping[str, tuple[str, str]] = {}  # by field, the label and address of a page that helps


class Forbidden(Refusal):
    """This person may not do it."""

    status = 403


class Conflict(Refusal):
    """It cannot be done in the present state, or the state is not the one that the person saw."""

    status = 409


def require_text(**fields: str) -> None:
    """Refuse a blank where the record needs words, such as a reason."""
    if blank := {field: "This is needed for the record." for field, text in fields.items() if not text.strip()}:
        raise Invalid(**blank)
