from celery import shared_task

from deals.sheets import background


@shared_task
def sweep() -> None:
    background.sweep()
