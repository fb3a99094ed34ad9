"""A sheet that is sent again: which of its rows are on record, and which propose an amendment."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from assessor.engine.inputs import Flag
from deals.log.actions import revised, unamendable
from deals.log.clerk import identity_of, on_record, says_the_same
from deals.log.models import TERMS, Change, Input


@dataclass
class Sorted:
    new: list[Input] = field(default_factory=list)
    known: list[Input] = field(default_factory=list)
    amendments: list["Amendment"] = field(default_factory=list)
    faults: dict[int, dict[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Amendment:
    row: int
    old: Input
    new: Input  # the next revision, unsaved


def sort(rows: Sequence[Input]) -> Sorted:
    found, recorded = Sorted(), on_record(rows)
    for row in rows:
        if revisions := recorded.get(identity_of(row)):
            _against(row, revisions, found)
        else:
            found.new.append(row)
    earlier_sheets = {revisions[0].intake_id for revisions in recorded.values()} - {None}
    if earlier_sheets and any(not row.reference for row in found.new):
        _pair_unreferenced(found, earlier_sheets, present={revisions[0].pk for revisions in recorded.values()})
    return found


def _against(row: Input, revisions: Sequence[Input], found: Sorted) -> None:
    assert row.row is not None
    if any(says_the_same(row, revision) for revision in revisions):
        found.known.append(row)
        return
    old = revisions[-1]
    if Flag.VOID in old.flags or unamendable(old, row):
        cause = "This source has reported the reference already, for another market or day, or it is void."
        found.faults[row.row] = {"reference": f"{cause} Set the row aside, or give it a reference of its own."}
        return
    values = {name: getattr(row, name) for name in (*TERMS, "buyer", "seller")} | {"channel": old.channel}
    values["flags"] = sorted({*row.flags, *({Flag.HELD} & set(old.flags))})  # only a supervisor clears it
    change = Change.VOIDED if Flag.VOID in row.flags else Change.AMENDED
    found.amendments.append(Amendment(row.row, old, revised(old, change, "", row.by, **values)))


def _pair_unreferenced(found: Sorted, sheets: Iterable[int | None], present: set[int]) -> None:
    """A changed row with no reference looks new. It is paired with a row of the earlier sheet that is now gone."""
    gone: dict[tuple[object, ...], dict[int, list[Input]]] = defaultdict(lambda: defaultdict(list))
    for stored in Input.objects.filter(intake__in=sheets, reference="").order_by("pk"):
        if stored.key not in present:
            gone[_place(stored)][stored.key].append(stored)
    new, found.new = found.new, []
    for row in new:
        candidates = {} if row.reference else gone.get(_place(row), {})
        same = [key for key, revisions in candidates.items() if any(says_the_same(row, each) for each in revisions)]
        alike = same[:1] or [key for key, revisions in candidates.items() if _is_one_slip(row, revisions[-1])]
        if len(alike) == 1:
            _against(row, candidates.pop(alike[0]), found)
        elif alike:
            cause = "This may be a change to any of several rows of the earlier sheet. Amend the input by hand."
            found.faults[row.row or 0] = {"reference": f"{cause} If it is another deal, give it a reference."}
        else:
            found.new.append(row)


def _place(row: Input) -> tuple[object, ...]:
    return row.source_id, row.trade_date, row.market_id, row.kind


def _is_one_slip(row: Input, old: Input) -> bool:
    parts = [(each.time, (each.buyer_id, each.seller_id), each.price, each.volume) for each in (row, old)]
    same_time, same_parties, *_ = same = [one == other for one, other in zip(*parts, strict=True)]
    return Flag.VOID not in old.flags and (sum(same) >= 3 or (same_time and same_parties))
