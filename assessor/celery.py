"""The Celery application. Tasks only sweep rows in PostgreSQL, so a lost message delays work and loses none."""

import logging
import os
from pathlib import Path

from celery import Celery, signals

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
        "worker_concurrency": 4,  # so that an import or a long draft leaves room for the other sweeps
        "worker_enable_remote_control": False,
    }
)
app.autodiscover_tasks()
app.set_default()  # for every thread, not just this one


@signals.celeryd_init.connect  # earlier, for the warnings of a worker's start
@signals.setup_logging.connect
def _keep_djangos_logging(**_: object) -> None:
    """Celery sets up its own unless something listens here."""
    logging.captureWarnings(True)


@signals.after_task_publish.connect
@signals.task_success.connect
def _show_a_pulse(**_: object) -> None:
    """The worker and the scheduler have no port, so a container's health check reads the age of this file."""
    if path := os.environ.get("SPOTDESK_PULSE_FILE"):
        Path(path).touch()
