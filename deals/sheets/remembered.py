"""What the desk remembers of each source's sheets: their mappings, and their names for markets."""

from contextlib import suppress
from typing import Any

from django.db.models import Q

from assessor import clock
from assessor.audit import trail
from assessor.audit.trail import action
from assessor.markets.access import Right, markets_for
from assessor.markets.locks import code_of
from assessor.markets.rulebook import Rulebook
from assessor.people.access import EDITORIAL, require_role
from assessor.people.models import User
from assessor.refusals import Invalid
from assessor.tables.files import File
from assessor.tables.questions import Undecided, Unreadable
from deals.sheets.kinds import Kind
from deals.sheets.mapping import Mapping
from deals.sheets.matching import match
from deals.sheets.models import ProductAlias, SavedMapping
from deals.sheets.preview import Preview
from deals.sources.models import Source, fold
from deals.sources.register import find

_CARRIED_OVER = ("kind", "pricing", "unit", "channel", "currency")  # a date or a market is one file's own


def mapping_for(kind: Kind[Any, Any], file: File, source: str) -> Mapping | None:
    """The one saved for this source, if the file has the very same headings."""
    for saved in SavedMapping.objects.filter(source=find(Source, source), purpose=kind.purpose).order_by("-at"):
        mapping = Mapping.model_validate(saved.mapping)
        with suppress(Undecided, Unreadable):
            headings = match(kind.table(file, mapping), kind.fields(mapping), mapping).header.headings
            if list(headings) == saved.headings:
                return mapping
    return None


def save_mapping(preview: Preview, by: User) -> None:
    """As a file from one source is committed."""
    mapping = preview.mapping
    if source := find(Source, mapping.constants.get("source", "")):
        lasting = mapping.changed(
            constants={name: text for name, text in mapping.constants.items() if name in _CARRIED_OVER},
            leave_out=[rule for rule in mapping.leave_out if not rule.rows],
        )
        same = {"source": source, "purpose": preview.kind.purpose, "headings": list(preview.reading.headings)}
        SavedMapping.objects.filter(**same).delete()
        SavedMapping.objects.create(**same, mapping=lasting.as_json(), by=by, at=clock.now())


def products(source: str) -> dict[str, str]:
    """Folded names to symbols. A source's own outrank the others."""
    found = ProductAlias.objects.filter(Q(source=None) | Q(source=find(Source, source)))
    return dict(found.order_by("-source").values_list("key", "symbol"))  # in descending order, nulls come first


@action
def remember_product(name: str, symbol: str, *, source: Source | None, by: User) -> ProductAlias:
    require_role(by, *EDITORIAL)
    symbol = symbol.strip().upper()
    market = markets_for(by, Right.ASSESS).filter(code=code_of(symbol)).first()
    if market is None or symbol not in (market.code, *Rulebook([market]).symbols(market)):
        raise Invalid(symbol=f'"{symbol}" is not the code or a symbol of a market that you assess.')
    if not 0 < len(name.strip()) <= 200:
        raise Invalid(name="A product's name has from 1 to 200 characters.")
    meaning = {"name": name.strip(), "symbol": symbol}
    alias, _ = ProductAlias.objects.update_or_create(source=source, key=fold(name), defaults=meaning)
    about = [market, *filter(None, [source])]
    trail.enter("alias.remembered", f'Recorded that "{alias.name}" in a sheet means {symbol}', by=by, about=about)
    return alias


@action
def forget(saved: ProductAlias | SavedMapping, *, by: User) -> None:
    require_role(by, *EDITORIAL)
    what = f'that "{saved.name}" means {saved.symbol}' if isinstance(saved, ProductAlias) else "a saved mapping"
    trail.enter("alias.forgotten", f"Forgot {what}", by=by, about=filter(None, [saved.source]))
    saved.delete()
