"""The carrier of e-mail."""

from django.core.mail import EmailMessage

from assessor.audit.outbox.models import Message


def as_email(message: Message) -> EmailMessage:
    subject = " ".join(message.subject.split())  # a line break would start another header
    headers = {"Message-ID": f"<{message.key}@spotdesk>", "Auto-Submitted": "auto-generated"}
    return EmailMessage(subject, message.body, to=[message.address], headers=headers)


def send(message: Message) -> None:
    as_email(message).send()
