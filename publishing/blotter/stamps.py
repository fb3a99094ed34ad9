"""Whether a blotter may have changed, in one cheap query. Every open blotter asks each second."""

from django.db import connection
from django.utils.crypto import salted_hmac

from assessor import clock
from assessor.people.models import User
from deals.log.attachments.models import Attachment
from deals.messages.models import Arrival, Closure
from publishing.assessments.alerts.models import Answer
from publishing.assessments.models import Approval, Return, Submission, Version
from publishing.assessments.notes.models import DayNote
from publishing.blotter.models import OwnMarket
from publishing.releases.commentary.models import Commentary, CommentaryDecision
from publishing.releases.models import Release
from publishing.subscribers.models import Tick

# What a row shows beside its working. These tables only grow, and seldom, so any new row anywhere counts.
_STEPS = (Version, Submission, Approval, Return, Release, Answer, DayNote, Attachment, Commentary, CommentaryDecision)
_MESSAGES = (Arrival, Closure)
_OTHERS = ", ".join(
    [
        *(f"(SELECT max(id) FROM {model._meta.db_table})" for model in (*_STEPS, *_MESSAGES)),
        f"(SELECT max(at) FROM {Tick._meta.db_table})",
        f"(SELECT sum(id) FROM {OwnMarket._meta.db_table} WHERE user_id = %(user)s)",
    ]
)
_OF_A_REPORT = "report_id = (SELECT id FROM markets_report WHERE code = %(report)s)"
_TO_SIGN = "id IN (SELECT market_id FROM assessments_assessment WHERE status IN ('submitted', 'approved'))"


def stamp(user: User, report: str) -> str:
    """Take it before reading what it stands for. It turns each minute too, for closing windows and the time left.
    With no report, it is for sign-off."""
    markets = _OF_A_REPORT if report else _TO_SIGN
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT (SELECT sum(revision + 1) FROM markets_market WHERE {markets}), {_OTHERS}",
            {"report": report, "user": user.pk},
        )
        state = [user.pk, report, f"{clock.now():%F %R}", *cursor.fetchone()]
    return salted_hmac("blotter", repr(state), algorithm="sha256").hexdigest()[:16]
