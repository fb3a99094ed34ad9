from celery import shared_task

from assessor.audit.outbox import delivery
from publishing.subscribers.push import releases
from publishing.subscribers.reports import issuing


@shared_task
def push() -> None:
    if releases.post_new():
        delivery.dispatch()


@shared_task
def issue() -> None:
    issuing.sweep()
