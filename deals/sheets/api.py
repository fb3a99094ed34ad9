from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.canonical import plain
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.refusals import Conflict, Invalid
from assessor.tables.questions import Question, Topic
from assessor.web.api import Pages, checked, listing, paged
from deals.sheets import actions, background, forms, progress, queries, remembered, views
from deals.sheets import serializers as shapes
from deals.sheets.mapping import Mapping
from deals.sheets.models import ProductAlias, SavedMapping, Upload
from deals.sheets.preview import Fate, Preview
from deals.sheets.rule_forms import causes
from deals.sheets.serializers import PreviewSerializer, ProgressSerializer, UploadSerializer
from deals.sources.models import Source
from deals.sources.register import find

_FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}
_PREVIEW = {200: PreviewSerializer, 202: ProgressSerializer}


def upload_in(request: Request, pk: int) -> Upload:
    return queries.upload_for(actor(request), pk)


def _preview_of(upload: Upload) -> Preview | None:
    if not upload.is_open:
        raise Conflict("finished", f"{upload} is finished, so it has no preview.")
    return background.preview_of(upload)


def under_way(upload: Upload) -> Response:
    return Response(ProgressSerializer({"id": upload.pk, **asdict(progress.of(upload.pk))}).data, status=202)


def previewed(upload: Upload, status: int = 200) -> Response:
    preview = _preview_of(upload)
    return Response(PreviewSerializer(preview).data, status=status) if preview else under_way(upload)


class Uploads(APIView):
    @extend_schema(operation_id="uploads_list", responses=listing(UploadSerializer))
    def get(self, request: Request) -> Response:
        """Unfinished and waiting ones first."""
        require_role(user := actor(request), *DESK)
        return paged(request, queries.listed(user), UploadSerializer)

    @extend_schema(request=shapes.NewUploadSerializer, responses={201: PreviewSerializer, 202: ProgressSerializer})
    def post(self, request: Request) -> Response:
        """Archive a file and preview it. Nothing of it goes in before the commit."""
        require_role(user := actor(request), *DESK)
        sent = checked(shapes.NewUploadSerializer, request.data)
        if sent["purpose"] not in settings.UPLOAD_KINDS:
            raise Invalid(purpose=f"This desk takes {', '.join(settings.UPLOAD_KINDS)}.")
        file, mapping = forms.file_from(sent["file"], sent["pasted"]), forms.mapping_from(sent["mapping_file"])
        defaults = {name: sent[name] for name in ("market", "source")}
        return previewed(actions.begin(sent["purpose"], file, mapping=mapping, defaults=defaults, by=user), 201)


class OneUpload(APIView):
    @extend_schema(responses=UploadSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(UploadSerializer(upload_in(request, pk)).data)


class Original(APIView):
    @extend_schema(responses=_FILE)
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The file as it came."""
        return views.original_of(upload_in(request, pk), by=actor(request))


class UploadPreview(APIView):
    @extend_schema(responses=_PREVIEW)
    def get(self, request: Request, pk: int) -> Response:
        return previewed(upload_in(request, pk))


class Rows(APIView):
    @extend_schema(
        parameters=[shapes.FateQuerySerializer],
        responses={200: listing(shapes.PreviewRowSerializer), 202: ProgressSerializer},
    )
    def get(self, request: Request, pk: int) -> Response:
        """The preview's rows of one fate."""
        upload = upload_in(request, pk)
        if (preview := _preview_of(upload)) is None:
            return under_way(upload)
        fate, pages = Fate(checked(shapes.FateQuerySerializer, request.query_params)["fate"]), Pages()
        rows: list[Any] = pages.paginate_queryset(preview.rows(fate), request) or []
        if fate is Fate.NEW:
            lines = preview.kind.lines(rows)
            rows = [{"row": line.row, "values": plain(line.cells), "remark": line.remark} for line in lines]
        elif fate is not Fate.PROBLEM:
            rows = [{"row": row, "remark": why} for row, why in rows]
        return pages.get_paginated_response(shapes.PreviewRowSerializer(rows, many=True).data)


class UploadMapping(APIView):
    @extend_schema(responses=_FILE)
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The mapping as a TOML file."""
        return views.mapping_file_of(upload_in(request, pk))

    @extend_schema(request=shapes.UploadMappingSerializer, responses=_PREVIEW)
    def put(self, request: Request, pk: int) -> Response:
        upload = upload_in(request, pk)
        try:
            mapping = Mapping.model_validate(checked(shapes.UploadMappingSerializer, request.data)["mapping"])
        except ValidationError as error:
            raise Invalid(mapping=causes(error)) from None
        actions.remap(upload, mapping, by=actor(request))
        return previewed(upload)


class Answer(APIView):
    @extend_schema(request=shapes.UploadAnswerSerializer, responses=_PREVIEW)
    def post(self, request: Request, pk: int) -> Response:
        """Answer one of the preview's questions."""
        upload, sent = upload_in(request, pk), checked(shapes.UploadAnswerSerializer, request.data)
        question = Question(Topic(sent["topic"]), "", (), sent["field"])
        try:
            mapping = Mapping.model_validate(upload.mapping).answered(question, sent["value"])
        except ValidationError as error:
            raise Invalid(value=causes(error)) from None
        actions.remap(upload, mapping, by=actor(request))
        return previewed(upload)


class Mend(APIView):
    @extend_schema(request=shapes.MendSerializer, responses=_PREVIEW)
    def post(self, request: Request, pk: int) -> Response:
        """Fix cells, and set rows aside."""
        upload, sent = upload_in(request, pk), checked(shapes.MendSerializer, request.data)
        fixes = {(each["row"], each["field"]): each["text"] for each in sent["fixes"]}
        if (preview := _preview_of(upload)) is None:
            raise Conflict("working", f"{upload} is being worked on. Wait for its preview.")
        actions.mend(upload, fixes, sent["set_aside"], reason=sent["reason"], preview=preview, by=actor(request))
        return previewed(upload)


class Restore(APIView):
    @extend_schema(request=shapes.RestoreSerializer, responses=_PREVIEW)
    def post(self, request: Request, pk: int) -> Response:
        """Read rows as the file has them again."""
        upload = upload_in(request, pk)
        actions.restore(upload, checked(shapes.RestoreSerializer, request.data)["rows"], by=actor(request))
        return previewed(upload)


class Commit(APIView):
    @extend_schema(request=shapes.CommitSerializer, responses={200: UploadSerializer, 202: ProgressSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Store all that the preview showed as new, or nothing."""
        upload = upload_in(request, pk)
        if not background.commit(upload, **checked(shapes.CommitSerializer, request.data), by=actor(request)):
            return under_way(upload)
        return Response(UploadSerializer(upload_in(request, pk)).data)


class Discard(APIView):
    @extend_schema(request=None, responses=UploadSerializer)
    def post(self, request: Request, pk: int) -> Response:
        actions.discard(upload_in(request, pk), by=actor(request))
        return Response(UploadSerializer(upload_in(request, pk)).data)


class Products(APIView):
    @extend_schema(responses=listing(shapes.ProductAliasSerializer))
    def get(self, request: Request) -> Response:
        """What sheets call markets."""
        require_role(actor(request), *DESK)
        return paged(
            request, ProductAlias.objects.select_related("source").order_by("pk"), shapes.ProductAliasSerializer
        )

    @extend_schema(request=shapes.ProductAliasSerializer, responses={201: shapes.ProductAliasSerializer})
    def post(self, request: Request) -> Response:
        require_role(actor(request), *EDITORIAL)
        sent = checked(shapes.ProductAliasSerializer, request.data)
        source = find(Source, sent["source"] or "")
        if sent["source"] and source is None:
            raise Invalid(source="This is not a registered source.")
        alias = remembered.remember_product(sent["name"], sent["symbol"], source=source, by=actor(request))
        return Response(shapes.ProductAliasSerializer(alias).data, status=201)


class SavedMappings(APIView):
    @extend_schema(responses=listing(shapes.SavedMappingSerializer))
    def get(self, request: Request) -> Response:
        require_role(actor(request), *DESK)
        return paged(
            request, SavedMapping.objects.select_related("source").order_by("pk"), shapes.SavedMappingSerializer
        )


class Forget(APIView):
    model: type[ProductAlias] | type[SavedMapping] = ProductAlias

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        require_role(actor(request), *EDITORIAL)
        saved: Any = get_object_or_404(self.model, pk=pk)
        remembered.forget(saved, by=actor(request))
        return Response(status=204)
