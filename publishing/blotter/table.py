"""A scope's rows, in their groups."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from assessor import clock
from assessor.engine.facts import CLOSE
from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from assessor.rota.fitness import Concern
from deals.log.attachments.models import Attachment
from deals.messages.tally import cited, open_about
from publishing.assessments.board import deadline
from publishing.assessments.kept.store import summaries
from publishing.assessments.models import Return, Status
from publishing.assessments.progress import Progress, progress
from publishing.blotter.futures import Futures
from publishing.blotter.models import OwnMarket
from publishing.blotter.rows import Remark, Row, RowBuilder
from publishing.blotter.scope import Scope
from publishing.releases.commentary import queries as commentaries
from publishing.releases.commentary.models import Commentary
from publishing.releases.spans import APPROVE, in_turn

NEEDS_A_HUMAN = "Needs a human"


@dataclass(frozen=True, slots=True)
class Group:
    title: str
    rows: list[Row]


class Table:
    def __init__(self, scope: Scope) -> None:
        self.scope, rulebook = scope, scope.rulebook
        self._summaries = summaries([day for day in scope.days if not rulebook.rules(day).is_freeze])
        self._days = {each.day: each for each in progress(self._summaries, scope.assessments, scope.user, rulebook)}
        self.futures = Futures(self._summaries, rulebook.almanac)
        self._rows = dict(self._built())

    @property
    def rows(self) -> list[Row]:
        return [row for group in self.groups for row in group.rows]

    @cached_property
    def open_messages(self) -> list[tuple[MarketDay, int]]:
        """How many messages about each day are neither logged nor dismissed."""
        return [(day, len(keys)) for day, keys in open_about(self._rows).items()]

    @cached_property
    def groups(self) -> list[Group]:
        """What needs a supervisor's eye comes first, the weightiest on top."""
        by_title: dict[str, list[Row]] = defaultdict(list, {NEEDS_A_HUMAN: []})
        for day, row in self._rows.items():
            by_title[NEEDS_A_HUMAN if row.needs_a_human else self._title(day)].append(row)
        for title, rows in by_title.items():
            if title == NEEDS_A_HUMAN or self.scope.is_signing:
                rows.sort(key=lambda row: -row.weight)
        return [Group(title, rows) for title, rows in by_title.items() if rows]

    @property
    def concerns(self) -> list[Concern]:
        """Those about the person, which are said once."""
        return [each for day in self._days.values() for each in day.concerns if each.is_personal]

    @cached_property
    def commentaries(self) -> list[Commentary]:
        """Undecided, and of the days that can be approved here."""
        keys = {(day.market.report_id, day.date) for day, row in self._rows.items() if row.step == APPROVE}
        return (
            [each for each in commentaries.undecided(self.scope.user) if (each.report_id, each.date) in keys]
            if keys
            else []
        )

    @cached_property
    def closes(self) -> datetime | None:
        """The next of its windows to close."""
        return min((closes for closes in self._closings if closes > clock.now()), default=None)

    @property
    def deadline(self) -> datetime | None:
        """Of a report's day, while it owes a closing price. A market owes none before its first day."""
        scope = self.scope
        unreleased = ((day, row) for day, row in self._rows.items() if row.state != Status.RELEASED)
        owed = (row.assessment or day.market.first_day <= day.date for day, row in unreleased)
        if scope.report is None or scope.is_span or scope.edition != CLOSE or not any(owed):
            return None
        begins = datetime.combine(scope.date, time.min, scope.report.tz)
        return deadline(scope.report, scope.date, max(self._closings, default=begins))

    @property
    def until_the_close(self) -> timedelta | None:
        return self.closes - clock.now() if self.closes else None

    @property
    def until_the_deadline(self) -> timedelta | None:
        return self.deadline - clock.now() if self.deadline else None

    @property
    def released(self) -> int:
        return sum(row.state == Status.RELEASED for row in self._rows.values())

    @cached_property
    def _closings(self) -> list[datetime]:
        return [each.summary.closes for each in self._days.values() if each.rules.has_window]

    def _title(self, day: MarketDay) -> str:
        if self.scope.is_signing:
            return f"{day.market.report}, {_dated(day.date)}"
        return f"{day.date:%B %Y}" if self.scope.is_span else day.market.section

    def _built(self) -> Iterator[tuple[MarketDay, Row]]:
        builder, turns = self._builder(), {each.review.day: each for each in in_turn(self._days.values())}
        has_many_dates = len({day.date for day in self.scope.days}) > 1
        for day in self.scope.days:
            beside = ", ".join(
                [_dated(day.date)] * has_many_dates + [day.edition] * bool(self.scope.is_signing and day.query)
            )
            yield day, builder.row(turns[day], beside) if day in turns else self._freeze(day, beside)

    def _freeze(self, day: MarketDay, beside: str) -> Row:
        assessment, rules = self.scope.assessments.get(day), self.scope.rulebook.rules(day)
        return Row(
            code=day.market.code,
            date=day.date,
            edition=day.edition,
            name=day.market.name,
            unit=rules.unit,
            zone=rules.tz,
            beside=beside,
            needs_a_human=self.scope.is_signing,
            state=("stale" if assessment.stale else assessment.status) if assessment else "open",
            assessment=assessment.pk if assessment else None,
        )

    def _builder(self) -> RowBuilder:
        days: list[Progress] = list(self._days.values())
        judges = {line.judgement.by for each in days for line in each.summary.lines if line.judgement}
        judges |= {person for each in days for person, _ in each.summary.deeds}
        returned = [each.assessment.version_id for each in days if each.assessment and each.status == Status.RETURNED]
        typed_in = [key for each in days if each.status != Status.RELEASED for key in each.summary.typed_in]
        return RowBuilder(
            futures=self.futures,
            names={each.pk: str(each) for each in User.objects.filter(pk__in=judges)},
            returns={
                each.version_id: Remark("Returned", f"by {each.by}: “{each.reason}”", "warn")
                for each in Return.objects.filter(version__in=returned).select_related("by")
            },
            evidenced=set(Attachment.objects.filter(input__in=typed_in).values_list("input", flat=True))
            | cited(typed_in),
            own=set(OwnMarket.objects.filter(user=self.scope.user).values_list("market", flat=True)),
            is_signing=self.scope.is_signing,
        )


def _dated(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"
