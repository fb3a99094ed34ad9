from django.urls import path

from deals.sources import api as routes
from deals.sources.views import companies, parties, sources

urlpatterns = [
    path("sources/", sources.sources, name="sources"),
    path("sources/new/", sources.register, name="new-source"),
    path("sources/<int:pk>/", sources.source, name="source"),
    path("sources/<int:pk>/change/", sources.change, name="change-source"),
    path("sources/companies/", companies.companies, name="companies"),
    path("sources/companies/new/", companies.register, name="new-company"),
    path("sources/companies/<int:pk>/", companies.company, name="company"),
    path("sources/companies/<int:pk>/rename/", companies.rename, name="rename-company"),
    path("sources/affiliations/<int:pk>/", companies.affiliation, name="affiliation"),
    path("sources/aliases/<int:pk>/forget/", parties.forget_alias, name="forget-alias"),
]

api = [
    path("companies/", routes.Companies.as_view(), name="companies"),
    path("companies/<int:pk>/", routes.OneCompany.as_view(), name="company"),
    path("companies/<int:pk>/aliases/", routes.CompanyAliases.as_view(), name="company-aliases"),
    path("companies/<int:pk>/affiliations/", routes.Affiliations.as_view(), name="company-affiliations"),
    path("affiliations/<int:pk>/end/", routes.EndAffiliation.as_view(), name="affiliation-end"),
    path("affiliations/<int:pk>/strike/", routes.StrikeAffiliation.as_view(), name="affiliation-strike"),
    path("sources/", routes.Sources.as_view(), name="sources"),
    path("sources/<int:pk>/", routes.OneSource.as_view(), name="source"),
    path("sources/<int:pk>/vet/", routes.Vet.as_view(), name="source-vet"),
    path("sources/<int:pk>/aliases/", routes.SourceAliases.as_view(), name="source-aliases"),
    path("aliases/<int:pk>/", routes.OneAlias.as_view(), name="alias"),
]
