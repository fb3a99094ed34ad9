from celery import shared_task

from publishing.releases.withholding import actions


@shared_task
def withhold() -> None:
    actions.sweep()
