"""Invented messages for the first editor to work through, about the Gulf Coast's day in progress."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from email.message import EmailMessage

from assessor import clock
from assessor.engine.hours import window
from assessor.tables.files import File
from deals.messages.archive.actions import add_keyword
from deals.messages.archive.models import Keyword
from deals.messages.intake import receive
from deals.messages.models import InboxMessage, Way
from deals.sources.models import Source
from deals.sources.register import find
from publishing.demo import trading
from publishing.demo.cast import Cast
from publishing.demo.plan import ALMANAC, Job
from publishing.demo.timetable import ReportDay

KEYWORDS = ("off the record", "push the close", "do me a favour", "manipulat*")
BROKER, SECOND_BROKER = "Demo Broker", "Second Demo Broker"
_UNLEADED = "USGC-UNL"
_APART = timedelta(minutes=3)


def fill(day: ReportDay, people: Cast) -> None:
    """Once for each day."""
    editor, hours = people.editors[0], window(Job(day.date, _UNLEADED).rules, day.date, ALMANAC)
    if InboxMessage.objects.filter(editor=editor, sent__gte=day.opens).exists():
        return
    if not (Keyword.objects.exists() or InboxMessage.objects.exists()):
        for text in KEYWORDS:
            add_keyword(text, by=people.supervisors[1])
    latest = min(clock.now(), hours.closes - _APART)
    times = [max(latest - _APART * back, min(hours.opens, latest)) for back in (3, 2, 1, 0)]
    for moment, (source, file) in zip(times, _files(day, times), strict=True):
        with clock.stopped_at(moment):
            receive(file, way=Way.UPLOAD, by=editor, editor=editor, source=find(Source, source))


def _files(day: ReportDay, times: list[datetime]) -> Iterator[tuple[str, File]]:
    """Each with its source, where the editor would have said it."""

    def level(code: str, ticks: int = 0) -> str:
        step = trading.tick(code)
        return f"{trading.value(code, day.date, step) + step * ticks:+.2f}"

    reported = f"gc ulsd traded {level('USGC-ULSD', 3)} 50kb"
    chat = [
        "Morning, quiet start here",
        f"gc jet {level('USGC-JET', -1)}/{level('USGC-JET', 2)}",
        f"{reported}, Alder Energy buys from Birch Trading",
        f"MB propane done {level('MB-PROPANE-TET').lstrip('+')} 25kb",
        f"gc cbob bid {level('USGC-CBOB', -2)}",
        "Out for lunch, back in an hour",
    ]
    yield BROKER, _pasted(chat)
    second = [
        f"{reported}, Birch Trading sold to Alder Energy",
        f"gc rbob offered {level('USGC-RBOB', 2)}",
        "Off the record, a client would like to see jet close higher",
    ]
    yield SECOND_BROKER, _pasted(second)
    signed = (
        f"Hello,\n\nGulf Coast CBOB traded {level('USGC-CBOB', 3)} 25kb, Elm Petroleum buys from Fir Marine.\n\n"
        "-- \nRobin Ash\nDemo Back Office\nTel. 555 0142\n"
    )
    yield "Demo Back Office", _mail("Robin Ash <robin@back-office.invalid>", "Today's deal", signed, times[2])
    unknown = f"gc jet traded {level('USGC-JET', 1)} 25kb\n"
    yield "", _mail("Sam Rowan <sam@rowan.invalid>", "Jet", unknown, times[3])


def _pasted(lines: list[str]) -> File:
    return File("pasted.txt", "\n".join(lines).encode())


def _mail(sender: str, subject: str, text: str, sent: datetime) -> File:
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"], mail["Date"] = sender, "editor@demo.invalid", subject, sent
    mail["Message-ID"] = f"<{sent:%Y%m%d}.{len(subject)}@demo.invalid>"
    mail.set_content(text)
    return File("message.eml", mail.as_bytes())
