from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from assessor.markets.rulebook import MarketDay
from publishing.assessments.notes.models import DayNote


def notes_on(days: Sequence[MarketDay]) -> dict[MarketDay, list[DayNote]]:
    """Oldest first. A day's editions share their notes."""
    notes = DayNote.objects.filter(market__in={day.market for day in days}, date__in={day.date for day in days})
    found: dict[tuple[int, date], list[DayNote]] = defaultdict(list)
    for note in notes.select_related("by").order_by("pk"):
        found[note.market_id, note.date].append(note)
    return {day: found[day.market.pk, day.date] for day in days}
