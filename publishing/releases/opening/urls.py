from django.urls import path

from publishing.releases.opening import views
from publishing.releases.opening.api import History

urlpatterns = [
    path("sheets/history/", views.upload_history, name="upload-history"),
    path("sheets/history/<int:pk>/", views.history_upload, name="history-upload"),
]

api = [path("uploads/<int:pk>/history/", History.as_view(), name="upload-history")]
