from datetime import date

from django.db import models

from assessor.audit.deciding import Decided
from assessor.audit.fields import Exact, ExactOrNone
from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.markets.models import Market, Report
from assessor.people.models import User
from assessor.rota.rules import ABSENCE_NOTICE, Mode, Rule


class Signed(Record):
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta(Record.Meta):
        abstract = True


class Setting(Signed):
    """The latest for a rule stands."""

    rule = models.CharField(max_length=20, choices=Rule)
    mode = models.CharField(max_length=10, choices=Mode)


class Course(models.TextChoices):
    TRAINING = "training"
    EXAM = "exam"


class Training(Signed):
    """A course taken or an exam sat."""

    person = models.ForeignKey(User, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=Course)
    subject = models.CharField(max_length=200)
    date = models.DateField()
    grade = models.CharField(max_length=40, blank=True)
    passed = models.BooleanField()


class Interest(models.TextChoices):
    CONDUCT = "conduct", "Yearly conduct declaration"
    CONFLICT = "conflict", "Conflict of interest"
    JOB_OFFER = "job-offer", "Job offer"
    GIFT = "gift", "Gift"


class Declaration(Record):
    """Always made by the person it is about."""

    person = models.ForeignKey(User, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=Interest)
    date = models.DateField()
    party = models.CharField(max_length=200, blank=True)
    text = models.TextField()
    value = ExactOrNone(null=True)  # of a gift, in dollars
    declined = models.BooleanField(default=False)  # the offer was turned down, or the gift sent back
    at = models.DateTimeField()

    @property
    def is_reviewed(self) -> bool:
        return hasattr(self, "finding")


class Finding(Decided):
    """What compliance made of a declaration."""

    proposal_field = "declaration"
    noun = "declaration"
    proposer_path = "person_id"
    yes_column = None
    own_code = "own_record"

    declaration = models.OneToOneField(Declaration, models.PROTECT, related_name="finding")
    text = models.TextField()


class SpellKind(models.TextChoices):
    APPRENTICESHIP = "apprenticeship"
    ABSENCE = "absence"
    RECUSAL = "recusal"
    WAIVER = "waiver"


class Spell(Signed):
    """Something that holds for a person from one day to another: in a market, in a report, or everywhere."""

    person = models.ForeignKey(User, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=SpellKind)
    rule = models.CharField(max_length=20, choices=Rule, blank=True)  # the one waived
    market = models.ForeignKey(Market, models.PROTECT, null=True, related_name="+")
    report = models.ForeignKey(Report, models.PROTECT, null=True, related_name="+")
    mentor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # of an apprentice
    first = models.DateField()
    last = models.DateField(null=True)  # none: until it is ended
    reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            APPEND_ONLY,
            guard(
                "rota_second_person_waives",
                "A rule is waived by somebody other than the person that it binds.",
                unless="NEW.kind <> 'waiver' OR NEW.by_id <> NEW.person_id",
            ),
        ]

    @property
    def where(self) -> str:
        return str(self.market or self.report or "every market")

    @property
    def is_ended(self) -> bool:
        return hasattr(self, "end")

    @property
    def is_short_notice(self) -> bool:
        return self.kind == SpellKind.ABSENCE and self.first - self.at.date() < ABSENCE_NOTICE

    def holds_on(self, day: date) -> bool:
        """A recusal or a waiver holds from the moment that it is recorded, also where it is still yesterday."""
        begun = self.first <= day or self.kind in (SpellKind.RECUSAL, SpellKind.WAIVER)
        return begun and not self.is_ended and day <= (self.last or date.max)

    def reaches(self, market: Market) -> bool:
        return self.market_id in (None, market.pk) and self.report_id in (None, market.report_id)


class SpellEnd(Signed):
    spell = models.OneToOneField(Spell, models.PROTECT, related_name="end")
    reason = models.TextField()


class Roster(Signed):
    """Who covers a market. The latest stands."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="+")
    primary = models.ForeignKey(User, models.PROTECT, related_name="+")
    first_alternate = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    second_alternate = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    @property
    def alternates(self) -> list[User]:
        return [each for each in (self.first_alternate, self.second_alternate) if each]


class Cover(Record):
    """The person submitted that market day."""

    market = models.ForeignKey(Market, models.PROTECT, related_name="+", db_index=False)
    date = models.DateField()
    person = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        constraints = [APPEND_ONLY, models.UniqueConstraint(fields=["market", "date", "person"], name="rota_one_cover")]


class Practice(Record):
    """An apprentice's own figure. It is no assessment, so there is no way to release it."""

    person = models.ForeignKey(User, models.PROTECT, related_name="+")
    market = models.ForeignKey(Market, models.PROTECT, related_name="+")
    symbol = models.CharField(max_length=100)
    date = models.DateField()
    low = Exact()
    high = Exact()
    reasoning = models.TextField()
    at = models.DateTimeField()


class PracticeReview(Decided):
    proposal_field = "practice"
    noun = "practice assessment"
    proposer_path = "person_id"
    yes_column = None
    own_code = "own_record"

    practice = models.OneToOneField(Practice, models.PROTECT, related_name="review")
    published_low = Exact()  # as it stood at the review
    published_high = Exact()
    satisfactory = models.BooleanField()
    note = models.TextField()
