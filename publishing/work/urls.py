from django.urls import path

from publishing.work import views
from publishing.work.queue import api as queue_routes
from publishing.work.queue import views as queue
from publishing.work.search import api as search_routes
from publishing.work.search import views as search

urlpatterns = [
    path("queue/", queue.queue, name="queue"),
    path("queue/counts/", views.waiting, name="waiting-counts"),
    path("queue/<slug:kind>/<str:key>/decide/", queue.decide, name="decide-in-queue"),
    path("search/", search.search, name="search"),
    path("search/suggestions/", search.suggest, name="suggestions"),
]

api = [
    path("queue/", queue_routes.Queue.as_view(), name="queue"),
    path("queue/<slug:kind>/<str:key>/decide/", queue_routes.Decide.as_view(), name="queue-decide"),
    path("search/", search_routes.Search.as_view(), name="search"),
]
