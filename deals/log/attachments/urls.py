from django.urls import path

from deals.log.attachments import api as routes
from deals.log.attachments import views

urlpatterns = [
    path("deals/<int:key>/attach/", views.attach, name="attach"),
    path("attachments/<int:pk>/", views.attachment, name="attachment"),
]

api = [
    path("deals/<int:key>/attachments/", routes.Attachments.as_view(), name="deal-attachments"),
    path("attachments/<int:pk>/", routes.Content.as_view(), name="attachment"),
]
