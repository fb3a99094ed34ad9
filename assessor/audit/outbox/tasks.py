from celery import shared_task

from assessor.audit.outbox import delivery


@shared_task
def sweep() -> None:
    delivery.dispatch()
