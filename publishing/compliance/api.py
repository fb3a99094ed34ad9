from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.people.access import actor
from assessor.web.api import FileView, Strict, checked, listing, paged
from publishing.compliance import overview
from publishing.compliance import serializers as shapes
from publishing.compliance.forms import as_arguments
from publishing.compliance.provenance.dossier import Dossier
from publishing.compliance.provenance.people import parts
from publishing.compliance.provenance.signers import Signers
from publishing.compliance.trail import export, queries

_PAGING = ("limit", "offset")


def _wanted(request: Request, shape: type[Strict]) -> dict[str, Any]:
    asked = {name: value for name, value in request.query_params.items() if value and name not in _PAGING}
    return as_arguments(checked(shape, asked))


class Overview(APIView):
    @extend_schema(responses=shapes.OverviewSerializer)
    def get(self, request: Request) -> Response:
        return Response(shapes.OverviewSerializer(overview.overview(actor(request))).data)


class TracedPrices(APIView):
    @extend_schema(
        operation_id="provenance_list",
        parameters=[shapes.EvidenceQuerySerializer],
        responses=listing(shapes.TracedPriceSerializer),
    )
    def get(self, request: Request) -> Response:
        """Every revision of every price, the latest release first, with the id that leads to its evidence."""
        found = overview.find_prices(actor(request), **_wanted(request, shapes.EvidenceQuerySerializer))
        return paged(request, found, shapes.TracedPriceSerializer)


class Provenance(APIView):
    @extend_schema(responses=shapes.ProvenanceSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """All that a price rests on, with a replay."""
        dossier = Dossier(actor(request), pk)
        found = {
            "price": dossier.price,
            "version": dossier.version,
            "submission": getattr(dossier.version, "submission", None),
            "approval": dossier.price.approval,
            "release": dossier.price.release,
            "correction": dossier.correction and dossier.correction.pk,
            "inputs": dossier.shown.inputs[::-1] if dossier.shown else [],
            "late_inputs": [row.key for row in dossier.late],
            "messages": dossier.cited,
            "message_tally": dossier.tally,
            "rulings": dossier.rulings,
            "adjustments": dossier.working.evidence.adjustments if dossier.working else [],
            "references": dossier.references,
            "upstream": dossier.upstream,
            "people": parts(dossier),
            "signers": Signers().check(dossier.price.approval),
            "replayed": dossier.replayed,
            "faults": dossier.faults,
            "certificate": dossier.certificate and dossier.certificate.pk,
            "trail": dossier.entries,
        }
        return Response(shapes.ProvenanceSerializer(found).data)


class Trail(APIView):
    @extend_schema(parameters=[shapes.TrailQuerySerializer], responses=listing(shapes.TrailEntrySerializer))
    def get(self, request: Request) -> Response:
        """Newest first. Dates are those of UTC."""
        found = queries.search(actor(request), **_wanted(request, shapes.TrailQuerySerializer))
        return paged(request, found, shapes.TrailEntrySerializer)


class TrailExport(FileView):
    @extend_schema(parameters=[shapes.TrailQuerySerializer], responses={(200, "text/csv"): OpenApiTypes.STR})
    def get(self, request: Request) -> HttpResponseBase:
        """The same search as CSV, oldest first."""
        return export.download(_wanted(request, shapes.TrailQuerySerializer), by=actor(request))
