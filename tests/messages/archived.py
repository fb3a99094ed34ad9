"""Messages put straight into the archive, so that its tests do not rest on what the reader makes of a text."""

import secrets
from email.message import EmailMessage

from assessor import clock
from assessor.audit import archive, trail
from assessor.audit.trail import action
from assessor.markets.models import Report
from assessor.tables.files import File
from deals.messages.archive.watching import watch
from deals.messages.models import Arrival, Citation, Closure, Enclosure, InboxMessage, Waiting


@action
def store(desk, *texts, enclosing=None, **columns):
    """As one arrival. Returns the last message."""
    now = clock.now()
    arrival = Arrival.objects.create(way="paste", file=archive.keep("\n".join(texts).encode(), "pasted.txt"), at=now)
    usual = {"channel": "chat", "editor": desk.editor, "looks_like_a_price": False, "sent": now, "at": now}
    usual["reports"] = [Report.objects.get(code="PRACTICE").pk]
    stored = InboxMessage.store_all(
        [InboxMessage(arrival=arrival, identity=secrets.token_hex(32), text=text, **usual | columns) for text in texts]
    )
    Waiting.objects.bulk_create(Waiting(message=each) for each in stored if each.looks_like_a_price)
    if enclosing:
        Enclosure.objects.create(message=stored[-1], file=archive.keep(enclosing, "scan.pdf"), is_sheet=False)
    watch(stored)
    trail.enter("messages.received", "Received messages", by=None, about=[arrival])
    return stored[-1]


@action
def close(desk, message, *inputs, **columns):
    Closure.objects.create(message=message, by=desk.editor, at=clock.now(), **columns)
    Citation.store_all([Citation(message=message, input=each, marks={"price": [[0, 1]]}) for each in inputs])
    Waiting.objects.filter(message=message).delete()
    trail.enter("message.logged", f"Closed {message}", by=desk.editor, about=[message])
    return message


def with_sheet(text, sheet, sender="robin@broker.invalid"):
    mail = EmailMessage()
    mail["From"], mail["Message-ID"] = sender, f"<{secrets.token_hex(8)}@broker.invalid>"
    mail.set_content(text)
    mail.add_attachment(sheet.encode(), maintype="text", subtype="csv", filename="deals.csv")
    return File("message.eml", mail.as_bytes())
