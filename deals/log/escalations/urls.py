from django.urls import path

from deals.log.escalations import api as routes
from deals.log.escalations import views

urlpatterns = [
    path("held/", views.held, name="held"),
    path("escalations/<int:pk>/finding/", views.finding, name="finding"),
]

api = [
    path("held-inputs/", routes.Held.as_view(), name="held-inputs"),
    path("deals/<int:key>/escalate/", routes.Escalate.as_view(), name="deal-escalate"),
    path("escalations/", routes.Escalations.as_view(), name="escalations"),
    path("escalations/<int:pk>/finding/", routes.Findings.as_view(), name="escalation-finding"),
]
