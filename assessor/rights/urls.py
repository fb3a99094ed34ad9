from django.urls import path

from assessor.rights import api as routes
from assessor.rights import views

urlpatterns = [
    path("people/changes/", views.changes, name="access-changes"),
    path("people/changes/<int:pk>/decide/", views.decide, name="decide-access"),
    path("people/rights/", views.rights, name="rights"),
]

api = [
    path("access-changes/", routes.Changes.as_view(), name="access-changes"),
    path("access-proposals/", routes.Proposals.as_view(), name="access-proposals"),
    path("access-proposals/<int:pk>/decide/", routes.Decide.as_view(), name="decide-access"),
    path("rights/", routes.Rights.as_view(), name="rights"),
]
