from celery import shared_task

from deals.messages.mailboxes import polling


@shared_task
def sweep() -> None:
    polling.sweep()
