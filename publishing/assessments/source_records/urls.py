from django.urls import path

from publishing.assessments.source_records import api as routes
from publishing.assessments.source_records import views

urlpatterns = [
    path("sources/records/", views.all_records, name="source-records"),
    path("sources/<int:pk>/record/", views.one_record, name="source-record"),
]

api = [
    path("source-records/", routes.Records.as_view(), name="source-records"),
    path("sources/<int:pk>/record/", routes.OneRecord.as_view(), name="source-record"),
]
