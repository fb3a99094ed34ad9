from django.db import models

from assessor.audit.deciding import Decided
from assessor.audit.models import Disposable
from assessor.people.models import User
from deals.log.models import Input


class Escalation(Disposable):
    """An editor's concern about an input, for compliance."""

    input = models.ForeignKey(Input, models.PROTECT, related_name="escalations")  # its first revision
    concern = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()


class Finding(Disposable, Decided):
    """What compliance made of it. A supervisor still decides whether the input counts."""

    proposal_field = "escalation"
    noun = "escalation"
    yes_column = None

    escalation = models.OneToOneField(Escalation, models.PROTECT, related_name="finding")
    text = models.TextField()
