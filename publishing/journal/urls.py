from django.urls import path

from publishing.journal import api as routes
from publishing.journal import views

urlpatterns = [
    path("journal/", views.journal, name="journal"),
    path("journal/new/<slug:kind>/", views.write, name="write-journal"),
    path("journal/<int:pk>/", views.entry, name="journal-entry"),
]

api = [
    path("journal/", routes.Journal.as_view(), name="journal"),
    path("journal/<int:pk>/", routes.Entry.as_view(), name="journal-entry"),
    path("journal/<int:pk>/close/", routes.Close.as_view(), name="journal-close"),
]
