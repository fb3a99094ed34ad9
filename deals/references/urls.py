from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("references/", lambda request, **kw: HttpResponse(), name="references"),
]
api = []
