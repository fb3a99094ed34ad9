"""The kinds of entry. The form, the API and the action all take a kind's fields and writers from here."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db import models

from assessor.people.access import EDITORIAL
from assessor.people.models import Role

KEEPERS = (Role.SUPERVISOR, Role.COMPLIANCE)


class Kind(models.TextChoices):
    MINUTES = "minutes", "Minutes"
    ACTION = "action", "Actions"
    GUIDE = "guide", "Market guides"
    FEEDBACK = "feedback", "Feedback"
    POLL = "poll", "Polled in a review"
    ADVERTISER = "advertiser", "Advertisers"
    CHECK = "background-check", "Background checks"


@dataclass(frozen=True)
class Shape:
    noun: str
    invitation: str  # on its button
    labels: Mapping[str, str]  # of the fields that it takes
    needed: tuple[str, ...]
    writers: tuple[Role, ...] = (*EDITORIAL, Role.COMPLIANCE)
    closed_as: str = ""  # blank: it is never open or closed


SHAPES: Mapping[str, Shape] = {
    Kind.MINUTES: Shape(
        "minutes",
        "Write minutes",
        {
            "title": "Meeting",
            "date": "Held on",
            "report": "Report",
            "attendees": "Attendees",
            "party": "Guests",
            "text": "What was discussed",
        },
        ("title", "attendees", "text"),
    ),
    Kind.ACTION: Shape(
        "action",
        "Add an action",
        {"minutes": "From", "title": "Action", "person": "Owner", "due": "Due"},
        ("minutes", "title", "person"),
        closed_as="done",
    ),
    Kind.GUIDE: Shape(
        "guide", "Write a guide", {"market": "Market", "text": "How to cover it"}, ("market", "text"), EDITORIAL
    ),
    Kind.FEEDBACK: Shape(
        "feedback",
        "Log feedback",
        {"party": "From", "date": "Received on", "report": "Report", "market": "Market", "text": "What they said"},
        ("party", "text"),
    ),
    Kind.POLL: Shape(
        "poll",
        "Record who was polled",
        {"report": "Report", "title": "Review", "party": "Who", "date": "Polled on", "text": "What they said"},
        ("report", "party"),
    ),
    Kind.ADVERTISER: Shape(
        "advertiser",
        "Add an advertiser",
        {"party": "Advertiser or sponsor", "date": "Since", "text": "What they pay for"},
        ("party",),
        KEEPERS,
        closed_as="ended",
    ),
    Kind.CHECK: Shape(
        "background check", "Record a check", {"person": "Person", "date": "Checked on"}, ("person", "date"), KEEPERS
    ),
}
