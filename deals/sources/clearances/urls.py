from django.urls import path

from deals.sources.clearances import api as routes
from deals.sources.clearances import views

urlpatterns = [
    path("clearances/", views.clearances, name="clearances"),
    path("clearances/new/", views.ask, name="ask-clearance"),
    path("clearances/<int:pk>/decide/", views.decide, name="decide-clearance"),
]

api = [
    path("clearances/", routes.Clearances.as_view(), name="clearances"),
    path("clearances/<int:pk>/decide/", routes.Decide.as_view(), name="clearance-decide"),
]
