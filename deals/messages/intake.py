"""Taking messages in. Nothing is logged here: a message with a price waits for a person."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, tzinfo

from assessor import clock
from assessor.audit import archive, trail
from assessor.audit.models import Head
from assessor.audit.trail import action
from assessor.engine.inputs import Channel
from assessor.markets.access import Right, reports_for, require_assessor
from assessor.markets.models import Market, Report
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import User
from assessor.refusals import Forbidden, Invalid
from assessor.tables.dates import DateOrder
from assessor.tables.files import File
from assessor.tables.questions import Undecided, Unreadable
from deals.messages.archive.watching import watch
from deals.messages.formats import read_messages
from deals.messages.formats.keys import key_of
from deals.messages.formats.parsed import Parsed
from deals.messages.hints import is_sheet, may_hold_a_price
from deals.messages.lexicon import Lexicon
from deals.messages.models import Arrival, Enclosure, InboxMessage, Mention, Sender, Waiting, Way
from deals.sources.models import Source, fold

_LOCK = "inbox"


@dataclass(frozen=True)
class Received:
    new: list[InboxMessage]
    known: int = 0  # how many were in the archive already


@action
def receive(
    file: File,
    *,
    way: Way,
    by: User | None,
    editor: User | None = None,
    reports: Iterable[Report] = (),
    source: Source | None = None,
    market: Market | None = None,
    zone: tzinfo | None = None,
    date_order: DateOrder | None = None,
) -> Received:
    """Sent again, it adds nothing. `source` is for a lone sender and those who are not known.

    `zone` is for times that have none.
    A message that names no market belongs to `reports`, or without them to its editor's.
    """
    editor = editor or by
    home = [market.report] if market else _home(reports, editor)
    if by:
        require_role(by, *EDITORIAL)
        require_assessor(by, *filter(None, [market]))
        if not home:
            raise Forbidden("not_assessor", "Only an editor with a grant for a report can take messages in.")
    zone = zone or (home[0].tz if home else UTC)
    day = clock.today(zone)
    try:
        parsed = read_messages(file, zone=zone, day=day, date_order=date_order)
    except (Unreadable, Undecided) as error:
        raise Invalid(file=str(error)) from None
    if not parsed and by:
        raise Invalid(file="There is no message in it.")
    digest = hashlib.sha256(file.content).hexdigest()
    given = (digest, day, source and source.pk, *([market.pk] if market else []))
    keyed = {each.key or key_of(*given, place): each for place, each in enumerate(parsed)}
    Head.lock(_LOCK)
    known = set(InboxMessage.objects.filter(identity__in=keyed).values_list("identity", flat=True))
    new = {identity: each for identity, each in keyed.items() if identity not in known}
    speakers = {each.sender for each in parsed}
    stored = _store(new, _arrive(file, way, by), editor, home, source, market, speakers=speakers) if new else []
    return Received(stored, len(known))


@action
def keep_unread(file: File, *, cause: str, editor: User | None, reports: Iterable[Report]) -> None:
    """An e-mail that could not be read may hold a deal, so it waits for a person like one that does."""
    identity = key_of("unread", files=[file])
    Head.lock(_LOCK)
    if not InboxMessage.objects.filter(identity=identity).exists():
        text = f"This e-mail could not be read, and is attached as it came. {cause}"
        note = Parsed(key=identity, channel=Channel.EMAIL, text=text, own_words=" " * len(text), files=(file,))
        _store({identity: note}, _arrive(file, Way.MAILBOX, None), editor, _home(reports, editor), waits=True)


def _home(reports: Iterable[Report], editor: User | None) -> list[Report]:
    return list(reports) or (list(reports_for(editor, Right.ASSESS)) if editor else [])


def _arrive(file: File, way: Way, by: User | None) -> Arrival:
    return Arrival.objects.create(way=way, file=archive.keep(file.content, file.name), by=by, at=clock.now())


def _store(
    new: dict[str, Parsed],
    arrival: Arrival,
    editor: User | None,
    home: Sequence[Report],
    source: Source | None = None,
    market: Market | None = None,
    *,
    speakers: Iterable[str] = (),
    waits: bool = False,
) -> list[InboxMessage]:
    lexicon, usual = Lexicon(), [report.pk for report in home]
    senders = dict(Sender.objects.values_list("key", "source"))
    outsiders = {key for name in speakers if senders.get(key := fold(name)[:200], True)}
    if source and len(outsiders) == 1:  # two firms may each have a John
        senders |= dict.fromkeys(outsiders, source.pk)
    messages, mentions = [], []
    for identity, each in new.items():
        key = fold(each.sender)[:200]
        message = InboxMessage(
            arrival=arrival,
            identity=identity,
            channel=each.channel.value,
            sender=each.sender,
            sender_key=key,
            sender_name=each.sender_name,
            source_id=senders.get(key, source.pk if source else None),
            editor=editor,
            conversation=each.conversation,
            subject=each.subject,
            text=each.text,
            unread=_unread(each),
            market=market,
            reports=usual,
            sent=each.sent or arrival.at,
            at=arrival.at,
        )
        is_ours = key in senders and senders[key] is None
        about = set() if is_ours else _about(message, lexicon)
        if not about and (waits or (not is_ours and may_hold_a_price(each.own_words, each.files))):
            about = {None}
        message.looks_like_a_price = bool(about)
        places: set[tuple[int, int | None]] = {(it.report_id, it.pk) for it in about if it}
        places |= {(report, None) for report in usual if None in about}
        message.reports = sorted({report for report, _ in places}) or usual
        messages.append(message)
        mentions += [(message, report, one) for report, one in places]
    InboxMessage.store_all(messages)
    Mention.store_all(
        [
            Mention(message=message, report_id=report, market_id=one, day=lexicon.day_of(message, report))
            for message, report, one in mentions
        ]
    )
    for message, each in zip(messages, new.values(), strict=True):
        for file in each.files:
            kept = archive.keep(file.content, file.name)
            Enclosure.objects.create(message=message, file=kept, is_sheet=is_sheet(file))
    Waiting.objects.bulk_create(Waiting(message=each) for each in messages if each.looks_like_a_price)
    watch(messages)
    trail.enter("messages.received", "Received messages", by=arrival.by, about=[arrival], after={"new": len(messages)})
    return messages


def _about(message: InboxMessage, lexicon: Lexicon) -> set[Market | None]:
    """The markets that it may be about. None stands for any."""
    about: set[Market | None] = set()
    for found in lexicon.read(message, message.source_id, {}):
        choices = [choice.value for asked in found.questions if asked.field == "market" for choice in asked.choices]
        about |= {lexicon.markets.get(code) for code in ([found.market] if found.market else choices)} or {None}
    return about


def _unread(message: Parsed) -> list[list[int]]:
    if message.own_words == message.text:
        return []
    pairs = zip(message.text, message.own_words, strict=True)
    blanked = "".join(" " if own.isspace() and said.isspace() else "=" if own == said else "x" for said, own in pairs)
    return [list(found.span()) for found in re.finditer(r"x(?:[x ]*x)?", blanked)]
