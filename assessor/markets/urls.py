from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("markets/", lambda request, **kw: HttpResponse(), name="markets"),
    path("markets/<str:code>/", lambda request, **kw: HttpResponse(), name="market"),
    path("search/", lambda request, **kw: HttpResponse(), name="search"),
]
api = []
