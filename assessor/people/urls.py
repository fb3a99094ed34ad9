from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("", lambda request, **kw: HttpResponse(), name="home"),
    path("sign-in/", lambda request, **kw: HttpResponse(), name="sign-in"),
    path("sign-out/", lambda request, **kw: HttpResponse(), name="sign-out"),
    path("people/", lambda request, **kw: HttpResponse(), name="people"),
    path("account/", lambda request, **kw: HttpResponse(), name="account"),
]
api = []
