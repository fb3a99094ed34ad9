"""Holding new messages against the list of keywords."""

from collections.abc import Iterable

from assessor import clock
from deals.messages.archive.models import Keyword, KeywordHit
from deals.messages.archive.terms import Term
from deals.messages.models import InboxMessage


def watch(messages: Iterable[InboxMessage]) -> None:
    """Inside the action that stored them, before its trail entry.

    Quoted replies and signatures are watched too, or anything could be said under a line of dashes.
    """
    texts = Keyword.objects.order_by("key").values_list("text", flat=True)
    terms = {text: term for text in texts if (term := Term.of(text))}
    hits = []
    for message in messages:
        said = f"{message.subject}\n{message.text}"
        if found := [text for text, term in terms.items() if term.regex.search(said)]:
            hits.append(KeywordHit(message=message, keywords=found, at=clock.now()))
    KeywordHit.store_all(hits)
