from django.urls import path

from publishing.freezes import api as routes
from publishing.freezes.views import desk, public

FREEZE = "freezes/<str:code>/<day:date>/"

urlpatterns = [
    path("freezes/", desk.freezes, name="freezes"),
    path(FREEZE, desk.freeze, name="freeze"),
    path(f"{FREEZE}draft/", desk.redraft, name="draft-freeze"),
    path(f"{FREEZE}withhold/<slug:period>/", desk.withhold, name="withhold"),
    path("posted/", public.posted, name="posted"),
    path("posted/racks/<slug:city>/", public.rack, name="rack"),
    path("posted/<str:code>/", public.board, name="posted-prices"),
]
api = [
    path("assessments/<int:pk>/exceptions/", routes.Exceptions.as_view(), name="assessment-exceptions"),
    path("racks/", routes.Cities.as_view(), name="racks"),
    path("racks/<slug:city>/", routes.Rack.as_view(), name="rack"),
]
