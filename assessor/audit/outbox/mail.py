"""The carrier of e-mail."""

from django.core.mail import EmailMessage

from assessor.audit import archive
from assessor.audit.models import ArchivedFile
from assessor.audit.outbox.models import Message


def as_email(message: Message) -> EmailMessage:
    subject = " ".join(message.subject.split())  # a line break would start another header
    headers = {"Message-ID": f"<{message.key}@spotdesk>", "Auto-Submitted": "auto-generated"}
    email = EmailMessage(subject, message.body, to=[message.address], headers=headers)
    for file in ArchivedFile.objects.filter(pk__in=message.details.get("files", [])).order_by("pk"):
        email.attach(file.name, archive.read(file))
    return email


def send(message: Message) -> None:
    as_email(message).send()
