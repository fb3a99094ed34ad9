"""A few invented entries in the demo's journal."""

from datetime import UTC, timedelta

from assessor import clock
from assessor.markets.models import Market
from publishing.demo.cast import Cast
from publishing.journal.actions import write
from publishing.journal.kinds import Kind

GUIDE = (
    "This guide is invented.\n\n"
    "Ring both brokers before ten, and again half an hour before the close. "
    "On the last day of a cycle, ask which cycle each deal is for."
)


def keep_journal(people: Cast) -> None:
    editor, supervisor, today = people.editors[0], people.supervisors[0], clock.today(UTC)
    market = Market.objects.get(code="USGC-UNL")
    write(Kind.GUIDE, market=market, text=GUIDE, by=editor)
    minutes = write(
        Kind.MINUTES,
        title="Weekly editors' meeting",
        attendees=[*people.editors, *people.supervisors],
        text="An invented meeting. Jet rests on few sources, so we will look for more.",
        by=supervisor,
    )
    task = "Ask two more refiners to report jet"
    write(Kind.ACTION, minutes=minutes, title=task, person=editor, due=today + timedelta(days=7), by=supervisor)
    write(Kind.FEEDBACK, party="An invented trader", market=market, text="Would like a later close.", by=editor)
    write(Kind.ADVERTISER, party="Demo Bank", text="An invented sponsor of the yearly conference.", by=supervisor)
