"""The Celery application. Tasks only sweep rows in PostgreSQL, so a lost message delays work and loses none."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "assessor.settings")

app = Celery("spotdesk")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.add_defaults(
    lambda: {
        "task_ignore_result": True,
        "beat_scheduler": "celery.beat:Scheduler",  # keeps no state
        # A worker waits for the broker however long it takes; whoever sends a task gives up at once.
        "broker_connection_max_retries": None,
        "broker_connection_retry_on_startup": True,
        "broker_transport_options": {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 2},
        "task_publish_retry": False,
        "worker_enable_remote_control": False,
    }
)
app.autodiscover_tasks()
app.set_default()  # for every thread, not just this one
