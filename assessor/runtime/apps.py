from importlib import import_module

from django.apps import AppConfig

from assessor.runtime.garbage import ease_collector


class RuntimeConfig(AppConfig):
    name = "assessor.runtime"

    def ready(self) -> None:
        ease_collector()
        # Not in the package's __init__, as is usual, so that importing the engine does not import Celery.
        import_module("assessor.celery")
