from django.urls import path

from deals.references import api as routes
from deals.references import views

urlpatterns = [
    path("references/", views.day_page, name="references"),
    path("references/rates/", views.cross_rates, name="cross-rates"),
    path("references/drop/", views.drop_file, name="drop-references"),
    path("references/products/", views.exchange_products, name="exchange-products"),
    path("references/products/<int:pk>/remove/", views.remove_product, name="remove-exchange-product"),
    path("references/series/", views.all_series, name="all-series"),
    path("references/series/new/", views.add_series, name="add-series"),
    path("references/series/<str:symbol>/", views.series_page, name="series"),
    path("references/series/<str:symbol>/range/", views.set_range, name="series-range"),
    path("references/series/<str:symbol>/substitute/", views.propose_substitute, name="propose-substitute"),
    path("references/series/<str:symbol>/<day:day>/take-back/", views.take_back, name="take-back"),
    path("references/substitutes/<int:pk>/decide/", views.decide_substitute, name="decide-substitute"),
    path("sheets/references/", views.upload_references, name="upload-references"),
    path("sheets/references/<int:pk>/", views.reference_upload, name="reference-upload"),
]
api = [
    path("references/", routes.References.as_view(), name="references"),
    path("references/take-back/", routes.TakeBack.as_view(), name="reference-take-back"),
    path("references/series/", routes.AllSeries.as_view(), name="series"),
    path("references/series/<str:symbol>/range/", routes.SeriesRange.as_view(), name="series-range"),
    path("references/products/", routes.Products.as_view(), name="exchange-products"),
    path("references/products/<int:pk>/", routes.OneProduct.as_view(), name="exchange-product"),
    path("references/uploads/<int:pk>/markets/", routes.UploadReaders.as_view(), name="reference-upload-markets"),
    path("references/rates/", routes.Rates.as_view(), name="rates"),
    path("references/substitutes/", routes.Substitutes.as_view(), name="substitutes"),
    path("references/substitutes/<int:pk>/decide/", routes.DecideSubstitute.as_view(), name="substitute-decide"),
]
