"""Warnings beside the buttons that submit and sign."""

from collections.abc import Iterable
from typing import Any

from django import template

from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from assessor.rota.fitness import Concern, Fitness
from assessor.rota.rules import Act

register = template.Library()


@register.inclusion_tag("rota/concerns.html")
def fitness_notes(user: User, act: str, days: MarketDay | Iterable[Any]) -> dict[str, list[Concern]]:
    """For one market day, or for some things that each have a `day`."""
    wanted = [days] if isinstance(days, MarketDay) else [each.day for each in days]
    return concerns_noted(Fitness(user, wanted).all_concerns(Act(act)))


@register.inclusion_tag("rota/concerns.html")
def concerns_noted(concerns: Iterable[Concern]) -> dict[str, list[Concern]]:
    once = dict.fromkeys(concerns)
    return {"blocks": [each for each in once if each.blocks], "warnings": [each for each in once if not each.blocks]}


@register.filter
def personal_concerns(rows: Iterable[Any]) -> list[Concern]:
    """Of a sign-off table. The others are shown in their own rows."""
    return [each for row in rows for each in row.review.concerns if each.is_personal]
