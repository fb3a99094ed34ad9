from django.urls import path

from deals.messages.archive import api as routes
from deals.messages.archive import views

urlpatterns = [
    path("inbox/archive/", views.archive, name="message-archive"),
    path("inbox/keywords/", views.keywords, name="keywords"),
    path("inbox/keywords/<int:pk>/remove/", views.remove_keyword, name="remove-keyword"),
    path("inbox/review/", views.hits, name="keyword-hits"),
    path("inbox/review/<int:pk>/", views.hit, name="keyword-hit"),
]
api = [
    path("messages/search/", routes.Archive.as_view(), name="message-archive"),
    path("keywords/", routes.Keywords.as_view(), name="keywords"),
    path("keywords/<int:pk>/", routes.OneKeyword.as_view(), name="keyword"),
    path("keyword-hits/", routes.Hits.as_view(), name="keyword-hits"),
    path("keyword-hits/<int:pk>/review/", routes.ReviewHit.as_view(), name="keyword-hit-review"),
]
