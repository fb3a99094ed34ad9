from django.urls import path

from deals.log import api as routes
from deals.log import views
from deals.log.uploads import urls as uploads

urlpatterns = [
    path("deals/", views.deal_log, name="deal-log"),
    path("deals/<int:key>/", views.input_page, name="input"),
    path("deals/<int:key>/review/", views.review, name="review"),
    path("late/", views.late, name="late"),
    path("rulings/<int:pk>/decide/", views.decide, name="decide"),
    *uploads.urlpatterns,
]

api = [
    path("deals/", routes.Deals.as_view(), name="deals"),
    path("deals/<int:key>/", routes.Deal.as_view(), name="deal"),
    path("deals/<int:key>/revisions/", routes.Revisions.as_view(), name="deal-revisions"),
    path("deals/<int:key>/amend/", routes.Amend.as_view(), name="deal-amend"),
    *(
        path(f"deals/<int:key>/{step}/", routes.Revise.as_view(step=step), name=f"deal-{step}")
        for step in ("confirm", "void", "hold", "clear")
    ),
    path("deals/<int:key>/withdraw/", routes.Withdraw.as_view(), name="deal-withdraw"),
    path("deals/<int:key>/exclude/", routes.Exclude.as_view(), name="deal-exclude"),
    path("deals/<int:key>/admit/", routes.Admit.as_view(), name="deal-admit"),
    path("deals/<int:key>/review/", routes.Review.as_view(), name="deal-review"),
    path("late-inputs/", routes.LateInputs.as_view(), name="late-inputs"),
    path("rulings/", routes.Rulings.as_view(), name="rulings"),
    path("rulings/<int:pk>/decide/", routes.Decide.as_view(), name="ruling-decide"),
    *uploads.api,
]
