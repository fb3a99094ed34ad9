from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("sources/", lambda request, **kw: HttpResponse(), name="sources"),
]
api = []
