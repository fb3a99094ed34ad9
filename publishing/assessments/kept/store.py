"""Reading what is kept, and working out what is not."""

from collections.abc import Sequence

from pydantic import TypeAdapter

from assessor.markets.rulebook import MarketDay
from publishing.assessments.kept.models import Kept
from publishing.assessments.proposals import propose
from publishing.assessments.summary import Summary, summarise

_SUMMARY = TypeAdapter(Summary)


def summaries(days: Sequence[MarketDay]) -> dict[MarketDay, Summary]:
    """Of unreleased days, each at least as new as the revision that its market was loaded with."""
    rows = Kept.objects.filter(market__in={day.market.pk for day in days}, date__in={day.date for day in days})
    kept = {(*key,): rest for *key, rest in rows.values_list("market", "date", "edition", "revision", "summary")}
    found = {
        day: _SUMMARY.validate_json(text)
        for day in days
        if (text := kept.get((day.market.pk, day.date, day.edition, day.market.revision)))
    }
    if proposals := propose([day for day in days if day not in found]):
        found |= summarise(proposals.values())
        fresh = (
            Kept(
                market=day.market,
                date=day.date,
                edition=day.edition,
                revision=proposals[day].revision,
                summary=_SUMMARY.dump_json(found[day]).decode(),
            )
            for day in sorted(proposals, key=lambda day: (day.market.pk, day.date, day.edition))
        )
        Kept.objects.bulk_create(
            fresh,
            update_conflicts=True,
            unique_fields=["market", "date", "edition"],
            update_fields=["revision", "summary"],
        )
    return {day: found[day] for day in days}
