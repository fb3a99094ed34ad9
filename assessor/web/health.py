"""Whether the desk is up, and whether its background work keeps pace. It asks PostgreSQL alone."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.utils.module_loading import import_string
from django.views.decorators.cache import never_cache

from assessor import clock


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Overdue work fails only `?strict`: a desk without its worker can still publish, and must stay in service."""
    try:
        overdue = _overdue()
    except DatabaseError:
        return JsonResponse({"status": "down", "database": "unreachable"}, status=503)
    is_behind = any(overdue.values())
    body = {"status": "overdue" if is_behind else "ok", "database": "ok", "overdue": overdue}
    return JsonResponse(body, status=503 if is_behind and "strict" in request.GET else 200)


def _overdue() -> dict[str, int]:
    now = clock.now()
    return {
        name: import_string(count)(now - timedelta(seconds=grace))
        for name, (count, grace) in settings.OVERDUE_CHECKS.items()
    }
