from django.urls import path

from deals.postings import api as routes
from deals.postings import views

urlpatterns = [
    path("postings/", views.overview, name="postings"),
    path("postings/listings/<int:pk>/", views.listing, name="listing"),
    path("postings/listings/<int:pk>/amend/", views.amend, name="amend-posting"),
    path("postings/batches/<int:pk>/", views.batch, name="posting-batch"),
    path("postings/batches/<int:pk>/decide/", views.decide, name="decide-posting-batch"),
    path("postings/<slug:sort>/", views.standing, name="standing-postings"),
    path("postings/<slug:sort>/load/", views.upload_postings, name="upload-postings"),
    path("sheets/postings/<int:pk>/", views.posting_upload, name="posting-upload"),
]
api = [
    path("postings/", routes.Postings.as_view(), name="postings"),
    path("postings/listings/<int:pk>/", routes.History.as_view(), name="listing"),
    path("postings/listings/<int:pk>/amend/", routes.Amend.as_view(), name="posting-amend"),
    path("postings/batches/", routes.Batches.as_view(), name="posting-batches"),
    path("postings/batches/<int:pk>/rows/", routes.BatchRows.as_view(), name="posting-batch-rows"),
    path("postings/batches/<int:pk>/decide/", routes.Decide.as_view(), name="posting-batch-decide"),
]
