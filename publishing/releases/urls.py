from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("prices/", lambda request, **kw: HttpResponse(), name="prices"),
    path("prices/<str:symbol>/", lambda request, **kw: HttpResponse(), name="price-history"),
    path("sign-off/", lambda request, **kw: HttpResponse(), name="sign-off"),
    path("span/", lambda request, **kw: HttpResponse(), name="span"),
]
api = []
