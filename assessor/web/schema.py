"""The API's description, and a page to browse it. The page's script ships with the desk."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView

_REFUSAL = {
    "description": "A refusal.",
    "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}},
}
_REFUSAL_SHAPE = {
    "type": "object",
    "required": ["code", "detail"],
    "properties": {
        "code": {"type": "string"},
        "detail": {"type": "string", "description": "What is wrong, and what to do."},
        "fields": {"type": "object", "additionalProperties": {"type": "string"}},
    },
}


class Generator(SchemaGenerator):
    """It takes seconds, and is the same for everybody."""

    _made: Any = None

    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        if Generator._made is None:
            Generator._made = super().get_schema(None, public=True)  # type: ignore[no-untyped-call]
        return Generator._made


class Schema(SpectacularAPIView):
    generator_class = Generator


def add_refusals(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    result["components"]["schemas"]["Refusal"] = _REFUSAL_SHAPE
    for operations in result["paths"].values():
        for operation in operations.values():
            operation["responses"]["4XX"] = _REFUSAL
    return result


def browsable(request: HttpRequest) -> HttpResponse:
    return render(request, "web/api.html")
