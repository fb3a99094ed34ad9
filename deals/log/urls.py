from django.http import HttpResponse
from django.urls import path

urlpatterns = [
    path("deals/", lambda request, **kw: HttpResponse(), name="deal-log"),
    path("deals/<int:key>/", lambda request, **kw: HttpResponse(), name="input"),
    path("late/", lambda request, **kw: HttpResponse(), name="late"),
    path("sheets/deals/", lambda request, **kw: HttpResponse(), name="upload-deals"),
    path("sheets/deals/<int:pk>/", lambda request, **kw: HttpResponse(), name="deal-upload"),
]
api = []
