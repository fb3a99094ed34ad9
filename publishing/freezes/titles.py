"""A freeze's symbols in words: ATLANTAGA-ULSD-NET is "Atlanta, GA · ULSD · net"."""

from collections.abc import Collection

from django.db.models import F, Func, Min, TextField, Value

from assessor.engine.freezes.racks import WITH_CARBON, WITHOUT_CARBON
from assessor.engine.postings import Sort
from deals.postings.models import Listing
from deals.postings.names import PARTS
from deals.postings.readers import pools_of

# Only these public names are ever part of a symbol.
_PUBLISHED = {
    Sort.RACK: ("place", "product"),
    Sort.CRUDE: ("party", "product"),
    Sort.RETAIL: ("place", "product"),
    Sort.STATION: ("place", "product", "site"),
}
_ENDINGS = {
    "NET": "net",
    "TERMINAL": "all terminals",
    WITH_CARBON: "with carbon costs",
    WITHOUT_CARBON: "without carbon costs",
    "5DAY": "five days",
}


def titles(periods: Collection[str], sorts: Collection[str]) -> dict[str, str]:
    """`sorts` are those that the freezes read; most others are worked out from racks. Any other stays a code."""
    names: dict[str, str] = {}
    for sort, parts in _PUBLISHED.items():
        for part in parts if periods and (sort in sorts or sort == Sort.RACK) else ():
            place = Value(PARTS.index(part) + 1)
            code = Func(F("key"), Value("/"), place, function="split_part", output_field=TextField())
            names |= dict(
                Listing.objects.filter(sort__in=pools_of(sort))
                .annotate(code=code)
                .values_list("code")
                .annotate(Min(part))
            )
    names |= _ENDINGS
    return {period: _title(period.split("-"), names) for period in periods}


def _title(codes: list[str], names: dict[str, str]) -> str:
    return " · ".join(names[code] for code in codes) if all(code in names for code in codes) else "-".join(codes)
