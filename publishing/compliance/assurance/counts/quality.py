from collections.abc import Iterator

from django.db.models import Exists, F, Func, OuterRef
from django.db.models.fields import BooleanField
from django.urls import reverse

from assessor.engine.inputs import Rule
from deals.log import queries as logged
from deals.log.models import Input, Ruling, RulingKind
from publishing.assessments.alerts.models import Alert, Answer
from publishing.assessments.models import Exclusion
from publishing.compliance.assurance.counting import Count, Instance, Scope, of_version, split
from publishing.compliance.overview import Only
from publishing.releases.models import PriceStatus


def of_input(row: Input, words: str = "") -> Instance:
    """By its number, since a source's own reference could give the source away."""
    text = f"{row.kind.capitalize()} #{row.key} in {row.market}" + (f": {words}" if words else "")
    return Instance(row.day, text, reverse("input", args=[row.key]))


def screened(scope: Scope) -> Iterator[Count]:
    inputs = Input.objects.filter(scope.dated("day"), first=None)
    yield Count("inputs", "Inputs logged", inputs.count(), reverse("deal-log"), split(inputs, "kind"))
    yield Count("late_inputs", "Inputs after the cut-off", inputs.filter(late=True).count(), reverse("late")).but(
        "No supervisor has ruled on it", logged.late_queue(scope.user).filter(scope.dated("day")), of_input
    )
    left_out = Exclusion.objects.filter(version__in=scope.released.order_by())
    seen = Func(
        F("pk"),
        F("version__approval__exclusions_reviewed"),
        template="%(expressions)s)",
        arg_joiner=" = ANY(",
        output_field=BooleanField(),
    )
    unseen = left_out.alias(seen=seen).filter(seen=False).select_related("input__market").order_by("pk")
    label = "Inputs left out of released assessments"
    yield Count("exclusions", label, left_out.count(), reverse("exclusions"), split(left_out, "rule")).but(
        "Not reviewed with the approval", unseen, lambda it: of_input(it.input, it.rule)
    )
    rulings = Ruling.objects.filter(scope.dated("input__day"))
    label = "Exclusions and admissions by judgement"
    yield Count(
        "rulings",
        label,
        rulings.count(),
        reverse("exclusions"),
        split(rulings, "kind", [(RulingKind.EXCLUDE, "Exclusion"), (RulingKind.ADMIT, "Admission")]),
    ).but(
        "Undecided",
        rulings.filter(decision=None).select_related("input__market").order_by("pk"),
        lambda it: of_input(it.input, f"a proposal to {it.kind} it"),
    )
    alerts = Alert.objects.filter(version__in=scope.released.order_by())
    answers = Answer.objects.filter(assessment=OuterRef("version__assessment"), key=OuterRef("key"))
    unanswered = alerts.filter(~Exists(answers))
    link = scope.link("trail", action="alert.answered")
    yield Count("alerts", "Alerts on released assessments", alerts.count(), link, split(alerts, "kind")).but(
        "Needed an answer, and has none",
        unanswered.filter(blocks=True).select_related("version__assessment__market").order_by("pk"),
        lambda it: of_version(it.version, it.kind),
    )
    informing = unanswered.filter(blocks=False)
    yield Count("informing", "Of those, alerts that only informed and went unanswered", informing.count(), link)


def explained(scope: Scope) -> Iterator[Count]:
    prices = scope.prices.exclude(status=PriceStatus.WITHDRAWN)
    yield Count("prices", "Prices released, with their corrections", prices.count(), scope.link("compliance")).but(
        "Went out with no statement",
        prices.filter(statement=""),
        lambda it: Instance(it.date, f"{it.symbol}, revision {it.revision}", reverse("provenance", args=[it.pk])),
    )
    adjusted = scope.released.filter(adjusted=True).count()
    yield Count("adjusted", "Assessments adjusted by an editor", adjusted, scope.link("compliance", only=Only.ADJUSTED))
    judged = scope.released.filter(Exists(Exclusion.objects.filter(version=OuterRef("pk"), rule=Rule.JUDGEMENT)))
    link = scope.link("compliance", only=Only.EXCLUSIONS)
    yield Count("judged", "Assessments with an exclusion by judgement", judged.count(), link)
    link = scope.link("compliance", only=Only.SUBSTITUTE)
    yield Count("substitutes", "Prices on a substitute reference price", prices.filter(substitute=True).count(), link)
