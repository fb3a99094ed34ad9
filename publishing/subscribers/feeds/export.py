"""Prices as CSV. PostgreSQL writes it, and no more than a few rows are held at a time."""

from collections.abc import Iterator
from itertools import islice

from django.db import connection
from django.db.models import Case, Exists, Expression, F, Func, OuterRef, QuerySet, Subquery, TextField, When
from django.db.models.functions import Coalesce
from django.http import StreamingHttpResponse

from assessor.engine.prices import FIGURES
from assessor.tables.writers import CSV_TYPE
from publishing.releases.models import Price, Withholding

COLUMNS = (
    *("symbol", "date", "edition", "revision", "status", "released_at", "unit", "delivery_start", "delivery_end"),
    *FIGURES,
    *("reference", "basis", "substitute", "measures"),
)
# No other text can start as a formula does: codes begin with a letter or digit, and the rest are the desk's own words.
_AS_TEXT = "CASE WHEN left(ltrim(%(expressions)s), 1) IN ('=', '+', '-', '@') THEN '''' ELSE '' END || %(expressions)s"
_WRITTEN_AS = {
    "released_at": """to_char(%(expressions)s AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')""",
    "unit": _AS_TEXT,
    "statement": r"regexp_replace(%(expressions)s, '^( *[-=+@])', '''\1')",  # the same, reading it only once
    "reference": "NULLIF(%(expressions)s, '')",
    "substitute": "%(expressions)s::text",
    "measures": "NULLIF(%(expressions)s, '{}')",
}
_ROWS_A_CHUNK = 2000


def csv_of(prices: QuerySet[Price], *, statements: bool = False) -> Iterator[bytes]:
    columns = (*COLUMNS, "statement") if statements else COLUMNS
    value = _unless_withheld if "withheld" in prices.query.annotations else F
    cells = (
        Func(value(name), template=_WRITTEN_AS[name], output_field=TextField()) if name in _WRITTEN_AS else value(name)
        for name in columns
    )
    yield f"{','.join(columns)}\n".encode()
    query = prices.values_list(*cells).query
    sql, parameters = query.get_compiler(connection=connection, elide_empty=False).as_sql()
    with connection.cursor() as cursor, cursor.copy(f"COPY ({sql}) TO STDOUT WITH CSV", parameters) as copy:
        rows = iter(copy)
        while chunk := b"".join(islice(rows, _ROWS_A_CHUNK)):
            yield chunk


def _unless_withheld(name: str) -> Expression | F:
    """In SQL, what reading a row of `queries.discreet` does."""
    own = Withholding.objects.filter(price=OuterRef("pk"), field=name)
    if name == "statement":
        return Coalesce(Subquery(own.values("instead")), name)
    return Case(When(~Exists(own), then=name)) if name in ("last", "weighted_average", "measures") else F(name)


def download(prices: QuerySet[Price], *, statements: bool = False) -> StreamingHttpResponse:
    headers = {"Content-Disposition": 'attachment; filename="prices.csv"'}
    return StreamingHttpResponse(csv_of(prices, statements=statements), content_type=CSV_TYPE, headers=headers)
