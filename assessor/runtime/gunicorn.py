"""Settings for gunicorn: `gunicorn --config python:assessor.runtime.gunicorn`."""

from assessor.runtime import logs

logconfig_dict = logs.configuration()
wsgi_app = "assessor.wsgi:application"
preload_app = True
workers = 2
threads = 4
graceful_timeout = 10
control_socket_disable = True  # it would be one file in the home folder, shared by every desk
