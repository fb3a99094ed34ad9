import csv
import io
from decimal import Decimal
from itertools import islice
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessor.engine.postings import Sort
from assessor.people.access import DESK, EDITORIAL, actor, require_role
from assessor.refusals import Invalid
from assessor.tables.files import File
from assessor.tables.numbers import DecimalMark
from assessor.web.api import Pages, checked, listing, paged
from deals.postings import actions, queries
from deals.postings import serializers as shapes
from deals.postings.models import Batch, Listing, Posting
from deals.postings.queries import Sight
from deals.postings.readers import pool_read_by, pools_of
from deals.postings.serializers import PostingBatchSerializer, RevisionSerializer
from deals.sheets.common_faults import in_brief
from deals.sheets.forms import file_from, mapping_from
from deals.sheets.preview import Preview

MOST_PROBLEMS = 100


class Postings(APIView):
    @extend_schema(parameters=[shapes.PostingQuerySerializer], responses=listing(shapes.StandingSerializer))
    def get(self, request: Request) -> Response:
        """The posting that stands for each listing. Pages and `count` go by listing."""
        wanted, pages = checked(shapes.PostingQuerySerializer, request.query_params), Pages()
        sight = Sight(actor(request), _pool(Sort(wanted["sort"]), wanted["market"]))
        listings = pages.paginate_queryset(sight.listings(wanted["q"], wanted["place"]), request) or []
        standing = sight.standing(listings, wanted["at"])
        lines = [standing[each.pk] for each in listings if each.pk in standing]
        return pages.get_paginated_response(shapes.StandingSerializer(lines, many=True, context=wanted).data)

    @extend_schema(request=shapes.LoadSerializer, responses={201: shapes.LoadedSerializer})
    def post(self, request: Request) -> Response:
        """Load a file or rows at once: all, or none. A refusal lists the problems, and names the upload to mend."""
        require_role(user := actor(request), *EDITORIAL)
        sent = checked(shapes.LoadSerializer, request.data)
        if (sent["file"] is None) == (sent["rows"] is None):
            raise Invalid(file="Send either a file or rows.")
        mapping = mapping_from(sent["mapping_file"])
        if sent["rows"] is not None:
            mapping = mapping.changed(separator=",", encoding="utf-8", header_row=1, decimal_mark=DecimalMark.POINT)
        options = {name: sent[name] for name in ("defaults", "reason", "confirmed")}
        if sent["market"]:
            options["defaults"] |= {"pool": _pool(Sort(sent["sort"]), sent["market"])}
        try:
            intake = actions.load(
                Sort(sent["sort"]),
                file_from(sent["file"], "") if sent["rows"] is None else _as_file(sent["rows"]),
                mapping=mapping,
                by=user,
                **options,
            )
        except actions.Unloaded as refusal:
            return _refused(refusal)
        return Response(shapes.LoadedSerializer(intake).data, status=201)


def _pool(sort: Sort, market: str) -> str:
    if not market:
        return next(iter(pools_of(sort)), sort.value)
    if not (pool := pool_read_by(market, sort)):
        raise Invalid(market=f"No market with this code reads {sort}.")
    return pool


def _as_file(rows: Any) -> File:
    """Rows are archived and read as any sheet is."""
    if not (isinstance(rows, list) and rows and all(isinstance(row, dict) for row in rows)):
        raise Invalid(rows="Give a list of objects, one for each row.")
    text = io.StringIO()
    sheet = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    sheet.writeheader()
    for number, row in enumerate(rows, start=2):
        if any(not isinstance(cell, str | int | Decimal | None) or isinstance(cell, bool) for cell in row.values()):
            raise Invalid(rows=f"Row {number} has a value that is neither text nor a number.")
        sheet.writerow(row)
    return File("rows.csv", text.getvalue().encode("utf-8", "replace"))


def _refused(refusal: actions.Unloaded) -> Response:
    body: dict[str, Any] = {"code": refusal.code, "detail": refusal.message, "upload": refusal.upload.pk}
    if refusal.code == "not_ready":
        preview = Preview(refusal.upload)
        problems = list(islice(in_brief(problem for bad in preview.bad for problem in bad.problems), MOST_PROBLEMS))
        body["problems"] = [question.text for question in preview.reading.questions] + problems
    return Response(body, status=refusal.status)


def _listing(request: Request, pk: int) -> tuple[Sight, Listing]:
    sight = Sight(actor(request), get_object_or_404(Listing, pk=pk).sort)
    return sight, get_object_or_404(sight.listings(), pk=pk)


def _batch(request: Request, pk: int) -> Batch:
    require_role(actor(request), *DESK)
    return get_object_or_404(queries.batches(actor(request)), pk=pk)


def _paged_lines(request: Request, rows: QuerySet[Posting], shape: type[shapes.PostingSerializer]) -> Response:
    pages = Pages()
    return pages.get_paginated_response(
        shape(queries.lines(pages.paginate_queryset(rows, request) or []), many=True).data
    )


class History(APIView):
    @extend_schema(responses=listing(RevisionSerializer))
    def get(self, request: Request, pk: int) -> Response:
        """A listing's postings, the newest first. Only the desk is given `batch`."""
        sight, found = _listing(request, pk)
        return _paged_lines(
            request, sight.history(found), RevisionSerializer if sight.is_desk else shapes.PostingSerializer
        )


class Amend(APIView):
    @extend_schema(request=shapes.AmendmentSerializer, responses={201: PostingBatchSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Change one posting's value or tags. A supervisor must uphold it."""
        batch = actions.amend(
            _listing(request, pk)[1], **checked(shapes.AmendmentSerializer, request.data), by=actor(request)
        )
        return Response(PostingBatchSerializer(batch).data, status=201)


class Batches(APIView):
    @extend_schema(
        operation_id="postings_batches_list",
        parameters=[shapes.BatchQuerySerializer],
        responses=listing(PostingBatchSerializer),
    )
    def get(self, request: Request) -> Response:
        require_role(user := actor(request), *DESK)
        only_waiting = checked(shapes.BatchQuerySerializer, request.query_params)["waiting"]
        return paged(request, queries.waiting(user) if only_waiting else queries.batches(user), PostingBatchSerializer)


class BatchRows(APIView):
    @extend_schema(responses=listing(shapes.PostingSerializer))
    def get(self, request: Request, pk: int) -> Response:
        return _paged_lines(request, queries.rows_of(_batch(request, pk)), shapes.PostingSerializer)


class Decide(APIView):
    @extend_schema(request=shapes.BatchDecisionSerializer, responses=PostingBatchSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Uphold or reject an amendment, or admit a late file or leave it out."""
        actions.decide(
            [_batch(request, pk)], **checked(shapes.BatchDecisionSerializer, request.data), by=actor(request)
        )
        return Response(PostingBatchSerializer(_batch(request, pk)).data)
