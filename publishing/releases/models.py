from collections.abc import Mapping

from django.db import models

from assessor.audit.models import Record
from assessor.audit.triggers import APPEND_ONLY, guard
from assessor.markets.models import Market
from assessor.people.models import User
from publishing.assessments.models import PUBLISHED, Approval, Figures, Result

FEED = "feed"
WITHHELD_LATE = "withheld late"  # a head that counts the times that figures were withheld after their release


class Release(Record):
    """One act of publication. Its prices reach subscribers together.

    Made under the feed's lock, so ids commit in order.
    """

    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class Publication(Record):
    """An approved version went out in a release, whether or not it had a price to give."""

    release = models.ForeignKey(Release, models.PROTECT, related_name="publications")
    approval = models.OneToOneField(Approval, models.PROTECT, related_name="publication")


class PriceStatus(models.TextChoices):
    NEW = "new"
    CORRECTED = "corrected"
    WITHDRAWN = "withdrawn"


def _columns(table: str) -> str:
    return ", ".join(f'{table}."{name}"' for name in PUBLISHED)


class Price(Figures):
    release = models.ForeignKey(Release, models.PROTECT, related_name="prices")
    approval = models.ForeignKey(Approval, models.PROTECT, related_name="prices")
    result = models.OneToOneField(Result, models.PROTECT, related_name="price")
    market = models.ForeignKey(Market, models.PROTECT, related_name="+", db_index=False)
    revision = models.PositiveIntegerField()
    status = models.CharField(max_length=20, choices=PriceStatus)
    position = models.BigIntegerField(unique=True)  # in the change feed: the order of commit
    released_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["market", "date"], name="releases_price_by_market"),
            models.Index(fields=["symbol", "date"], condition=models.Q(revision__gt=1), name="releases_price_revised"),
        ]
        constraints = [
            APPEND_ONLY,
            models.UniqueConstraint(fields=["symbol", "edition", "date", "revision"], name="releases_one_revision"),
            guard(
                "releases_no_price_without_approval",
                "A price is a result of the very version that its approval signed, figure for figure.",
                unless=f"""EXISTS (
                    SELECT FROM assessments_result r
                    JOIN assessments_approval a ON a.version_id = r.version_id
                    JOIN assessments_version v ON v.id = r.version_id
                    JOIN assessments_assessment d ON d.id = v.assessment_id
                    WHERE r.id = NEW.result_id AND a.id = NEW.approval_id AND d.market_id = NEW.market_id
                    AND ({_columns("r")}) IS NOT DISTINCT FROM ({_columns("NEW")})
                    AND (NEW.status = 'withdrawn') = (NEW.mean IS NULL)
                    AND NOT EXISTS (SELECT FROM assessments_return WHERE version_id = v.id)
                )""",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.symbol} {self.date}"

    @property
    def withheld(self) -> Mapping[str, str]:
        """The fields that this copy lacks. `queries.discreet` sets it as the row is read, which takes them out."""
        fields: Mapping[str, str] = vars(self).get("_withheld", {})
        return fields

    @withheld.setter
    def withheld(self, fields: Mapping[str, str] | None) -> None:
        vars(self)["_withheld"] = fields or {}
        for name, instead in self.withheld.items():
            setattr(self, name, {} if name == "measures" else instead or None)


class Withholding(Record):
    """Subscribers do not get this field of a price as it was signed, since it would give a confidential input away."""

    price = models.ForeignKey(Price, models.PROTECT, related_name="withholdings", db_index=False)
    field = models.CharField(max_length=20)
    instead = models.TextField(blank=True)  # of a statement
    at = models.DateTimeField()

    class Meta:
        constraints = [APPEND_ONLY, models.UniqueConstraint(fields=["price", "field"], name="releases_one_withholding")]
