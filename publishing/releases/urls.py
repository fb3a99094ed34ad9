from django.urls import path

from publishing.releases import api as routes
from publishing.releases.views import prices

urlpatterns = [
    path("prices/", prices.prices, name="prices"),
    path("prices/revisions/<int:pk>/", prices.price, name="price"),
    path("prices/<str:symbol>/", prices.price_history, name="price-history"),
]

api = [
    path("releases/", routes.Releases.as_view(), name="releases"),
    path("prices/", routes.Prices.as_view(), name="prices"),
    path("changes/", routes.Changes.as_view(), name="changes"),
]
