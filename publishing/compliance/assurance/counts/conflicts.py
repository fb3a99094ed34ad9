from collections.abc import Iterator

from django.urls import reverse

from assessor.people.models import User
from assessor.rota.models import Declaration, Interest
from assessor.rota.queries import url_of
from assessor.rota.standing import standings
from publishing.compliance.assurance.counting import Count, Instance, Scope, split


def declared(scope: Scope) -> Iterator[Count]:
    made = Declaration.objects.filter(scope.dated())
    people = standings(User.objects.filter(pk__in=made.values("person")))
    waiting = [it for each in people for it in each.to_review if scope.first <= it.date <= scope.last]
    parts = split(made, "kind", Interest.choices)
    yield Count("declarations", "Declarations", made.count(), reverse("fitness"), parts).but(
        "Needs compliance's review, and has had none",
        waiting,
        lambda it: Instance(it.date, f"{it.person.username}: {it.get_kind_display().lower()}", url_of(it.person)),
    )
