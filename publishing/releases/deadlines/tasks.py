from celery import shared_task

from publishing.releases.deadlines import actions


@shared_task
def warn() -> None:
    actions.warn()
