from django.urls import path

from publishing.releases.deadlines import api as routes
from publishing.releases.deadlines import views

urlpatterns = [
    path("deadlines/warnings/", views.warnings, name="deadline-warnings"),
    path("deadlines/late/", views.late_releases, name="late-releases"),
    path("deadlines/late/<int:pk>/explain/", views.explain, name="explain-late-release"),
]

api = [
    path("deadlines/", routes.Deadlines.as_view(), name="deadlines"),
    path("late-releases/", routes.LateReleases.as_view(), name="late-releases"),
    path("late-releases/<int:pk>/explain/", routes.Explain.as_view(), name="late-release-explain"),
]
