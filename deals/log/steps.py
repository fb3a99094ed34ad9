"""What a person can do next with one input, as the forms of its page."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django import forms

from assessor.engine.inputs import Flag, Kind
from assessor.markets.access import Right, may
from assessor.people.models import User
from assessor.refusals import Invalid
from assessor.tables.dates import read_moment
from deals.log import actions, rulings
from deals.log.escalations.actions import escalate
from deals.log.forms import ConfirmForm, ExclusionForm, NoteForm, ReasonForm, WithdrawForm
from deals.log.models import ExclusionReason, Input
from deals.log.queries import rules_of
from deals.log.standing import Standing


@dataclass(frozen=True)
class Step:
    label: str
    done: str
    form: type[forms.Form]
    run: Callable[..., object]  # with the revision seen, `by` and the form's fields


def _withdraw(row: Input, *, until: str, by: User) -> Input:
    return actions.withdraw(row, until=moment_of(row, until), by=by)


def moment_of(row: Input, until: str) -> datetime | None:
    try:
        return read_moment(until, rules_of(row).tz, day=row.trade_date) if until else None
    except ValueError as error:
        raise Invalid(until=str(error)) from None


def _exclude(row: Input, *, reason: str, **more: Any) -> object:
    return rulings.propose_exclusion(row, reason=ExclusionReason(reason), **more)


def _admit(row: Input, **more: Any) -> object:
    return rulings.review(row, admitted=True, **more)


STEPS = {
    "confirm": Step("Confirm", "Confirmed.", ConfirmForm, actions.confirm),
    "withdraw": Step("Withdraw", "Withdrawn.", WithdrawForm, _withdraw),
    "exclude": Step("Propose exclusion", "Excluded, until a supervisor decides.", ExclusionForm, _exclude),
    "ask": Step(
        "Propose admission", "Proposed. It counts once a supervisor agrees.", NoteForm, rulings.propose_admission
    ),
    "admit": Step("Admit", "Admitted.", NoteForm, _admit),
    "hold": Step("Hold", "Held, until a supervisor clears it.", ReasonForm, actions.hold),
    "escalate": Step("Escalate to compliance", "Held, and passed to compliance.", ReasonForm, escalate),
    "clear": Step("Clear the hold", "Cleared.", ReasonForm, actions.clear),
    "void": Step("Void", "Voided.", ReasonForm, actions.void),
}


def offered(standing: Standing, user: User) -> Iterator[str]:
    row = standing.input
    if Flag.VOID in row.flags or not may(user, Right.ASSESS, row.market.report):
        return
    decides = may(user, Right.SUPERVISE, row.market.report) and user.pk not in standing.people
    if Flag.UNCONFIRMED in row.flags:
        yield "confirm"
    if row.kind != Kind.DEAL and not row.until:
        yield "withdraw"
    if not standing.undecided:
        if rulings.waivable(standing):
            yield "admit" if decides and not standing.excluded_for else "ask"
        if not standing.excluded_for:
            yield "exclude"
    if Flag.HELD not in row.flags:
        yield "hold"
    elif may(user, Right.SUPERVISE, row.market.report):
        yield "clear"
    yield "escalate"
    yield "void"
