from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("sheets/", lambda request, **kw: HttpResponse(), name="uploads"),
    path("sheets/<int:pk>/original/", lambda request, **kw: HttpResponse(), name="upload-file"),
]
api = []
