"""What sign-off asks: is this person fit to act on these market days? The queries do not grow with the days."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from assessor import clock
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.models import User
from assessor.refusals import Forbidden
from assessor.rota.coverage import Coverage
from assessor.rota.models import Cover, Setting, Spell, SpellKind
from assessor.rota.rules import DEFAULTS, MOST_DAYS_ON_A_MARKET, Act, Mode, Rule
from assessor.rota.standing import standings

_MOST_SAID = 3
_SPELLS: dict[str, tuple[Rule, str]] = {
    SpellKind.RECUSAL: (Rule.RECUSAL, "{person} is recused from {market}."),
    SpellKind.APPRENTICESHIP: (Rule.APPRENTICESHIP, "{person} is still an apprentice in {market}."),
    SpellKind.ABSENCE: (Rule.ABSENCE, "{person} is recorded as absent today."),
}
_OF_A_MARKET = (Rule.RECUSAL, Rule.APPRENTICESHIP, Rule.ROSTER, Rule.ALTERNATES, Rule.ROTATION)


@dataclass(frozen=True)
class Concern:
    rule: str
    text: str
    mode: str
    waiver: Spell | None

    def __str__(self) -> str:
        return f"{self.text} Waived by {self.waiver.by} until {self.waiver.last}." if self.waiver else self.text

    @property
    def blocks(self) -> bool:
        return self.mode == Mode.BLOCK and not self.waiver

    @property
    def is_personal(self) -> bool:
        """The same in every market, so a page says it once."""
        return self.rule not in _OF_A_MARKET


def modes() -> dict[str, str]:
    return DEFAULTS | dict(Setting.objects.order_by("rule", "-pk").distinct("rule").values_list("rule", "mode"))


class Fitness:
    """Reads nothing until it is asked."""

    def __init__(self, person: User, days: Iterable[MarketDay], rulebook: Rulebook | None = None) -> None:
        self._person, self._days = person, list(days)
        self._coverage = Coverage(self._days, rulebook)

    def concerns(self, day: MarketDay, act: Act, *, also: Iterable[date] = ()) -> list[Concern]:
        """`also` has the other dates of this market that are being submitted with it."""
        today = clock.today(self._coverage.rulebook.zone(day.market))
        spells = [each for each in self._spells if each.holds_on(today) and each.reaches(day.market)]
        waivers = {each.rule: each for each in spells if each.kind == SpellKind.WAIVER}
        broken = dict(self._lapses)
        for rule, words in (_SPELLS[each.kind] for each in spells if each.kind in _SPELLS):
            broken[rule] = words.format(person=self._person, market=day.market)
        if act != Act.CORRECT and self._coverage.is_staffed(day):
            broken.update(self._of_cover(day, act, also))
        return [
            Concern(rule, text, self._modes[rule], waivers.get(rule)) for rule, text in broken.items() if self._on(rule)
        ]

    def all_concerns(self, act: Act) -> list[Concern]:
        """Of acting on all the days at once. Each is given once, and those that block come first."""
        dates = defaultdict(set)
        for day in self._days:
            dates[day.market].add(day.date)
        found = (each for day in self._days for each in self.concerns(day, act, also=dates[day.market]))
        return sorted(dict.fromkeys(found), key=lambda each: not each.blocks)

    def require(self, act: Act) -> dict[str, list[str]]:
        """Refuse if a rule blocks. Otherwise, what the action's trail entry is to say was passed."""
        concerns = self.all_concerns(act)
        if blocking := [each.text for each in concerns if each.blocks]:
            more = [f"And {len(blocking) - _MOST_SAID} more."] if len(blocking) > _MOST_SAID else []
            advice = "Somebody else must do this, unless it is put right or waived."
            raise Forbidden("unfit", " ".join([*blocking[:_MOST_SAID], *more, advice]))
        return {"warnings_passed": [str(each) for each in concerns]} if concerns else {}

    def record_cover(self) -> None:
        """Part of a submission, which holds the markets' locks and writes the trail entry."""
        new = {
            (day.market.pk, day.date) for day in self._days if day.date not in self._coverage.covered(day, self._person)
        }
        Cover.store_all([Cover(market_id=market, date=day, person=self._person) for market, day in sorted(new)])

    def _of_cover(self, day: MarketDay, act: Act, also: Iterable[date]) -> Iterator[tuple[Rule, str]]:
        coverage, person = self._coverage, self._person
        if self._on(Rule.ROSTER) and len(coverage.named(day)) < 3:
            yield Rule.ROSTER, f"{day.market} lacks a primary and two alternates."
        if self._on(Rule.ALTERNATES) and (lapsed := coverage.lapsed_alternates(day)):
            # The only cure is for a lapsed alternate to take a day, so such a day must be able to go out.
            submitting = act == Act.SUBMIT and person in lapsed
            if not (submitting or any(day.date in coverage.covered(day, each) for each in lapsed)):
                names = " and ".join(map(str, lapsed))
                yield Rule.ALTERNATES, f"{names} covered {day.market} less than twice in the last ten trading days."
        if self._on(Rule.ROTATION) and act == Act.SUBMIT:
            covered = {*coverage.covered(day, person), *also, day.date}
            if len(covered) > MOST_DAYS_ON_A_MARKET and coverage.busiest_run(day, covered) > MOST_DAYS_ON_A_MARKET:
                yield Rule.ROTATION, f"This puts {person} on {day.market} more than seven trading days in ten."

    def _on(self, rule: str) -> bool:
        return self._modes[rule] != Mode.OFF

    @cached_property
    def _modes(self) -> dict[str, str]:
        return modes()

    @cached_property
    def _lapses(self) -> dict[str, str]:
        return standings([self._person])[0].lapses

    @cached_property
    def _spells(self) -> Sequence[Spell]:
        return list(Spell.objects.filter(person=self._person, end=None).select_related("by", "end").order_by("last"))
