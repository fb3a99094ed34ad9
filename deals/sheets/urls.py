from django.urls import path

from deals.sheets import api as endpoints
from deals.sheets import views
from deals.sheets.models import SavedMapping

urlpatterns = [
    path("sheets/", views.uploads, name="uploads"),
    path("sheets/remembered/", views.memory, name="remembered"),
    path("sheets/<int:pk>/progress/", views.progress_bar, name="upload-progress"),
    path("sheets/<int:pk>/original/", views.original, name="upload-file"),
    path("sheets/<int:pk>/mapping/", views.mapping_page, name="upload-mapping"),
    path("sheets/<int:pk>/mapping.toml", views.mapping_file, name="upload-mapping-file"),
]
api = [
    path("products/", endpoints.Products.as_view(), name="products"),
    path("products/<int:pk>/", endpoints.Forget.as_view(), name="product"),
    path("mappings/", endpoints.SavedMappings.as_view(), name="mappings"),
    path("mappings/<int:pk>/", endpoints.Forget.as_view(model=SavedMapping), name="mapping"),
    path("uploads/", endpoints.Uploads.as_view(), name="uploads"),
    path("uploads/<int:pk>/", endpoints.OneUpload.as_view(), name="upload"),
    path("uploads/<int:pk>/original/", endpoints.Original.as_view(), name="upload-file"),
    path("uploads/<int:pk>/preview/", endpoints.UploadPreview.as_view(), name="upload-preview"),
    path("uploads/<int:pk>/rows/", endpoints.Rows.as_view(), name="upload-rows"),
    path("uploads/<int:pk>/mapping/", endpoints.UploadMapping.as_view(), name="upload-mapping"),
    path("uploads/<int:pk>/answer/", endpoints.Answer.as_view(), name="upload-answer"),
    path("uploads/<int:pk>/mend/", endpoints.Mend.as_view(), name="upload-mend"),
    path("uploads/<int:pk>/restore/", endpoints.Restore.as_view(), name="upload-restore"),
    path("uploads/<int:pk>/commit/", endpoints.Commit.as_view(), name="upload-commit"),
    path("uploads/<int:pk>/discard/", endpoints.Discard.as_view(), name="upload-discard"),
]
