"""Recording what subscribers do not get of a price: at its release, and again if an input becomes confidential."""

from collections.abc import Collection
from datetime import date

from django.db import connection
from django.db.models import Min, Q

from assessor import clock
from assessor.audit import trail
from assessor.audit.models import Entry, Head
from assessor.audit.trail import action
from assessor.engine.results import Basis
from assessor.engine.wording import counted
from deals.log.models import Input
from publishing.assessments import snapshots
from publishing.assessments.models import Version
from publishing.releases.models import FEED, WITHHELD_LATE, Price, Withholding
from publishing.releases.withholding.rules import SECRET_FLAGS, giveaways, secrets_in

_PRICES_CHECKED, _TRAIL_READ = "secrets in prices", "secrets on trail"
_PRICES_A_SWEEP = 2000
_WITH_SECRETS = """
    SELECT s.version_id FROM assessments_snapshot s WHERE s.version_id = ANY (%(versions)s::bigint[]) AND EXISTS (
        SELECT FROM jsonb_array_elements(s.evidence -> 'inputs') signed
        JOIN log_input i ON i.id = (signed ->> 'id')::bigint JOIN sources_source o ON o.id = i.source_id
        WHERE (signed ->> 'source_confidential')::boolean OR o.confidential OR i.flags::text[] && %(flags)s::text[]
        OR EXISTS (
            SELECT FROM log_input r
            WHERE r.first_id = COALESCE(i.first_id, i.id) AND r.flags::text[] && %(flags)s::text[]
        )
    )
"""


def withhold(versions: Collection[int]) -> list[Withholding]:
    """For the prices of these released versions, inside an action. Returns what is new."""
    with connection.cursor() as cursor:
        cursor.execute(_WITH_SECRETS, {"versions": list(versions), "flags": [str(flag) for flag in SECRET_FLAGS]})
        suspect = [pk for (pk,) in cursor.fetchall()]
    if not suspect:
        return []
    workings = snapshots.restore(list(Version.objects.filter(pk__in=suspect)), with_names=False)
    secrets = secrets_in(list(workings.values()))
    found = {pk: giveaways(working, own) for (pk, working), own in zip(workings.items(), secrets, strict=True)}
    Head.lock(FEED)
    prices = Price.objects.filter(approval__version__in=suspect)
    known = set(Withholding.objects.filter(price__in=prices).values_list("price", "field"))
    rows = [
        Withholding(price_id=pk, field=field, instead=instead, at=clock.now())
        for pk, version, symbol in prices.order_by("pk").values_list("pk", "approval__version", "symbol")
        for field, instead in found[version].get(symbol, {}).items()
        if (pk, field) not in known
    ]
    return list(Withholding.store_all(rows))


@action
def sweep() -> None:
    """Go along the feed, and back over the days that a new promise of confidence reaches."""
    checked, read = Head.lock(_PRICES_CHECKED), Head.lock(_TRAIL_READ)
    heads = dict(Head.objects.filter(name__in=[FEED, trail.TRAIL]).values_list("name", "position"))
    if since := _newly_secret_since(read.position, heads.get(trail.TRAIL, 0)):
        first = Price.objects.filter(date__gte=since).aggregate(first=Min("position"))["first"]
        checked.position = min(checked.position, first - 1) if first else checked.position
    until = min(checked.position + _PRICES_A_SWEEP, heads.get(FEED, 0))
    prices = Price.objects.filter(position__gt=checked.position, position__lte=until)
    prices = prices.exclude(basis__in=[Basis.POSTINGS, Basis.LOADED])
    rows = withhold(set(prices.values_list("approval__version", flat=True)))
    checked.position, read.position = until, heads.get(trail.TRAIL, 0)
    Head.objects.bulk_update([checked, read], ["position"])
    if rows:
        late = Head.lock(WITHHELD_LATE)
        late.position += 1
        late.save(update_fields=["position"])
        touched = list(Price.objects.filter(withholdings__in=rows).distinct().only("pk"))
        summary = f"Withheld figures of {counted(len(touched), 'released price')}, to protect a confidential report"
        trail.enter("prices.withheld", summary, by=None, about=touched)


def _newly_secret_since(after: int, until: int) -> date | None:
    """The first day of any input that these entries of the trail made confidential."""
    entries = Entry.objects.filter(position__gt=after, position__lte=until)
    promised = Q(action="source.changed", payload__before__confidential=False, payload__after__confidential=True)
    found = entries.filter(promised | Q(action="input.amended")).values_list("action", "subjects")
    named = [(name.partition(".")[0], *subject.split(":")) for name, subjects in found for subject in subjects]
    sources, inputs = ([pk for of, kind, pk in named if of == kind == wanted] for wanted in ("source", "input"))
    if not (sources or inputs):
        return None
    amended = (Q(pk__in=inputs) | Q(first__in=inputs)) & Q(flags__overlap=SECRET_FLAGS)
    day: date | None = Input.objects.filter(Q(source__in=sources) | amended).aggregate(day=Min("day"))["day"]
    return day
