"""Writing in the journal. Nothing in it changes: a guide gets a new version, and any other entry a closing."""

from collections.abc import Iterable
from datetime import UTC, date, timedelta

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Head
from assessor.audit.trail import action
from assessor.markets.access import Right, may
from assessor.markets.models import Market, Report
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from publishing.journal import queries
from publishing.journal.kinds import KEEPERS, SHAPES, Kind, Shape
from publishing.journal.models import Closing, JournalEntry

EARLIEST = date(1970, 1, 1)
_JOURNAL = "journal"  # a lock


@action
def write(
    kind: str,
    *,
    date: date | None = None,
    title: str = "",
    party: str = "",
    text: str = "",
    report: Report | None = None,
    market: Market | None = None,
    person: User | None = None,
    attendees: Iterable[User] = (),
    minutes: JournalEntry | None = None,
    due: date | None = None,
    replaces: int | None = None,
    by: User,
) -> JournalEntry:
    """`replaces` is the version of a guide that was edited, or 0 if there was none."""
    shape = SHAPES[kind]
    require_role(by, *shape.writers)
    entry = JournalEntry(
        kind=kind,
        title=" ".join(title.split()),
        party=" ".join(party.split()),
        text=text.strip(),
        report=report,
        market=market,
        person=person,
        attendees=sorted({each.pk for each in attendees}),
        minutes=minutes,
        due=due,
        by=by,
        at=clock.now(),
    )
    _require_fields(shape, {name: date if name == "date" else getattr(entry, name) for name in _FIELDS})
    entry.date = minutes.date if minutes else date or clock.today(UTC)
    if not EARLIEST <= entry.date <= clock.today(UTC) + timedelta(days=1):  # it is tomorrow already in the east
        raise Invalid(date="That day has not come yet." if entry.date > EARLIEST else "Check the year.")
    if market and report and market.report != report:
        raise Invalid(market=f"{market} is not in {report}.")
    entry.report = minutes.report if minutes else market.report if market else report
    if entry.report and not may(by, Right.DESK, entry.report):
        raise Forbidden("not_granted", f"That needs a grant for {entry.report}.")
    Head.lock(_JOURNAL)
    if minutes and person:
        _require_actionable(minutes, person, due)
    elif kind == Kind.GUIDE and market:
        entry.version = _next_version(market, replaces)
    elif kind == Kind.CHECK and person == by:
        raise Forbidden("own_record", "This is about you, so another supervisor or compliance must record it.")
    elif kind == Kind.ADVERTISER and queries.listed(by, kind=kind, current=True).filter(party__iexact=entry.party):
        raise Invalid(party=f"{entry.party} is on the list already.")
    entry.save()
    trail.enter("journal.written", f"Wrote journal entry {entry.pk}: {shape.noun}", by=by, about=[entry])
    return entry


_FIELDS = {name for shape in SHAPES.values() for name in shape.labels}


def _require_fields(shape: Shape, given: dict[str, object]) -> None:
    problems = {name: "This is needed for the record." for name in shape.needed if not given[name]}
    strays = sorted(name for name, value in given.items() if value and name not in shape.labels)
    if problems := problems | dict.fromkeys(strays, "This kind of entry does not have it."):
        raise Invalid(**problems)


def _require_actionable(minutes: JournalEntry, owner: User, due: date | None) -> None:
    if minutes.kind != Kind.MINUTES or Closing.objects.filter(entry=minutes).exists():
        raise Invalid(minutes="An action belongs to the minutes of a meeting, which are not struck out.")
    if due and due < minutes.date:
        raise Invalid(due="That is before the meeting.")
    can_write = owner.has_access and owner.role in SHAPES[Kind.ACTION].writers
    if not can_write or not queries.visible(owner).filter(pk=minutes.pk).exists():
        raise Invalid(person=f"{owner} could not see or close this action.")


def _next_version(market: Market, replaces: int | None) -> int:
    latest = queries.guide_version(market)
    if replaces not in (None, latest):
        raise Conflict(
            "stale", f"The guide to {market} is at version {latest}. Keep your words, and revise that version."
        )
    return latest + 1


def may_close(entry: JournalEntry, user: User) -> bool:
    is_owner = user.pk == entry.person_id and user.role in entry.shape.writers
    return bool(entry.shape.closed_as) and (is_owner or user.role in KEEPERS)


def may_strike(entry: JournalEntry, user: User) -> bool:
    is_author = user.pk == entry.by_id and user.role in entry.shape.writers
    return entry.kind != Kind.GUIDE and (is_author or user.role == Role.COMPLIANCE)


@action
def close(entry: JournalEntry, *, note: str, in_error: bool = False, by: User) -> Closing:
    """With `in_error` it is struck out: it can still be read, and is no longer counted."""
    if not queries.visible(by).filter(pk=entry.pk).exists():
        raise Forbidden("not_granted", "That needs a grant for the entry's report.")
    if entry.kind == Kind.GUIDE:
        raise Conflict("not_closable", "A guide is replaced by its next version.")
    if not (in_error or entry.shape.closed_as):
        raise Conflict("not_closable", "Only an action or an advertiser is closed. A mistake is struck out.")
    if in_error and not may_strike(entry, by):
        raise Forbidden("not_author", "Only its author or compliance can strike an entry out.")
    if not in_error and not may_close(entry, by):
        raise Forbidden("not_owner", "This is for a supervisor, compliance or an action's owner to close.")
    require_text(note=note)
    Head.lock(_JOURNAL)
    if Closing.objects.filter(entry=entry).exists():
        raise Conflict("already_closed", "Somebody has already closed this entry, or struck it out.")
    closing = Closing.objects.create(entry=entry, in_error=in_error, note=note, by=by, at=clock.now())
    name, verb = ("struck", "Struck out") if in_error else ("closed", "Closed")
    trail.enter(f"journal.{name}", f"{verb} journal entry {entry.pk}", by=by, about=[entry], why=note)
    return closing
