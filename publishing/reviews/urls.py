from django.urls import path

from publishing.reviews import api as routes
from publishing.reviews.views import backtests, consultations, public

urlpatterns = [
    path("reviews/", consultations.overview, name="consultations"),
    path("reviews/periodic/", consultations.reviews, name="reviews"),
    path("reviews/periodic/<str:code>/", consultations.record_review, name="record-review"),
    path("reviews/versions/<int:pk>/backtest/", backtests.run, name="run-backtest"),
    path("reviews/versions/<int:pk>/consult/", consultations.on_change, name="consult-on-change"),
    path("reviews/cessations/<int:pk>/consult/", consultations.on_cessation, name="consult-on-cessation"),
    path("reviews/backtests/<int:pk>/", backtests.backtest, name="backtest"),
    path("reviews/consultations/<int:pk>/", consultations.consultation, name="consultation"),
    path("markets/<str:code>/dependents/", consultations.dependents, name="dependents"),
    path("methodology/", public.methodologies, name="public-methodologies"),
    path("methodology/<str:code>/", public.methodology, name="public-methodology"),
    path("methodology/<str:code>/<int:number>/", public.methodology, name="public-version"),
    path("consultations/<int:pk>/", public.consultation, name="public-consultation"),
]

api = [
    path("methodologies/<int:pk>/backtests/", routes.BackTests.as_view(), name="backtests"),
    path("markets/<str:code>/dependents/", routes.Dependents.as_view(), name="dependents"),
    path("contracts/", routes.Contracts.as_view(), name="contracts"),
    path("contracts/<int:pk>/end/", routes.EndContract.as_view(), name="contract-end"),
    path("cessations/", routes.Cessations.as_view(), name="cessations"),
    path("consultations/", routes.Consultations.as_view(), name="consultations"),
    path("consultations/<int:pk>/comments/", routes.Comments.as_view(), name="consultation-comments"),
    path("consultations/<int:pk>/consent/", routes.Consent.as_view(), name="consultation-consent"),
    path("consultations/<int:pk>/decide/", routes.Decide.as_view(), name="consultation-decide"),
    path("comments/<int:pk>/answer/", routes.Answer.as_view(), name="comment-answer"),
    path("reviews/", routes.Reviews.as_view(), name="reviews"),
]
