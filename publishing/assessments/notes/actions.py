from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.access import require_assessor
from assessor.markets.rulebook import MarketDay
from assessor.people.models import User
from assessor.refusals import require_text
from publishing.assessments.notes.models import DayNote


@action
def add_note(day: MarketDay, text: str, *, by: User) -> DayNote:
    """A note is no evidence for the price, so it makes no version stale."""
    require_assessor(by, day.market)
    require_text(text=text)
    note = DayNote.objects.create(market=day.market, date=day.date, text=text, by=by, at=clock.now())
    trail.enter("note.added", f"Added a note to {day}", by=by, about=[note, day.market], after={"text": text})
    return note
