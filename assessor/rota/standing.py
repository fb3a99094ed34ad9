"""Where people stand on training and declarations, whatever the market."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date
from decimal import Decimal
from functools import cached_property

from assessor import clock
from assessor.engine.months import months_after
from assessor.markets.rulebook import written
from assessor.people.models import User
from assessor.rota.models import Course, Declaration, Interest, Training
from assessor.rota.rules import GIFT_LIMIT, QUARTER_MONTHS, YEAR_MONTHS, Rule


@dataclass(frozen=True)
class Standing:
    person: User
    today: date
    trainings: Sequence[Training]  # newest first, as are the declarations
    declarations: Sequence[Declaration]

    @property
    def trained_until(self) -> date | None:
        taken = next((each for each in self.trainings if each.kind == Course.TRAINING and each.passed), None)
        return months_after(taken.date, QUARTER_MONTHS) if taken else None

    @property
    def last_exam(self) -> Training | None:
        return next((each for each in self.trainings if each.kind == Course.EXAM), None)

    @property
    def certified_until(self) -> date | None:
        """A failed exam ends an earlier pass."""
        exam = self.last_exam
        return months_after(exam.date, QUARTER_MONTHS) if exam and exam.passed else None

    @property
    def declared_until(self) -> date | None:
        made = next((each for each in self.declarations if each.kind == Interest.CONDUCT), None)
        return months_after(made.date, YEAR_MONTHS) if made else None

    def gifts_in(self, year: int) -> Decimal:
        return sum((each.value or Decimal(0) for each in self._kept if each.date.year == year), Decimal(0))

    @property
    def gifts(self) -> Decimal:
        return self.gifts_in(self.today.year)

    @property
    def is_over_gift_limit(self) -> bool:
        return self.gifts > GIFT_LIMIT

    @cached_property
    def flagged_gifts(self) -> list[Declaration]:
        """Each that took its year's total over the limit, or came after that, in the order declared."""
        totals: dict[int, Decimal] = defaultdict(Decimal)
        flagged = []
        for gift in sorted(self._kept, key=lambda each: each.pk):
            totals[gift.date.year] += gift.value or 0
            if totals[gift.date.year] > GIFT_LIMIT:
                flagged.append(gift)
        return flagged

    @property
    def to_review(self) -> list[Declaration]:
        interests = [each for each in self.declarations if each.kind in (Interest.CONFLICT, Interest.JOB_OFFER)]
        return [each for each in (*interests, *self.flagged_gifts) if not each.is_reviewed]

    @cached_property
    def lapses(self) -> dict[str, str]:
        """By rule. The sentences go on the trail beside prices, so they name no outside party."""
        return {rule: f"{self.person} {words}." for rule, words in self._lapses()}

    def _lapses(self) -> Iterator[tuple[Rule, str]]:
        for rule, until, what in (
            (Rule.TRAINING, self.trained_until, "training"),
            (Rule.EXAM, self.certified_until, "exam"),
            (Rule.CONDUCT, self.declared_until, "conduct declaration"),
        ):
            if until is None:
                failed = rule is Rule.EXAM and self.last_exam
                yield rule, "did not pass the last exam" if failed else f"has no {what} on record"
            elif until < self.today:
                yield rule, f"has had no {what} in force since {written(until)}"
        waiting = {each.kind for each in self.to_review}
        if waiting - {Interest.GIFT}:
            yield Rule.INTERESTS, "has declared an interest that compliance has yet to review"
        if Interest.GIFT in waiting:
            yield Rule.GIFTS, f"has gifts over ${GIFT_LIMIT} in a year that compliance has yet to review"

    @property
    def _kept(self) -> list[Declaration]:
        return [each for each in self.declarations if each.kind == Interest.GIFT and not each.declined]


def standings(people: Iterable[User]) -> list[Standing]:
    people, today = list(people), clock.today(UTC)
    trainings: dict[int, list[Training]] = defaultdict(list)
    declarations: dict[int, list[Declaration]] = defaultdict(list)
    for training in Training.objects.filter(person__in=people).select_related("by").order_by("-date", "-pk"):
        trainings[training.person_id].append(training)
    for made in Declaration.objects.filter(person__in=people).select_related("finding__by").order_by("-date", "-pk"):
        declarations[made.person_id].append(made)
    return [Standing(each, today, trainings[each.pk], declarations[each.pk]) for each in people]
