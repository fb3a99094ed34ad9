from django.urls import path

from deals.log.contacts import api as routes
from deals.log.contacts import views

urlpatterns = [
    path("canvass/", views.day_list, name="canvass"),
    path("canvass/<code>/<int:pk>/", views.log, name="log-contact"),
]

api = [path("canvass/", routes.Canvass.as_view(), name="canvass")]
