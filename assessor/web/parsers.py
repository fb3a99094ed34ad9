import json
from decimal import Decimal
from typing import IO, Any

from rest_framework import exceptions, parsers


class ExactJSONParser(parsers.JSONParser):
    """`2.675` sent as a bare number never passes through a float."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return json.load(stream, parse_float=Decimal, parse_constant=str)
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise exceptions.ParseError(f"The body is not JSON: {error}") from None
