from django.urls import path

from deals.log.views import names
from publishing.assessments import api as routes
from publishing.assessments.alerts import views as alerts
from publishing.assessments.alerts.api import Alerts
from publishing.assessments.notes import views as notes
from publishing.assessments.notes.api import Notes
from publishing.assessments.views import day, entry, lists, steps

DAY = "desk/<str:code>/<day:date>/"

urlpatterns = [
    path("line/", entry.line, name="line"),
    path("names/", names, name="names"),
    path("deals/<int:key>/amend/", entry.amend, name="amend"),
    path("desk/<str:code>/", day.market_today, name="market-today"),
    path(DAY, day.market_day, name="market-day"),
    path(f"{DAY}live/", day.live, name="market-live"),
    path(f"{DAY}panel/", day.panel, name="market-panel"),
    path(f"{DAY}submit/", steps.submit, name="submit"),
    path(f"{DAY}adjust/", steps.adjust, name="adjust"),
    path(f"{DAY}unadjust/", steps.unadjust, name="unadjust"),
    path(f"{DAY}grid/", day.grid, name="grid"),
    path(f"{DAY}marks/", steps.marks, name="marks"),
    path(f"{DAY}minutes/", steps.minutes, name="minutes"),
    path(f"{DAY}answer/", alerts.answer, name="answer"),
    path(f"{DAY}note/", notes.note, name="note"),
    path(f"{DAY}close/", steps.close_early, name="close-early"),
    path(f"{DAY}return/", steps.send_back, name="send-back"),
    path("exclusions/", lists.exclusions, name="exclusions"),
    path("versions/<int:pk>/", lists.version, name="version"),
]

api = [
    path("assessments/", routes.Assessments.as_view(), name="assessments"),
    path("assessments/<int:pk>/", routes.Detail.as_view(), name="assessment"),
    path("assessments/<int:pk>/submit/", routes.Submit.as_view(), name="assessment-submit"),
    path("assessments/<int:pk>/approve/", routes.Approve.as_view(), name="assessment-approve"),
    path("assessments/<int:pk>/return/", routes.SendBack.as_view(), name="assessment-return"),
    path("assessments/<int:pk>/adjust/", routes.Adjust.as_view(), name="assessment-adjust"),
    path("assessments/<int:pk>/unadjust/", routes.Unadjust.as_view(), name="assessment-unadjust"),
    path("assessments/<int:pk>/alerts/", Alerts.as_view(), name="assessment-alerts"),
    path("assessments/<int:pk>/influence/", routes.Influence.as_view(), name="assessment-influence"),
    path("assessments/<int:pk>/minutes/", routes.Minutes.as_view(), name="assessment-minutes"),
    path("notes/", Notes.as_view(), name="notes"),
    path("submissions/", routes.Batch.as_view(step="submit"), name="submissions"),
    path("approvals/", routes.Batch.as_view(step="approve"), name="approvals"),
    path("early-closes/", routes.EarlyCloses.as_view(), name="early-closes"),
    path("exclusions/", routes.Exclusions.as_view(), name="exclusions"),
]
