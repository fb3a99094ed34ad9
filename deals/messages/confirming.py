"""How a message with a price ends: logged, taken to the sheet preview, or dismissed with a reason."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from assessor import clock
from assessor.audit import archive, trail
from assessor.audit.trail import action
from assessor.engine.inputs import Flag
from assessor.markets import locks
from assessor.markets.access import Right, reports_for, require_assessor
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Invalid
from assessor.tables.files import File
from deals.log import actions as log
from deals.log.models import Input
from deals.log.reported import Reported
from deals.messages import teaching
from deals.messages.lexicon import Lexicon
from deals.messages.models import Citation, Closure, Dismissal, Enclosure, InboxMessage, Sender, Waiting
from deals.messages.proposals import Doubt, Line, propose, source_of
from deals.messages.reader.found import Answers
from deals.sheets import actions as sheets
from deals.sheets.models import Purpose, Upload
from deals.sources.actions import register_company
from deals.sources.models import Source


@action
def confirm(
    message: InboxMessage,
    *,
    by: User,
    source: Source | None = None,
    answers: Answers | None = None,
    without: Collection[int] = (),
    note: str = "",
    seen: str | None = None,
    remember: bool = False,
    doubt: Doubt | None = None,
) -> list[Input]:
    """Log its inputs, all or none. `without` are the places of those to leave out, and `note` says why.

    Lines of a report that is not the person's own are left for its editors, and the message goes on waiting.
    """
    _take(message, by)
    lexicon = Lexicon()
    markets = {line.market for line in propose(message, lexicon, source=source, answers=answers).lines if line.market}
    locks.touch(markets)  # first, or two editors could each log the same deal as new
    proposed = propose(message, lexicon, source=source, answers=answers, doubt=doubt)
    others = set(message.reports) - set(reports_for(by, Right.ASSESS).values_list("pk", flat=True))
    own = [line for line in proposed.lines if not (line.market and line.market.report_id in others)]
    lines, source = [line for line in own if line.place not in without], proposed.source
    if proposed.lines and not own:
        raise Forbidden("not_assessor", "What is left of it is for the editors of another report.")
    if source is None:
        raise Invalid(source="Say who reported it.")
    if not lines:
        raise Conflict("nothing_to_log", "There is nothing to log. Dismiss the message with a reason.")
    if any(line.questions or not line.terms for line in lines):
        raise Conflict("unanswered", "Answer the question first, or untick that line.")
    if seen not in (None, proposed.digest):
        raise Conflict("stale", "It now reads differently. Look at it again.")
    if len(lines) < len(own) and not note.strip():
        raise Invalid(note="Say why a line is left out.")
    require_assessor(by, *filter(None, (line.market for line in lines)))
    for name in sorted({name for line in lines for name in line.unregistered}):
        register_company(name, by=by)
    logged = iter(log.log_all([line.reported(source) for line in lines if not line.same_as], by=by))
    rows = [_corroborated(line, source, by) if line.same_as else next(logged) for line in lines]
    if message.sender_key and not Sender.objects.filter(key=message.sender_key).exists():
        teaching.match_sender(message.sender_key, source, by=by)
    if remember:
        _remember(message, lexicon, lines, source, by)
    Citation.store_all(
        [
            Citation(
                message=message,
                input_id=row.key,
                corroborates=row.source_id != source.pk,
                marks={name: [list(span) for span in spans] for name, spans in line.found.marks.items()},
            )
            for line, row in zip(lines, rows, strict=True)
        ]
    )
    if len(own) < len(proposed.lines):
        Waiting.objects.create(message=message)
        trail.enter("message.logged", f"Logged part of {message}", by=by, about=[message], why=note)
    else:
        _close(message, "logged", by, note=note, source=source)
    return rows


@action
def dismiss(message: InboxMessage, reason: str, *, note: str = "", by: User) -> Closure:
    _take(message, by)
    if reason not in Dismissal.values:
        raise Invalid(reason=f"Give one of {', '.join(Dismissal.values)}.")
    return _close(message, "dismissed", by, note=note, dismissal=reason, source=source_of(message))


@action
def preview(sheet: Enclosure, *, by: User) -> Upload:
    """The message stays open until somebody dismisses it as already logged, since a preview may be abandoned."""
    _require_editor(sheet.message, by)
    source = source_of(sheet.message)
    file = File(sheet.file.name, archive.read(sheet.file))
    return sheets.begin(Purpose.INPUTS, file, defaults={"source": source.name if source else ""}, by=by)


def _require_editor(message: InboxMessage, by: User) -> None:
    require_role(by, *EDITORIAL)
    if not reports_for(by, Right.ASSESS).filter(pk__in=message.reports).exists():
        raise Forbidden("not_assessor", "Only an editor of the message's report can log or dismiss it.")


def _take(message: InboxMessage, by: User) -> None:
    _require_editor(message, by)
    if not Waiting.objects.filter(message=message).delete()[0]:
        raise Conflict("closed", "This message is not waiting. A colleague may just have dealt with it.")


def _corroborated(line: Line, source: Source, by: User) -> Input:
    assert line.same_as
    row = Input.objects.revisions_of(line.same_as.key).reverse()[0]
    if added := set(line.found.flags) - row.terms.flags - {Flag.UNCONFIRMED}:
        parties = {side: party.name for side in ("buyer", "seller") if (party := getattr(row, side))}
        terms = replace(row.terms, flags=row.terms.flags | added)
        reported = Reported(
            market=row.market.code, terms=terms, source=row.source.name, reference=row.reference, **parties
        )
        row = log.amend(row, reported, reason=f"Another report of it says: {', '.join(sorted(added))}.", by=by)
    if Flag.UNCONFIRMED in row.flags and Flag.UNCONFIRMED not in line.found.flags and row.source_id != source.pk:
        return log.confirm(row, reason="A second source reported it.", by=by)
    return row


def _remember(message: InboxMessage, lexicon: Lexicon, lines: list[Line], source: Source, by: User) -> None:
    unanswered = lexicon.read(message, source.pk, {})
    for line in lines:
        for asked in unanswered[line.place].questions:
            if asked.field == "market" and asked.words and line.market:
                teaching.teach(asked.words, line.market, source=source, by=by)


def _close(message: InboxMessage, how: str, by: User, **columns: Any) -> Closure:
    closure = Closure.objects.create(message=message, by=by, at=clock.now(), **columns)
    after = {"reason": closure.dismissal} if closure.dismissal else None
    trail.enter(f"message.{how}", f"{how.title()} {message}", by=by, about=[message], why=closure.note, after=after)
    return closure
