from django.urls import URLPattern, path

from deals.messages.line.api import Lines

urlpatterns: list[URLPattern] = []

api = [path("lines/", Lines.as_view(), name="lines")]
