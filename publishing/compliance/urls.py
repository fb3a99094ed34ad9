from django.urls import path

from publishing.compliance import api as routes
from publishing.compliance import views
from publishing.compliance.assurance import api as assurance_api
from publishing.compliance.assurance import views as assurance
from publishing.compliance.packs import api as packs_api
from publishing.compliance.packs import views as packs
from publishing.compliance.retention import api as retention_api
from publishing.compliance.retention import views as retention
from publishing.compliance.search import api as search_api
from publishing.compliance.search import views as search
from publishing.compliance.verification import api as verification_api
from publishing.compliance.verification import views as verification

urlpatterns = [
    path("compliance/", views.front_page, name="compliance"),
    path("compliance/prices/<int:pk>/", views.provenance, name="provenance"),
    path("trail/", views.trail, name="trail"),
    path("trail/export/", views.trail, {"as_csv": True}, name="trail-export"),
    path("compliance/search/", search.search, name="records"),
    path("compliance/search/export/", search.search, {"as_csv": True}, name="export-records"),
    path("compliance/packs/", packs.packs, name="packs"),
    path("compliance/packs/<int:pk>/file/", packs.download, name="pack-file"),
    path("compliance/assurance/", assurance.report, name="assurance"),
    path("compliance/assurance/pdf/", assurance.as_pdf, name="assurance-pdf"),
    path("compliance/assurance/statements/<int:number>/", assurance.statement, name="agency-statement"),
    path("compliance/verification/", verification.verifications, name="verifications"),
    path("compliance/retention/", retention.retention, name="retention"),
    path("compliance/holds/<int:pk>/lift/", retention.lift_hold, name="lift-hold"),
    path("compliance/disposals/<int:pk>/", retention.disposal, name="disposal"),
    path("signing-key.pem", verification.public_key, name="public-key"),
]
api = [
    path("compliance/", routes.Overview.as_view(), name="compliance"),
    path("provenance/", routes.TracedPrices.as_view(), name="traced-prices"),
    path("provenance/<int:pk>/", routes.Provenance.as_view(), name="provenance"),
    path("trail/", routes.Trail.as_view(), name="trail"),
    path("trail/export/", routes.TrailExport.as_view(), name="trail-export"),
    path("records/", search_api.Records.as_view(), name="records"),
    path("records/export/", search_api.RecordsExport.as_view(), name="records-export"),
    path("packs/", packs_api.Packs.as_view(), name="packs"),
    path("packs/<int:pk>/file/", packs_api.PackFile.as_view(), name="pack-file"),
    path("assurance/", assurance_api.Assurance.as_view(), name="assurance"),
    path("assurance/pdf/", assurance_api.AssuranceFile.as_view(), name="assurance-pdf"),
    path("assurance/statements/<int:number>/", assurance_api.AgencyStatements.as_view(), name="agency-statements"),
    path("verifications/", verification_api.Verifications.as_view(), name="verifications"),
    path("retention/", retention_api.Register.as_view(), name="retention"),
    path("legal-holds/", retention_api.Holds.as_view(), name="legal-holds"),
    path("legal-holds/<int:pk>/lift/", retention_api.Lift.as_view(), name="legal-hold-lift"),
    path("disposals/", retention_api.Disposals.as_view(), name="disposals"),
    path("disposals/<int:pk>/decide/", retention_api.Decide.as_view(), name="disposal-decide"),
]
