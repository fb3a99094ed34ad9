"""The rules of fitness, and their figures. Four eyes is not among them, so nothing here can lift it."""

from datetime import timedelta
from decimal import Decimal

from django.db import models

QUARTER_MONTHS, YEAR_MONTHS = 3, 12
APPRENTICESHIP = timedelta(weeks=4)
ABSENCE_NOTICE = timedelta(weeks=2)
LONGEST_WAIVER = timedelta(days=366)
GIFT_LIMIT = Decimal(50)  # dollars, in all, in a calendar year
TRADING_DAYS, MOST_DAYS_ON_A_MARKET, LEAST_DAYS_OF_AN_ALTERNATE = 10, 7, 2


class Rule(models.TextChoices):
    TRAINING = "training", "Training every three months"
    EXAM = "exam", "A pass in the quarterly exam"
    APPRENTICESHIP = "apprenticeship", "Apprentices only practise"
    ROSTER = "roster", "A primary and two alternates for each market"
    ALTERNATES = "alternates", "Each alternate has covered the market twice in ten trading days"
    ABSENCE = "absence", "Nobody works while recorded as absent"
    ROTATION = "rotation", "Nobody covers a market more than seven trading days in ten"
    CONDUCT = "conduct", "A conduct declaration every year"
    INTERESTS = "interests", "Conflicts and job offers are reviewed by compliance"
    GIFTS = "gifts", "Gifts over $50 a year are reviewed by compliance"
    RECUSAL = "recusal", "Nobody works on a market that they are recused from"


class Mode(models.TextChoices):
    OFF = "off"
    WARN = "warn"
    BLOCK = "block"


# A desk of two cannot name three people for a market, so it is not nagged about that.
DEFAULTS: dict[str, str] = dict.fromkeys(Rule.values, Mode.WARN) | {
    Rule.ROSTER: Mode.OFF,
    Rule.ALTERNATES: Mode.OFF,
    Rule.RECUSAL: Mode.BLOCK,
}
WAIVED_BY_COMPLIANCE_ONLY = (Rule.INTERESTS, Rule.GIFTS, Rule.RECUSAL)


class Act(models.TextChoices):
    SUBMIT = "submit"
    APPROVE = "approve"
    CORRECT = "correct"  # request or approve a change to the past, which is not covering a market
