from celery import shared_task

from publishing.assessments import schedule


@shared_task
def sweep() -> None:
    schedule.sweep()
