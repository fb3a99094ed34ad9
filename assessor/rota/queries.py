"""The rota as each person may see it. Pages and the API share these."""

from collections.abc import Iterable, Sized
from dataclasses import dataclass
from datetime import UTC

from django.db.models import Q, QuerySet
from django.urls import reverse

from assessor import clock
from assessor.markets.access import Right, markets_for
from assessor.markets.models import Market
from assessor.markets.rulebook import MarketDay, Rulebook
from assessor.people.access import DESK, EDITORIAL, require_role
from assessor.people.models import Role, User
from assessor.rota.coverage import Coverage
from assessor.rota.fitness import modes
from assessor.rota.models import Declaration, Practice, Spell, SpellKind
from assessor.rota.practice import compared
from assessor.rota.rules import Mode, Rule
from assessor.rota.standing import standings


def url_of(person: User) -> str:
    return reverse("fitness-of", args=[person.pk])


def editorial() -> QuerySet[User]:
    return User.objects.filter(role__in=EDITORIAL, is_active=True)


def people(user: User) -> QuerySet[User]:
    """An editor sees only their own record. That of somebody who has left the desk stays readable."""
    require_role(user, *DESK)
    if user.role == Role.ASSESSOR:
        return User.objects.filter(pk=user.pk)
    once = Q(pk__in=Declaration.objects.values("person")) | Q(pk__in=Spell.objects.values("person"))
    return User.objects.filter(Q(role__in=EDITORIAL) | once).order_by("-is_active", "name", "pk")


def sees_private(user: User, person: User) -> bool:
    """What was declared, and why somebody is recused, is between the person and compliance."""
    return user == person or user.oversees


def declarations(user: User) -> QuerySet[Declaration]:
    require_role(user, *DESK)
    found = Declaration.objects.select_related("person", "finding__by")
    return found if user.oversees else found.filter(person=user)


def spells(user: User) -> QuerySet[Spell]:
    found = Spell.objects.filter(Q(person__in=people(user).order_by()) | Q(kind=SpellKind.ABSENCE))
    return found.select_related("person", "market", "report", "mentor", "by", "end__by").order_by("-pk")


def reason_of(user: User, spell: Spell) -> str:
    is_private = spell.kind == SpellKind.RECUSAL or spell.rule in (Rule.RECUSAL, Rule.INTERESTS, Rule.GIFTS)
    return spell.reason if not is_private or user == spell.by or sees_private(user, spell.person) else ""


def absences(user: User) -> QuerySet[Spell]:
    """Present and coming."""
    return spells(user).filter(kind=SpellKind.ABSENCE, end=None, last__gte=clock.today(UTC)).order_by("first")


def practices(user: User) -> QuerySet[Practice]:
    found = Practice.objects.filter(
        person__in=people(user).order_by(), market__in=markets_for(user, Right.DESK).order_by()
    )
    return found.select_related("person", "market__report", "review__by").order_by("-date", "-pk")


@dataclass(frozen=True)
class Place:
    person: User
    days: int  # covered, of the last ten trading days
    problem: str


@dataclass(frozen=True)
class Line:
    """A market's roster today."""

    market: Market
    primary: Place | None
    alternates: list[Place]
    is_short: bool
    is_lapsed: bool


def rota(markets: Iterable[Market]) -> list[Line]:
    """Those of the markets that people cover."""
    markets = list(markets)
    rulebook = Rulebook(markets)
    days = [MarketDay(market, rulebook.today(market)) for market in markets]
    coverage = Coverage(days, rulebook)
    away = list(Spell.objects.filter(end=None).exclude(kind=SpellKind.WAIVER).select_related("end"))

    def line(day: MarketDay) -> Line:
        roster, named, lapsed = (
            coverage.rosters.get(day.market.pk),
            coverage.named(day),
            coverage.lapsed_alternates(day),
        )

        def place(person: User) -> Place:
            own = (each for each in away if each.person_id == person.pk and each.reaches(day.market))
            problem = next((each.kind for each in own if each.holds_on(day.date)), "lapsed" if person in lapsed else "")
            return Place(person, coverage.recent_days(day, person), problem if person in named else "left")

        places = [place(each) for each in (roster.primary, *roster.alternates)] if roster else []
        return Line(day.market, places[0] if places else None, places[1:], len(named) < 3, bool(lapsed))

    return [line(day) for day in days if coverage.is_staffed(day)]


def overdue(user: User) -> list[tuple[str, str, Sized, str]]:
    """Name, label, rows and route. A rule that is off makes nothing overdue."""
    on = {rule for rule, mode in modes().items() if mode != Mode.OFF}
    everybody = standings(people(user).filter(role__in=EDITORIAL, is_active=True))
    lines = rota(markets_for(user, Right.DESK).filter(last_day=None)) if on & {Rule.ROSTER, Rule.ALTERNATES} else []
    practised = compared(practices(user).filter(review=None))

    def lapsed(rule: Rule) -> list[User]:
        return [each.person for each in everybody if rule in each.lapses]

    by_rule: list[tuple[Rule, str, Sized, str]] = [
        (Rule.TRAINING, "Training overdue", lapsed(Rule.TRAINING), "fitness"),
        (Rule.EXAM, "Exams overdue or failed", lapsed(Rule.EXAM), "fitness"),
        (Rule.CONDUCT, "Conduct declarations overdue", lapsed(Rule.CONDUCT), "fitness"),
        (Rule.ROSTER, "Markets without two alternates", [each for each in lines if each.is_short], "rota"),
        (Rule.ALTERNATES, "Markets with a lapsed alternate", [each for each in lines if each.is_lapsed], "rota"),
    ]
    return [
        *((rule.value, label, rows, route) for rule, label, rows, route in by_rule if rule in on),
        (
            "declarations",
            "Interests and gifts to review",
            [it for each in everybody for it in each.to_review],
            "fitness",
        ),
        ("practice", "Practice assessments to review", [each for each in practised if each.awaits_review], "fitness"),
    ]
