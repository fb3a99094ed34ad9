"""What every API route shares: exact decimals, strict bodies, paging, and refusals with a code."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import exceptions, pagination, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from assessor.canonical import spell
from assessor.refusals import Invalid, Refusal
from assessor.tables.numbers import DecimalMark, read_number

Body = TypeVar("Body", bound=serializers.BaseSerializer[Any])


@extend_schema_field(OpenApiTypes.STR)
class Number(serializers.Field[Decimal, Any, str, Any]):
    """A decimal, written as a string with just the places that it has."""

    def to_internal_value(self, data: Any) -> Decimal:
        try:
            return read_number(str(data), None if isinstance(data, str) else DecimalMark.POINT)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None

    def to_representation(self, value: Decimal) -> str:
        return spell(value)


class Strict(serializers.Serializer[Any]):
    """A request's body. A misspelt field is refused, since ignoring it could change a price."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := set(data) - set(self.fields)):
            raise serializers.ValidationError({name: ["There is no such field."] for name in sorted(unknown)})
        return super().to_internal_value(data)


class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 1, "max_value": 2**62, **options})


class Verdict(Strict):
    """A second person's yes or no."""

    approved = serializers.BooleanField()
    note = serializers.CharField(max_length=4000, default="", allow_blank=True, help_text="Needed to refuse.")


def checked(shape: type[Body], data: Any, *, partial: bool = False) -> dict[str, Any]:
    body = shape(data=data, partial=partial)
    body.is_valid(raise_exception=True)
    return dict(body.validated_data)


class Pages(pagination.LimitOffsetPagination):
    default_limit = 1000
    max_limit = 10_000

    def get_offset(self, request: Request) -> int:
        return min(super().get_offset(request), 2**62)  # PostgreSQL's bigint


def paged(
    request: Request, rows: QuerySet[Any] | Sequence[Any], shape: type[serializers.BaseSerializer[Any]]
) -> Response:
    """Answers with `results`, and `next` while there are more."""
    pages = Pages()
    return pages.get_paginated_response(shape(pages.paginate_queryset(rows, request), many=True).data)


@cache
def listing(shape: type[serializers.BaseSerializer[Any]]) -> type[serializers.Serializer[Any]]:
    """The shape of `paged`'s answer, for the schema."""
    fields = {
        "count": serializers.IntegerField(),
        "next": serializers.URLField(allow_null=True),
        "previous": serializers.URLField(allow_null=True),
        "results": shape(many=True),
    }
    return type(f"{shape.__name__.removesuffix('Serializer')}List", (serializers.Serializer,), fields)


def refuse(error: Exception, context: dict[str, Any]) -> Response | None:
    """Every refusal is `{code, detail}`, with `fields` where the trouble is in the request."""
    if isinstance(error, exceptions.ValidationError):
        error = Invalid(**_flat(error.detail))
    if isinstance(error, Refusal):
        fields = {"fields": error.problems} if isinstance(error, Invalid) else {}
        return Response({"code": error.code, "detail": error.message, **fields}, status=error.status)
    response = views.exception_handler(error, context)
    if response is not None:
        detail = response.data["detail"]
        response.data = {"code": detail.code, "detail": str(detail)}
    return response


def _flat(detail: Any, path: str = "") -> dict[str, str]:
    if isinstance(detail, Mapping):
        parts = {
            path or "body" if key == "non_field_errors" else f"{path}.{key}".lstrip("."): value
            for key, value in detail.items()
        }
    elif all(isinstance(each, str) for each in detail):
        return {path or "body": " ".join(detail)}
    else:
        parts = {f"{path}.{place}".lstrip("."): value for place, value in enumerate(detail) if value}
    return {field: problem for inner, value in parts.items() for field, problem in _flat(value, inner).items()}


class FileView(views.APIView):
    """Answers with a file, whatever the `Accept` header says. A refusal is still JSON."""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)
