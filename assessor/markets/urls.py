from django.urls import path

from assessor.markets.api import markets as market_routes
from assessor.markets.api import reports as report_routes
from assessor.markets.calendars import api as calendar_routes
from assessor.markets.calendars import views as calendars
from assessor.markets.views import markets, proposals, reports

urlpatterns = [
    path("markets/", reports.reports, name="markets"),
    path("markets/catalogue/", reports.catalogue, name="catalogue"),
    path("markets/new/", proposals.new_market, name="new-market"),
    path("markets/import/", proposals.import_file, name="import-methodology"),
    path("markets/reports/new/", reports.new_report, name="new-report"),
    path("markets/reports/<str:code>/", reports.report, name="report"),
    path("markets/<str:code>/", markets.market, name="market"),
    path("markets/<str:code>/change/", proposals.change, name="change-methodology"),
    path("markets/<str:code>/versions/<int:number>/", markets.methodology, name="methodology"),
    path("markets/<str:code>/versions/<int:number>.toml", markets.methodology_file, name="methodology-file"),
    path("people/<int:pk>/grants/", reports.grants, name="grants"),
    path("calendars/", calendars.calendars, name="calendars"),
    path("calendars/cycles/", calendars.cycles, name="cycles"),
    path("calendars/rolls/", calendars.rolls, name="rolls"),
]

api = [
    path("catalogue/", report_routes.Catalogue.as_view(), name="catalogue"),
    path("reports/", report_routes.Reports.as_view(), name="reports"),
    path("reports/<str:code>/", report_routes.OneReport.as_view(), name="report"),
    path("people/<int:pk>/grants/", report_routes.Grants.as_view(), name="grants"),
    path("markets/", market_routes.Markets.as_view(), name="markets"),
    path("methodologies/", market_routes.Methodologies.as_view(), name="methodologies"),
    path("methodologies/decide/", market_routes.Decide.as_view(), name="methodologies-decide"),
    path("methodologies/<int:pk>/", market_routes.OneMethodology.as_view(), name="methodology"),
    path("methodologies/<int:pk>/file/", market_routes.MethodologyFile.as_view(), name="methodology-file"),
    path("methodologies/<int:pk>/withdraw/", market_routes.Withdraw.as_view(), name="methodology-withdraw"),
    path("calendars/<str:code>/", calendar_routes.Days.as_view(), name="calendar"),
    path("cycles/<str:code>/", calendar_routes.Cycles.as_view(), name="cycles"),
    path("rolls/", calendar_routes.Rolls.as_view(), name="rolls"),
    path("rolls/<int:pk>/decide/", calendar_routes.DecideRoll.as_view(), name="roll-decide"),
]
