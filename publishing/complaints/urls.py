from django.urls import path

from publishing.complaints import api as routes
from publishing.complaints import views
from publishing.complaints.models import Move

urlpatterns = [
    path("complain/", views.complain, name="complain"),
    path("complaints/", views.register, name="complaints"),
    path("complaints/new/", views.log, name="log-complaint"),
    path("complaints/statistics/", views.monthly, name="statistics"),
    path("complaints/<int:pk>/", views.complaint, name="complaint"),
    path("complaints/documents/<int:pk>/", views.document, name="complaint-document"),
]

api = [
    path("complaints/", routes.Complaints.as_view(), name="complaints"),
    path("complaints/send/", routes.Send.as_view(), name="complaint-send"),
    path("complaints/statistics/", routes.Statistics.as_view(), name="statistics"),
    path("complaints/statistics/csv/", routes.StatisticsFile.as_view(), name="statistics-csv"),
    path("complaints/<int:pk>/", routes.Detail.as_view(), name="complaint"),
    *(path(f"complaints/<int:pk>/{move}/", routes.taking(move).as_view(), name=f"complaint-{move}") for move in Move),
    path("complaints/documents/<int:pk>/", routes.Document.as_view(), name="complaint-document"),
]
