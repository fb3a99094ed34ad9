from django.apps import AppConfig


class Inbox(AppConfig):
    name = "deals.messages"
    label = "inbox"  # Django's own app is called messages
