import pytest
from kombu.exceptions import OperationalError

from assessor.celery import app


def test_task_reaches_the_broker(servers):
    app.send_task("any", queue="test-celery")
    with app.connection() as connection, connection.SimpleQueue("test-celery") as queue:
        assert queue.get_nowait().headers["task"] == "any"


def test_sending_a_task_fails_rather_than_waits_when_the_broker_is_down(tmp_path):
    with app.connection(f"redis+socket://{tmp_path}/gone") as connection, pytest.raises(OperationalError):
        app.send_task("any", connection=connection)
