from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("desk/", lambda request, **kw: HttpResponse(), name="desk"),
    path("desk/<str:code>/", lambda request, **kw: HttpResponse(), name="market-today"),
    path("desk/<str:code>/<day:date>/", lambda request, **kw: HttpResponse(), name="market-day"),
    path("exclusions/", lambda request, **kw: HttpResponse(), name="exclusions"),
    path("versions/<int:pk>/", lambda request, **kw: HttpResponse(), name="version"),
]
api = []
