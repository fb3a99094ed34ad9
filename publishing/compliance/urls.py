from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("compliance/", lambda request, **kw: HttpResponse(), name="compliance"),
    path("trail/", lambda request, **kw: HttpResponse(), name="trail"),
    path("compliance/prices/<int:pk>/", lambda request, **kw: HttpResponse(), name="provenance"),
]
api = []
