from django.urls import path

from publishing.notices import api as routes
from publishing.notices import views

urlpatterns = [
    path("notices/", views.notices, name="notices"),
    path("notices/new/", views.write, name="write-notice"),
    path("notices/<int:pk>/", views.notice, name="notice"),
]

api = [
    path("notices/", routes.Notices.as_view(), name="notices"),
    path("notices/<int:pk>/decide/", routes.Decide.as_view(), name="notice-decide"),
]
