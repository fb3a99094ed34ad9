from django.urls import path

from deals.log.uploads import views
from deals.log.uploads.api import Backfill, Reconciled

urlpatterns = [
    path("sheets/deals/", views.upload_deals, name="upload-deals"),
    path("sheets/deals/<int:pk>/", views.deal_upload, name="deal-upload"),
]
api = [
    path("uploads/<int:pk>/backfill/", Backfill.as_view(), name="upload-backfill"),
    path("uploads/<int:pk>/reconciliation/", Reconciled.as_view(), name="upload-reconciliation"),
]
