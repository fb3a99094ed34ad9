"""Gravity scales: what a buyer deducts from its posted price for a crude that is heavier or lighter."""

import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from itertools import zip_longest
from typing import Self

_FIGURE = r"(\d{1,3}(?:\.\d{1,6})?|\.\d{1,6})"
_TIER = re.compile(rf"(below|above) {_FIGURE} ?:? \$?{_FIGURE} per {_FIGURE}", re.ASCII)
EXAMPLE = "below 40: 0.02 per 1; below 35: 0.015 per 0.1; above 44.9: 0.015 per 0.1"


@dataclass(frozen=True, order=True)
class Tier:
    side: str
    gravity: Decimal
    deduction: Decimal
    step: Decimal  # degrees API; part of a step counts as a whole one

    def __str__(self) -> str:
        return f"{self.side} {self.gravity:f}: {self.deduction:f} per {self.step:f}"


@dataclass(frozen=True)
class Scale:
    """Each tier runs from its own gravity to that of the next one out."""

    tiers: tuple[Tier, ...]

    def __str__(self) -> str:
        return "; ".join(map(str, self.tiers))

    @classmethod
    def parse(cls, text: str) -> Self:
        found = [_TIER.fullmatch(" ".join(part.lower().split())) for part in text.split(";") if part.strip()]
        tiers = sorted(Tier(each[1], *map(Decimal, each.groups()[1:])) for each in found if each)
        if not tiers or len(tiers) < len(found) or not all(tier.step for tier in tiers):
            raise ValueError(f'Write a gravity scale like "{EXAMPLE}".')
        below, above = ([tier.gravity for tier in tiers if tier.side == side] for side in ("below", "above"))
        if len({*below}) < len(below) or len({*above}) < len(above) or (below and above and max(below) > min(above)):
            raise ValueError("Two tiers of the gravity scale overlap.")
        return cls(tuple(tiers))

    def deduction(self, gravity: Decimal) -> Decimal:
        total = Decimal(0)
        for side, outwards in (("below", -1), ("above", 1)):
            tiers = [tier for tier in self.tiers if tier.side == side][::outwards]
            for tier, following in zip_longest(tiers, tiers[1:]):
                degrees = (gravity - tier.gravity) * outwards
                if following:
                    degrees = min(degrees, abs(following.gravity - tier.gravity))
                if degrees > 0:
                    total += (degrees / tier.step).to_integral_value(ROUND_CEILING) * tier.deduction
        return total
