"""What one person did alone that shaped a version, beside entering its inputs, adjusting it and submitting it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from django.db import models

from assessor.engine.wording import listed

MOST_NAMED = 4


class Deed(models.TextChoices):
    """The values are signed, so they never change."""

    APPROVED_SOURCE = "approved-source", "approved the source of {}"
    BARRED_SOURCE = "barred-source", "barred the source of {}"
    CONFIDENTIALITY = "confidentiality", "changed the confidentiality of the source of {}"
    AFFILIATED = "affiliated", "recorded an affiliation between the parties to {}"
    REDATED = "redated", "changed the end of an affiliation between the parties to {}"
    STRUCK_OUT = "struck-out", "struck out an affiliation between the parties to {}"
    ADMITTED = "admitted", "admitted {} without a proposal"
    CLOSED_EARLY = "closed-early", "closed the window early, which changed how the inputs count"
    CALENDAR = "calendar", "changed {}"
    SCHEDULE = "schedule", "changed the {} schedule"
    TOOK_BACK = "took-back", "took back {}"
    RESTORED = "restored", "undid another person's adjustment of {}"
    UNPRICED = "unpriced", "had a hand in {}, which it would read and which has no price"


@dataclass(frozen=True, order=True, kw_only=True)
class Hand:
    """It is part of what is signed, so it names no source or party."""

    at: datetime
    by: int
    deed: Deed
    inputs: tuple[int, ...] = ()  # by key
    about: str = ""  # for a deed that is not about inputs

    @classmethod
    def from_json(cls, signed: dict[str, Any]) -> Self:
        at, inputs = datetime.fromisoformat(signed["at"]), tuple(signed["inputs"])
        return cls(at=at, by=signed["by"], deed=Deed(signed["deed"]), inputs=inputs, about=signed["about"])

    def in_words(self, inputs: Mapping[int, object]) -> str:
        """To follow the person's name. `inputs` are by key."""
        names = [str(inputs.get(key, f"input #{key}")) for key in self.inputs]
        if len(names) > MOST_NAMED:
            names[MOST_NAMED - 1 :] = [f"{len(names) - MOST_NAMED + 1} more"]
        return str(self.deed.label).format(listed(names) if names else self.about)


def because(deeds: Sequence[str]) -> str:
    """To follow "You had a hand in it"."""
    return f": you {'; you '.join(deeds)}" if deeds else ""
