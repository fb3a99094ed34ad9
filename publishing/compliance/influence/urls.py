from django.urls import path

from publishing.compliance.influence import api as routes
from publishing.compliance.influence import views

urlpatterns = [path("influence/", views.influence, name="influence")]
api = [
    path("influence/", routes.Influence.as_view(), name="influence"),
    path("influence/alerts/", routes.InfluenceAlerts.as_view(), name="influence-alerts"),
]
