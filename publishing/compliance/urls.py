from django.urls import path

from publishing.compliance import api as routes
from publishing.compliance import views

urlpatterns = [
    path("compliance/", views.front_page, name="compliance"),
    path("compliance/prices/<int:pk>/", views.provenance, name="provenance"),
    path("trail/", views.trail, name="trail"),
    path("trail/export/", views.trail, {"as_csv": True}, name="trail-export"),
]
api = [
    path("compliance/", routes.Overview.as_view(), name="compliance"),
    path("provenance/", routes.TracedPrices.as_view(), name="traced-prices"),
    path("provenance/<int:pk>/", routes.Provenance.as_view(), name="provenance"),
    path("trail/", routes.Trail.as_view(), name="trail"),
    path("trail/export/", routes.TrailExport.as_view(), name="trail-export"),
]
