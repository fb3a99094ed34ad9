from django.urls import path

from deals.messages import api as routes
from deals.messages import views

urlpatterns = [
    path("inbox/files/<int:pk>/", views.enclosure, name="enclosure"),
    path("inbox/files/<int:pk>/preview/", views.preview, name="preview-enclosure"),
    path("inbox/settings/", views.settings, name="inbox-settings"),
]

api = [
    path("message-files/<int:pk>/", routes.MessageFile.as_view(), name="message-file"),
    path("message-files/<int:pk>/preview/", routes.PreviewMessageFile.as_view(), name="message-file-preview"),
    path("message-tally/", routes.MessageTally.as_view(), name="message-tally"),
    path("message-words/", routes.Words.as_view(), name="message-words"),
    path("message-words/<int:pk>/", routes.OneWord.as_view(), name="message-word"),
    path("message-senders/", routes.Senders.as_view(), name="message-senders"),
    path("message-blocking/<str:code>/", routes.ReportBlocking.as_view(), name="message-blocking"),
]
