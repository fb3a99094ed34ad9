from django.urls import URLPattern, path

from deals.messages import views

urlpatterns = [
    path("inbox/files/<int:pk>/", views.enclosure, name="enclosure"),
    path("inbox/files/<int:pk>/preview/", views.preview, name="preview-enclosure"),
    path("inbox/settings/", views.settings, name="inbox-settings"),
]

api: list[URLPattern] = []
