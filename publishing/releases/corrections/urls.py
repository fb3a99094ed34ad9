from django.urls import path

from publishing.releases.corrections import api as routes
from publishing.releases.corrections import views

urlpatterns = [
    path("corrections/", views.log, name="corrections"),
    path("corrections/<int:pk>/", views.correction, name="correction"),
    path("corrections/<int:pk>/sign/", views.sign, name="sign-correction"),
    path("desk/<str:code>/<day:date>/correct/", views.correct, name="correct"),
]

api = [
    path("corrections/", routes.Corrections.as_view(), name="corrections"),
    path("corrections/preview/", routes.Preview.as_view(), name="correction-preview"),
    path("corrections/<int:pk>/", routes.Detail.as_view(), name="correction"),
    path("corrections/<int:pk>/approve/", routes.Approve.as_view(), name="correction-approve"),
    path("corrections/<int:pk>/release/", routes.Publish.as_view(), name="correction-release"),
    path("corrections/<int:pk>/refuse/", routes.Refuse.as_view(), name="correction-refuse"),
]
