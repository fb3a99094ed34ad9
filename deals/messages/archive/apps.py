from django.apps import AppConfig


class Archive(AppConfig):
    name = "deals.messages.archive"
    label = "archive"
