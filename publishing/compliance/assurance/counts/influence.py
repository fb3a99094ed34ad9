from collections.abc import Iterator

from django.urls import reverse

from assessor.engine.months import month_start
from publishing.compliance.assurance.counting import Count, Instance, Scope
from publishing.compliance.influence import alerts


def alerted(scope: Scope) -> Iterator[Count]:
    """By the month that an alert is about, since a thin month is judged only once it has ended."""
    months = {
        "payload__after__month__gte": str(month_start(scope.first)),
        "payload__after__month__lte": str(scope.last),
    }
    found = alerts.described(alerts.raised(scope.user).filter(**months).reverse())
    yield Count("influence", "Alerts of influence on the period's months", len(found), reverse("influence")).but(
        "One company or group was behind more than half", found, _of_alert
    )


def _of_alert(alert: alerts.Alert) -> Instance:
    party = "group" if alert.is_group else "company"
    return Instance(alert.month, f"{alert.symbol} in {alert.month:%B}: one {party}, with {alert.behind}", alert.url)
