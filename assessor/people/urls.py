from django.http import HttpResponse
from django.urls import path

from assessor.people.views import door

urlpatterns = [
    path("", door.home, name="home"),
    path("sign-in/", door.sign_in, name="sign-in"),
    path("sign-out/", door.sign_out, name="sign-out"),
    path("people/", lambda request, **kw: HttpResponse(), name="people"),
    path("account/", lambda request, **kw: HttpResponse(), name="account"),
]
api = []
