from collections.abc import Iterator

from django.urls import reverse

from deals.sources.clearances.models import Clearance, Ground
from publishing.compliance.assurance.counting import Count, Instance, Scope, day_of, split
from publishing.releases.models import Withholding


def kept(scope: Scope) -> Iterator[Count]:
    decided = Clearance.objects.filter(scope.during("decision__at")).select_related("by", "decision__by").order_by("pk")
    parts = split(decided, "decision__approved", [(True, "Passed"), (False, "Not passed")])
    yield Count(
        "clearances", "Requests to let a name leave the desk", decided.count(), reverse("clearances"), parts
    ).but("The name was passed", decided.filter(decision__approved=True), lambda it: _of_clearance(scope, it))
    withheld = Withholding.objects.filter(scope.dated("price__date")).values("price").distinct().count()
    yield Count("withheld", "Prices with a field withheld for a confidential deal", withheld, scope.link("compliance"))


def _of_clearance(scope: Scope, clearance: Clearance) -> Instance:
    day, people = day_of(clearance.decision.at), f"{clearance.by.username} and {clearance.decision.by.username}"
    link = Scope(scope.user, day_of(clearance.at), day).link("trail", action="clearance", q=str(clearance))
    return Instance(day, f"Clearance {clearance.pk}, as {Ground(clearance.ground).label.lower()}, by {people}", link)
