"""Logging inputs and revising them. Exclusions and admissions are in `rulings`."""

from collections.abc import Sequence
from copy import copy
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from django.db import IntegrityError

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.engine.inputs import Flag, Kind
from assessor.markets import locks
from assessor.markets.access import require_assessor, require_supervisor
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import User
from assessor.refusals import Conflict, Forbidden, Invalid, require_text
from deals.log.clerk import CLOCK_DRIFT, Clerk, identity_of, markets_named, on_record, says_the_same
from deals.log.models import TERMS, Change, Input, Receipt
from deals.log.reported import Reported


@dataclass(frozen=True)
class Request:
    """A caller's `Idempotency-Key`, and a digest of what it sent with it."""

    key: str
    digest: str


@dataclass(frozen=True)
class Logged:
    input: Input
    is_new: bool


@action
def log_input(reported: Reported, *, by: User, request: Request | None = None) -> Logged:
    """Log a deal or quote. Sent again, with the same key or the same reference, it adds nothing."""
    require_role(by, *EDITORIAL)
    locks.touch(markets_named([reported], by))
    if request and (receipt := Receipt.objects.filter(by=by, key=request.key).first()):
        if receipt.request_digest != request.digest:
            raise Conflict("key_reused", "This Idempotency-Key was used for another input. Send a new key.")
        return Logged(Input.objects.revisions_of(receipt.input_id).reverse()[0], is_new=False)
    row = Clerk([reported], by=by).row(reported)
    if revisions := on_record([row]).get(identity_of(row)):
        if not any(says_the_same(row, revision) for revision in revisions):
            raise Conflict(
                "reference_taken",
                f"{row.source} has already reported {row.reference} for that date, with other terms. "
                "Amend that input, or give this one its own reference.",
            )
        return Logged(revisions[-1], is_new=False)
    store([row])
    if request:
        Receipt.objects.create(by=by, key=request.key, request_digest=request.digest, input=row)
    summary = f"Logged {row} in {row.market}"
    trail.enter("input.logged", summary, by=by, about=[row, row.market, row.source], after=details(row))
    return Logged(row, is_new=True)


@action
def log_all(reports: Sequence[Reported], *, by: User) -> list[Input]:
    """Log many new inputs in one step, with one trail entry."""
    require_role(by, *EDITORIAL)
    locks.touch(markets := markets_named(reports, by))
    clerk = Clerk(reports, by=by)
    if rows := [clerk.row(each) for each in reports]:
        store(rows)
        trail.enter("input.logged", f"Logged {len(rows)} inputs", by=by, about=[*markets, *rows])
    return rows


def store(rows: Sequence[Input]) -> None:
    """Insert new inputs, inside an action that has touched their markets."""
    try:
        Input.store_all(rows)
    except IntegrityError:
        raise Conflict("reference_taken", "A colleague has just logged the same reference. Try again.") from None


@action
def amend(seen: Input, reported: Reported, *, reason: str, by: User) -> Input:
    """Replace an input's terms. What identifies it, and the day it counts towards, cannot change."""
    require_text(reason=reason)
    _begin(seen, by)
    new = Clerk([reported], by=by).row(reported)
    if changed := unamendable(seen, new):
        advice = "That would make it another input, or move it to another day. Void this one and log a new one."
        raise Invalid(**dict.fromkeys(changed, advice))
    if (Flag.HELD in seen.flags) != (Flag.HELD in new.flags):
        raise Invalid(flags="Holding an input and clearing it are steps of their own.")
    if says_the_same(new, seen) and new.channel == seen.channel:
        raise Conflict("unchanged", "Nothing was changed.")
    values = {name: getattr(new, name) for name in (*TERMS, "buyer", "seller")}
    return _revise(seen, Change.AMENDED, reason, by, **values)


def unamendable(old: Input, new: Input) -> list[str]:
    """The fields whose change would make it another input, or move it to another day."""
    kept = {
        "market": new.market_id == old.market_id,
        "source": new.source_id == old.source_id,
        "reference": new.reference == old.reference,
        "time": new.trade_date == old.trade_date,
        "delivery_start": new.day == old.day or new.trade_date != old.trade_date,
    }
    return [field for field, is_kept in kept.items() if not is_kept]


@action
def confirm(seen: Input, *, reason: str = "", by: User) -> Input:
    _begin(seen, by)
    if Flag.UNCONFIRMED not in seen.flags:
        raise Conflict("already_confirmed", f"The {seen} is already confirmed.")
    return _revise(seen, Change.CONFIRMED, reason, by, flags=sorted(set(seen.flags) - {Flag.UNCONFIRMED}))


@action
def withdraw(seen: Input, *, until: datetime | None = None, reason: str = "", by: User) -> Input:
    """A quote stopped standing at `until`, or just now."""
    _begin(seen, by)
    until = until or clock.now()
    if seen.kind == Kind.DEAL:
        raise Conflict("not_a_quote", "Only a quote can be withdrawn. Void a deal that was cancelled.")
    if seen.until:
        raise Conflict("already_withdrawn", f"The {seen} is already withdrawn. Amend it to change the time.")
    if not seen.time <= until <= clock.now() + CLOCK_DRIFT:
        raise Invalid(until="A quote is withdrawn between the time it was posted and now.")
    return _revise(seen, Change.WITHDRAWN, reason, by, until=until)


@action
def void(seen: Input, *, reason: str, by: User) -> Input:
    require_text(reason=reason)
    _begin(seen, by)
    return _revise(seen, Change.VOIDED, reason, by, flags=sorted({*seen.flags, Flag.VOID}))


@action
def hold(seen: Input, *, reason: str, by: User) -> Input:
    """Keep an input out while it is looked into. A supervisor clears it."""
    require_text(reason=reason)
    _begin(seen, by)
    if Flag.HELD in seen.flags:
        raise Conflict("already_held", f"The {seen} is already held.")
    return _revise(seen, Change.HELD, reason, by, flags=sorted({*seen.flags, Flag.HELD}))


@action
def clear(seen: Input, *, reason: str, by: User) -> Input:
    require_supervisor(by, seen.market)
    require_text(reason=reason)
    _begin(seen, by)
    if Flag.HELD not in seen.flags:
        raise Conflict("not_held", f"The {seen} is not held.")
    require_uninvolved(seen, by)
    return _revise(seen, Change.CLEARED, reason, by, flags=sorted(set(seen.flags) - {Flag.HELD}))


def require_uninvolved(row: Input, by: User) -> None:
    if Input.objects.revisions_of(row.key).filter(by=by).exclude(change=Change.CLEARED).exists():
        raise Forbidden("four_eyes", f"You entered or changed the {row}, so another supervisor must decide on it.")


def _begin(seen: Input, by: User) -> None:
    """Lock, and make sure that nobody's change is overwritten unseen."""
    require_assessor(by, seen.market)
    locks.touch([seen.market])
    latest = Input.objects.revisions_of(seen.key).reverse()[0]
    if latest.pk != seen.pk:
        raise Conflict("stale", f"{latest.by} {latest.change} the {seen} meanwhile. Look at it again first.")
    if Flag.VOID in seen.flags:
        raise Conflict("void", f"The {seen} is void and cannot be changed. Log a new one.")


def revised(seen: Input, change: Change, reason: str, by: User, **values: Any) -> Input:
    """The next revision, unsaved."""
    row = copy(seen)
    row.pk, row.first_id, row.revision = None, seen.key, seen.revision + 1
    row.change, row.reason, row.by, row.at = change, reason, by, clock.now()
    for name, value in values.items():
        setattr(row, name, value)
    return row


def _revise(seen: Input, change: Change, reason: str, by: User, **values: Any) -> Input:
    return store_revision(seen, revised(seen, change, reason, by, **values))


def store_revision(seen: Input, row: Input) -> Input:
    """Inside an action that has touched its market."""
    row.save()
    changed, change = changes(seen, row), row.change
    trail.enter(
        f"input.{change}",
        f"{change.capitalize()} {row} in {row.market}",
        by=row.by,
        about=[Input(pk=row.key), row.market, row.source],
        why=row.reason,
        before={name: old for name, old, _ in changed},
        after={name: new for name, _, new in changed},
    )
    return row


def changes(before: Input | None, after: Input) -> list[tuple[str, Any, Any]]:
    """Each field in which a revision differs from the one before, with its old and new value."""
    if before is None:
        return []
    old, new = details(before), details(after)
    return [(name, old.get(name), new.get(name)) for name in old | new if old.get(name) != new.get(name)]


def details(row: Input) -> dict[str, Any]:
    """What an input says, without its blanks."""
    parties = {side: getattr(row, side) and getattr(row, side).name for side in ("buyer", "seller", "source")}
    values = asdict(row.terms) | {"flags": " ".join(row.flags)} | parties
    return {name: value for name, value in values.items() if value not in (None, "")}
