"""The web application, for any WSGI server."""

import os

from django.core.wsgi import get_wsgi_application

from assessor.runtime import config
from assessor.runtime.errors import StartError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "assessor.settings")

if not config.load().secret_key:  # or it would pass its health check and fail every page
    raise StartError("The desk has no secret key. Set SPOTDESK_SECRET_KEY.")

application = get_wsgi_application()
