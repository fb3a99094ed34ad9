"""Rate limits. The counts are in PostgreSQL, so every web process shares them, with or without the broker."""

from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.http import HttpRequest
from django.utils.crypto import salted_hmac
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from assessor import clock
from assessor.people.models import Allowance, Role, User
from assessor.refusals import Refusal

FORMS_AN_HOUR = 5

# A count is not worth waiting for the disk, unless it is part of somebody's transaction.
_COUNT = """
    INSERT INTO people_allowance AS a (key, ends, used) VALUES (%(key)s, %(ends)s, 1)
    ON CONFLICT (key) DO UPDATE SET
        used = CASE WHEN a.ends > %(now)s THEN a.used + 1 ELSE 1 END,
        ends = CASE WHEN a.ends > %(now)s THEN a.ends ELSE excluded.ends END
    RETURNING used, ends, CASE WHEN %(alone)s THEN set_config('synchronous_commit', 'off', true) END
"""


class TooMany(Refusal):
    status = 429


def seconds_to_wait(key: str, most: int, span: timedelta) -> int:
    """Count one use. 0 if it is within the limit."""
    now = clock.now()
    with connection.cursor() as cursor:
        cursor.execute(_COUNT, {"key": key, "now": now, "ends": now + span, "alone": not connection.in_atomic_block})
        used, ends, _ = cursor.fetchone()
    return 0 if used <= most else int((ends - now).total_seconds()) + 1


def require_public_allowance(request: HttpRequest, form: str) -> None:
    """For a form that anybody can send. The sender's address is kept only as a keyed hash, for an hour."""
    Allowance.objects.filter(ends__lt=clock.now()).delete()
    sender = salted_hmac("allowance", BaseThrottle().get_ident(request), algorithm="sha256").hexdigest()  # type: ignore[arg-type]
    if wait := seconds_to_wait(f"{form} {sender}", FORMS_AN_HOUR, timedelta(hours=1)):
        raise TooMany("throttled", f"That is too many from one address. Send it again in {wait // 60 + 1} minutes.")


class SubscriberThrottle(BaseThrottle):
    """The desk's own people are never held up near a deadline."""

    def allow_request(self, request: Request, view: object) -> bool:
        self._wait = 0
        if isinstance(request.user, User) and request.user.role == Role.SUBSCRIBER:
            self._wait = seconds_to_wait(f"api {request.user.pk}", settings.CALLS_A_MINUTE, timedelta(minutes=1))
        return not self._wait

    def wait(self) -> int:
        return self._wait
