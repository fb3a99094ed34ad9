from django.urls import path

from publishing.releases.commentary import api as routes
from publishing.releases.commentary import views

urlpatterns = [
    path("commentary/", views.commentaries, name="commentaries"),
    path("commentary/<int:pk>/decide/", views.decide, name="decide-commentary"),
    path("commentary/<str:code>/<day:day>/", views.commentary, name="commentary"),
]
api = [
    path("commentaries/", routes.Commentaries.as_view(), name="commentaries"),
    path("commentaries/<int:pk>/decide/", routes.Decide.as_view(), name="commentary-decide"),
]
