"""A market day as one person's blotter shows it. A row is a plain value, so that its markup can be remembered."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass
from datetime import date, tzinfo
from decimal import Decimal

from assessor.markets.rulebook import MarketDay, written
from publishing.assessments.models import AdjustmentReason, Status
from publishing.assessments.progress import Point, Progress
from publishing.assessments.summary import Line
from publishing.blotter.futures import Futures
from publishing.releases import spans


@dataclass(frozen=True, slots=True)
class Remark:
    lead: str
    text: str
    tone: str = ""
    input: int | None = None  # its key, for a link


@dataclass(frozen=True, slots=True)
class Period:
    line: Line
    over: str
    implied: Decimal | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Row:
    code: str
    date: date
    edition: str
    name: str
    unit: str
    zone: tzinfo
    state: str
    beside: str = ""  # what tells it from other rows of its market, or says whose report it is
    digest: str = ""  # blank for a freeze, which is signed on its own page
    assessment: int | None = None
    periods: tuple[Period, ...] = ()
    step: str = ""  # the one thing that its tick box does
    is_ticked: bool = False
    is_editable: bool = False
    is_mine: bool = False
    is_traded: bool = False
    needs_me: bool = False
    needs_a_human: bool = False
    wants_answer: bool = False
    can_return: bool = False
    judged_by: str = ""  # somebody else who has adjusted it
    unevidenced: int = 0  # inputs that count, and have neither an attachment nor a sheet behind them
    points: tuple[Point, ...] = ()
    remarks: tuple[Remark, ...] = ()

    @property
    def id(self) -> str:
        return f"{self.code}_{self.date}_{self.edition}"

    @property
    def token(self) -> str:
        return f"{self.code} {self.date} {self.edition} {self.digest}"

    @property
    def weight(self) -> int:
        return sum(point.weight for point in self.points)


@dataclass(frozen=True, kw_only=True)
class RowBuilder:
    """What all the rows of one blotter share."""

    futures: Futures
    names: Mapping[int, str]  # of people
    returns: Mapping[int | None, Remark]  # by version
    evidenced: Set[int]
    own: Set[int]  # markets
    is_signing: bool

    def row(self, turn: spans.Row, beside: str) -> Row:
        day, step, follows = turn.review, turn.step, turn.follows
        market, lines, is_released = day.day.market, day.summary.lines, day.status == Status.RELEASED
        is_reviewed = not is_released and (self.is_signing or day.can_return)
        to_mend = day.state in (Status.RETURNED, "stale") or bool(day.open_alerts) or lines[0].low is None
        others = (each.judgement.by for each in lines if each.judgement and each.judgement.by != day.user.pk)
        return Row(
            code=market.code,
            date=day.day.date,
            edition=day.day.edition,
            name=market.name,
            unit=day.rules.unit,
            zone=day.rules.tz,
            state=Status.RELEASED.value if is_released else day.state,
            beside=beside,
            digest=day.digest,
            assessment=day.assessment.pk if day.assessment else None,
            periods=tuple(self._period(line, day.day) for line in lines),
            step=step,
            is_ticked=turn.is_ticked,
            is_editable=day.assesses and not is_released and not self.is_signing,
            is_mine=market.pk in self.own,
            is_traded=any(line.deals or line.bid is not None or line.offer is not None for line in lines),
            needs_me=bool(step) or (day.assesses and to_mend and not is_released),
            needs_a_human=is_reviewed and (day.needs_a_human or day.is_stale),
            wants_answer=step == spans.APPROVE and any(line.is_open for line in day.alerts),
            can_return=day.can_return,
            judged_by=", ".join(dict.fromkeys(self.names[each] for each in others)),
            unevidenced=sum(key not in self.evidenced for key in day.summary.typed_in) if is_reviewed else 0,
            points=tuple(day.points) if is_reviewed else (),
            remarks=()
            if is_released
            else (*self._to_mend(day, follows), *(self._to_review(day) if is_reviewed else ())),
        )

    def _period(self, line: Line, day: MarketDay) -> Period:
        over = self.futures.label(line, day) if line.reference else ""
        return Period(line, over, self.futures.implied(line, day) if line.outright is None else None)

    def _to_mend(self, day: Progress, follows: date | None) -> Iterator[Remark]:
        if day.assessment and (returned := self.returns.get(day.assessment.version_id)):
            yield returned
        if day.is_stale:
            yield Remark("Changed", f"since it was {day.status}. An editor must submit it again.", "warn")
        yield from (Remark("Alert", _of(day, line.alert.period, line.alert.text), "bad") for line in day.open_alerts)
        for concern in day.concerns:
            if not concern.is_personal:
                yield Remark("", str(concern), "bad" if concern.blocks else "warn")
        if follows:
            yield Remark("", f"It looks back to {written(follows)}. Release that day first.")

    def _to_review(self, day: Progress) -> Iterator[Remark]:
        summary = day.summary
        if summary.undecided:
            yield Remark("Ruling", "An exclusion or admission by judgement must be decided first, in the queue.", "bad")
        for line in summary.lines:
            if made := line.judgement:
                why = f"by {self.names[made.by]}, for {AdjustmentReason(made.reason).label}. “{made.note}”"
                yield Remark("Adjusted", _of(day, line.period, why))
            yield from (Remark("", _of(day, line.period, warning), "warn") for warning in line.warnings)
        for out in summary.excluded:
            yield Remark("Excluded", f"{out.kind} at {out.price:f}, {out.rule}: {out.detail}", input=out.key)
        for person, deed in summary.deeds:
            if person != day.user.pk:
                yield Remark("Hand", f"{self.names[person]} {deed}.")
        for each in day.alerts:
            if not each.wants_answer:
                answer = f" “{each.answer.text}” {each.answer.by}" if each.answer else ""
                yield Remark("Alert", _of(day, each.alert.period, each.alert.text) + answer)
        yield from (Remark("Note", f"by {note.by}: {note.text}") for note in day.notes)
        yield from (Remark("", f"It waits for {wait}.", "warn") for wait in day.waiting[:2])
        if day.status == Status.SUBMITTED and day.supervises and day.has_a_hand_in_it:
            yield Remark("", f"You had a hand in it{day.own_deeds}, so another supervisor must approve.")


def _of(day: Progress, period: str, text: str) -> str:
    lines = day.summary.lines
    delivery = next((line.delivery for line in lines if line.period == period and len(lines) > 1), "")
    return f"{delivery}: {text}" if delivery else text
