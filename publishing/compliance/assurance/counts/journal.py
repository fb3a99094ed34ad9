from collections.abc import Iterator

from django.db.models import F, Q

from assessor.markets.rulebook import written
from publishing.compliance.assurance.counting import Count, Instance, Scope
from publishing.journal import queries
from publishing.journal.kinds import Kind
from publishing.journal.models import JournalEntry

_LABELS = {
    Kind.FEEDBACK: "Feedback logged",
    Kind.POLL: "People polled in reviews",
    Kind.GUIDE: "Versions of market guides",
    Kind.CHECK: "Background checks",
    Kind.MINUTES: "Meetings with minutes",
    Kind.ACTION: "Actions from those meetings",
    Kind.ADVERTISER: "Advertisers and sponsors added to the list",
}


def listened(scope: Scope) -> Iterator[Count]:
    yield from _counted(scope, Kind.FEEDBACK, Kind.POLL)


def organised(scope: Scope) -> Iterator[Count]:
    *others, actions = _counted(scope, Kind.GUIDE, Kind.CHECK, Kind.MINUTES, Kind.ACTION)
    yield from others
    late = Q(closing=None) | Q(closing__at__date__gt=F("due"))
    overdue = queries.in_period(scope.first, scope.last).filter(late, due__lt=scope.until)
    yield actions.but("Overdue on a day of the period", overdue.order_by("pk"), _of_action)


def advertisers(scope: Scope) -> Iterator[Count]:
    yield from _counted(scope, Kind.ADVERTISER)


def _counted(scope: Scope, *kinds: Kind) -> list[Count]:
    counts = queries.counts(scope.first, scope.last)
    return [Count(f"journal-{kind}", _LABELS[kind], counts[kind], scope.link("journal", kind=kind)) for kind in kinds]


def _of_action(entry: JournalEntry) -> Instance:
    return Instance(entry.due or entry.date, f"An action from the meeting of {written(entry.date)}", entry.url)
