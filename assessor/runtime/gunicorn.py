"""Settings for gunicorn: `gunicorn --config python:assessor.runtime.gunicorn`."""

wsgi_app = "assessor.wsgi:application"
preload_app = True
workers = 2
threads = 4
graceful_timeout = 10
control_socket_disable = True  # it would be one file in the home folder, shared by every desk
