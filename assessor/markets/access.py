"""Who may see and do what, by report. Pages, exports, the API and the actions all ask here."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from enum import Enum, auto
from functools import reduce
from operator import or_

from django.db.models import Q, QuerySet
from guardian.shortcuts import get_objects_for_user

from assessor.markets.models import Entitlement, Market, Report
from assessor.people.models import Role, User
from assessor.refusals import Forbidden

ASSESS = "assess_report"
SUPERVISE = "supervise_report"


class Right(Enum):
    RULES = auto()  # see markets and their methodology
    PRICES = auto()  # see released prices
    DESK = auto()  # see inputs, sources and unreleased assessments
    ASSESS = auto()  # log, adjust, propose and submit
    SUPERVISE = auto()  # decide, approve and release


_EVERYWHERE: dict[str, set[Right]] = {
    Role.COMPLIANCE: {Right.RULES, Right.PRICES, Right.DESK},
    Role.AUDITOR: {Right.RULES, Right.PRICES, Right.DESK},
    Role.ADMINISTRATOR: {Right.RULES},
}


def reports_for(user: User, right: Right) -> QuerySet[Report]:
    if not user.is_active:
        return Report.objects.none()
    if right in _EVERYWHERE.get(user.role, ()):
        return Report.objects.all()
    if user.role == Role.SUBSCRIBER and right is Right.PRICES:
        return Report.objects.filter(pk__in=_entitlements(user).values("report"))
    if not user.is_editorial or (right is Right.SUPERVISE and user.role != Role.SUPERVISOR):
        return Report.objects.none()
    granted: QuerySet[Report] = get_objects_for_user(
        user,
        [SUPERVISE] if right is Right.SUPERVISE else [ASSESS, SUPERVISE],
        Report,
        any_perm=True,
        use_groups=False,
        with_superuser=False,
        accept_global_perms=False,
    )
    return granted


def _entitlements(user: User) -> QuerySet[Entitlement]:
    if not (user.has_access and user.organisation_id):
        return Entitlement.objects.none()
    return Entitlement.objects.filter(organisation=user.organisation_id, organisation__is_active=True)


def spans_for(user: User) -> dict[int, tuple[date, date]]:
    """The dates whose prices a person may see, by report id."""
    if user.role == Role.SUBSCRIBER:
        return {each.report_id: each.span for each in _entitlements(user)}
    return dict.fromkeys(reports_for(user, Right.PRICES).values_list("pk", flat=True), (date.min, date.max))


def published_to(user: User, report: str = "report", day: str = "date") -> Q:
    """The one rule of entitlement, for any rows that have a report and a date. Give the paths to those."""
    if user.role != Role.SUBSCRIBER:
        return Q(**{f"{report}__in": reports_for(user, Right.PRICES).order_by()})
    alike = defaultdict(list)
    for report_id, span in spans_for(user).items():
        alike[span].append(report_id)
    rules = (Q(**{f"{report}__in": ids, f"{day}__range": span}) for span, ids in alike.items())
    return reduce(or_, rules, Q(pk__in=[]))


def is_published_to(user: User, report: Report, day: date) -> bool:
    span = spans_for(user).get(report.pk)
    return span is not None and span[0] <= day <= span[1]


def markets_for(user: User, right: Right) -> QuerySet[Market]:
    return Market.objects.filter(report__in=reports_for(user, right).order_by()).select_related("report")


def may(user: User, right: Right, report: Report) -> bool:
    return reports_for(user, right).filter(pk=report.pk).exists()


def require_assessor(user: User, *markets: Market) -> None:
    if market := _first_denied(user, Right.ASSESS, markets):
        raise Forbidden("not_assessor", f"Only an editor with a grant for {market.report} can do this in {market}.")


def require_supervisor(user: User, *markets: Market) -> None:
    if market := _first_denied(user, Right.SUPERVISE, markets):
        raise Forbidden("not_supervisor", f"Only a supervisor of {market.report} can do this in {market}.")


def _first_denied(user: User, right: Right, markets: Iterable[Market]) -> Market | None:
    allowed = set(reports_for(user, right).values_list("pk", flat=True))
    return next((market for market in markets if market.report_id not in allowed), None)
