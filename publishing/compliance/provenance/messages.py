"""The messages behind a price's inputs."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from assessor.audit.names.history import as_recorded
from assessor.people.models import User
from deals.messages.models import Citation, InboxMessage
from deals.messages.queries import visible


@dataclass(frozen=True)
class Cited:
    input: int  # its key
    message: InboxMessage
    corroborates: bool
    logged: datetime  # the input
    is_readable: bool  # by this person. Otherwise they see only the times

    @property
    def text(self) -> str | None:
        return self.message.text if self.is_readable else None


def cited_by(inputs: Collection[int], user: User) -> list[Cited]:
    rows = Citation.objects.filter(input__in=inputs).order_by("input", "pk")
    citations = list(rows.select_related("input", "message__source", "message__closure__source"))
    as_recorded(each.message for each in citations)
    theirs = set(visible(user).filter(pk__in={each.message_id for each in citations}).values_list("pk", flat=True))
    return [Cited(it.input_id, it.message, it.corroborates, it.input.at, it.message_id in theirs) for it in citations]
