from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, date

from django.db.models import F, Func, Q
from django.db.models.fields import BigIntegerField
from django.urls import reverse

from assessor import clock
from assessor.engine.wording import counted
from assessor.markets.rulebook import written
from assessor.rota.models import Course, PracticeReview, Spell, SpellKind, Training
from assessor.rota.queries import url_of
from assessor.web.templatetags.desk import duration
from publishing.assessments.models import Assessment, Status
from publishing.compliance.assurance.counting import Count, Instance, Scope, day_of, of_version, split
from publishing.releases.corrections.models import Category, Correction, Ending
from publishing.releases.deadlines.models import LateRelease

_SIGNINGS = (
    *("assessment.submitted", "assessment.approved"),
    *("correction.requested", "correction.approved", "history.released"),
)


def signed_off(scope: Scope) -> Iterator[Count]:
    signed = scope.signed
    approver = Func(F("approval__by"), template="ARRAY[%(expressions)s]", output_field=BigIntegerField())
    own = signed.filter(Q(contributors__contains=approver) | Q(submission__by=F("approval__by")))
    label = "Approvals of released assessments and corrections"
    yield Count("approvals", label, signed.count(), scope.link("trail", action="assessment.approved")).but(
        "By somebody with a hand in it", own, of_version
    )
    returned = scope.entries("assessment.returned").count()
    yield Count("returns", "Returns to the editor", returned, scope.link("trail", action="assessment.returned"))
    asked = Correction.objects.filter(scope.during()).select_related("assessment__market", "outcome").order_by("pk")
    parts = split(asked, "outcome__state", [(None, "Undecided")])
    yield Count("corrections", "Corrections requested", asked.count(), reverse("corrections"), parts).but(
        "A released price was changed, or the request is undecided",
        asked.exclude(outcome__state__in=(Ending.REFUSED, Ending.CANCELLED)),
        lambda it: Instance(day_of(it.at), f"{it.assessment}, for {Category(it.category).label}: {it.state}", it.url),
    )


def regular(scope: Scope) -> Iterator[Count]:
    begun = Assessment.objects.filter(scope.dated(), version__intake=None)
    unreleased = begun.filter(date__lt=clock.today(UTC)).exclude(status=Status.RELEASED)
    yield Count("begun", "Assessments begun", begun.count(), reverse("desk"), split(begun, "status")).but(
        "Of a past day, and not released",
        unreleased.select_related("market").order_by("date", "pk"),
        lambda it: Instance(it.date, f"{it}: {it.status}", it.day.url),
    )
    releases = scope.released.order_by().values("approval__publication__release").distinct().count()
    late = LateRelease.objects.filter(scope.dated()).select_related("report", "release", "explanation").order_by("pk")
    yield Count("releases", "Releases", releases, scope.link("trail", action="prices.released")).but(
        "After a report's deadline", late, _of_late
    )


def fit(scope: Scope) -> Iterator[Count]:
    taken = Training.objects.filter(scope.dated()).select_related("person").order_by("pk")
    link = reverse("fitness")
    yield Count("training", "Courses and exams", taken.count(), link, split(taken, "kind", Course.choices)).but(
        "Not passed",
        taken.filter(passed=False),
        lambda it: Instance(it.date, f"{it.person.username}: {it.kind}", url_of(it.person)),
    )
    reviews = PracticeReview.objects.filter(scope.during()).count()
    yield Count("practice", "Apprentices' practice assessments reviewed", reviews, link)
    spells = Spell.objects.filter(Q(last=None) | Q(last__gte=scope.first), first__lte=scope.last)
    spells = spells.exclude(end__at__date__lt=scope.first).select_related("person", "by").order_by("pk")
    label = "Apprenticeships, absences, recusals and waivers"
    yield Count("spells", label, spells.count(), reverse("rota"), split(spells, "kind")).but(
        "A rule was waived", spells.filter(kind=SpellKind.WAIVER), _of_waiver
    )
    signings = scope.entries(*_SIGNINGS).count()
    yield Count("signings", "Acts of submitting or approving", signings, scope.link("trail")).but(
        "A warning on fitness was passed", _warnings(scope).items(), lambda it: _of_warning(scope, *it)
    )


def _of_late(late: LateRelease) -> Instance:
    state = "explained" if hasattr(late, "explanation") else "not explained"
    text = f"{late.report}: {counted(late.markets, 'market')}, late by {duration(late.delay)}, {state}"
    return Instance(late.date, text, reverse("late-releases"))


def _of_waiver(spell: Spell) -> Instance:
    text = f"“{spell.get_rule_display()}” for {spell.person.username}, by {spell.by.username}"
    return Instance(spell.first, text, url_of(spell.person))


def _warnings(scope: Scope) -> dict[str, list[date]]:
    """One lapse is passed at every signing until it is put right, so each is listed once, with its days."""
    found = defaultdict(list)
    passed = scope.entries(*_SIGNINGS).filter(payload__after__has_key="warnings_passed")
    for at, warnings in passed.values_list("at", "payload__after__warnings_passed").iterator():
        for warning in warnings:
            found[warning].append(day_of(at))
    return found


def _of_warning(scope: Scope, warning: str, days: list[date]) -> Instance:
    text = warning if len(days) == 1 else f"{warning} Passed {len(days):,} times, last on {written(max(days))}"
    return Instance(min(days), text, scope.link("trail", q=warning[:200]))
