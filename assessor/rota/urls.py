from django.urls import path

from assessor.rota import views
from assessor.rota.api import routes

urlpatterns = [
    path("fitness/", views.everybody, name="fitness"),
    path("fitness/people/<int:pk>/", views.person, name="fitness-of"),
    *(
        path(f"fitness/people/<int:pk>/{what}/", views.record, {"what": what}, name=f"record-{what}")
        for what in views.OF_A_PERSON
    ),
    path("fitness/conduct/", views.conduct, name="declare-conduct"),
    path("fitness/declare/", views.declare, name="declare"),
    path("fitness/declarations/<int:pk>/review/", views.review_declaration, name="review-declaration"),
    path("fitness/spells/<int:pk>/end/", views.end, name="end-spell"),
    path("fitness/practice/", views.practise, name="practise"),
    path("fitness/practice/<int:pk>/review/", views.review_practice, name="review-practice"),
    path("fitness/rota/", views.rota, name="rota"),
    path("fitness/rota/name/", views.roster, name="set-roster"),
    path("fitness/rules/", views.rules, name="fitness-rules"),
]

api = [
    path("fitness/people/", routes.Standings.as_view(), name="fitness"),
    path("fitness/check/", routes.Check.as_view(), name="fitness-check"),
    path("fitness/rules/", routes.Rules.as_view(), name="fitness-rules"),
    path("fitness/training/", routes.Trainings.as_view(), name="fitness-training"),
    path("fitness/conduct/", routes.Conduct.as_view(), name="fitness-conduct"),
    path("fitness/declarations/", routes.Declarations.as_view(), name="declarations"),
    path("fitness/declarations/<int:pk>/review/", routes.ReviewDeclaration.as_view(), name="declaration-review"),
    path("fitness/spells/", routes.Spells.as_view(), name="spells"),
    path("fitness/spells/<int:pk>/end/", routes.End.as_view(), name="spell-end"),
    path("fitness/apprenticeships/", routes.Apprenticeships.as_view(), name="apprenticeships"),
    path("fitness/absences/", routes.Absences.as_view(), name="absences"),
    path("fitness/recusals/", routes.Recusals.as_view(), name="recusals"),
    path("fitness/waivers/", routes.Waivers.as_view(), name="waivers"),
    path("fitness/practice/", routes.Practices.as_view(), name="practice"),
    path("fitness/practice/<int:pk>/review/", routes.ReviewPractice.as_view(), name="practice-review"),
    path("fitness/rota/", routes.Rota.as_view(), name="rota"),
]
