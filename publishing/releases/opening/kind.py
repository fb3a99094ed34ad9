"""Opening history in the upload workflow."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Model, Q

from assessor.canonical import plain
from assessor.markets import locks
from assessor.markets.access import Right, reports_for
from assessor.markets.models import Market, Report
from assessor.people.models import User
from assessor.refusals import Forbidden
from assessor.tables.files import File
from assessor.tables.table import Table
from deals.references.exchanges import refuse_settlements
from deals.references.sheet_rows import PriceRow, fields_for
from deals.sheets.fates import Reading
from deals.sheets.fields import Field
from deals.sheets.kinds import Assent, Kind, Line, Sifting
from deals.sheets.mapping import Mapping
from deals.sheets.models import Intake, Purpose, Upload
from deals.sheets.sheet import Corrections
from publishing.releases.opening import actions, prices
from publishing.releases.opening.models import Batch
from publishing.releases.opening.prices import Past


class OpeningHistory(Kind[PriceRow, Past]):
    purpose, noun, route = Purpose.HISTORY, "past price", "history-upload"
    figures = ("low", "high", "mean")
    has_series = True

    def require_uploader(self, user: User) -> None:
        if not reports_for(user, Right.ASSESS).exists():
            raise Forbidden("not_assessor", "Only an editor with a grant for a report can load its history.")

    def fields(self, mapping: Mapping) -> Sequence[Field]:
        return fields_for(mapping)

    def table(self, file: File, mapping: Mapping) -> Table:
        refuse_settlements(file, mapping)
        return super().table(file, mapping)

    def read(
        self, file: File, mapping: Mapping, corrections: Corrections, defaults: dict[str, str]
    ) -> Reading[PriceRow]:
        return prices.read(file, mapping, corrections)

    def lock(self, reading: Reading[PriceRow], by: User) -> None:
        locks.lock(prices.markets_in(reading, by))

    def sift(self, reading: Reading[PriceRow], by: User) -> Sifting[Past]:
        return prices.sift(reading, by)

    def fingerprint(self, item: Past) -> object:
        return item.row, item.price.symbol

    def lines(self, items: Sequence[Past]) -> list[Line]:
        shown = ("symbol", "date", *self.figures)
        return [Line(it.row, {name: getattr(it.price, name) for name in shown} | {"unit": it.unit}) for it in items]

    def store(self, items: Sequence[Past], intake: Intake, assent: Assent) -> Iterable[Model]:
        by_symbol, units = defaultdict(list), {each.price.symbol: each.unit for each in items}
        for each in items:
            by_symbol[each.price.symbol].append(each.price)
        symbols = [
            {
                "symbol": symbol,
                "unit": units[symbol],  # also tells `reread` that the file's own units were heeded
                "count": len(own),
                "first": min(price.date for price in own),
                "last": max(price.date for price in own),
                "lowest": min(price.low for price in own),
                "highest": max(price.high for price in own),
            }
            for symbol, own in sorted(by_symbol.items())
        ]
        if items:
            Batch.objects.create(
                intake=intake, digest=prices.digest_of(items), symbols=plain(symbols), origin=assent.reason
            )
        return {each.market for each in items}

    def reports_in(self, file: File, reading: Reading[PriceRow]) -> Iterable[Report]:
        codes = {locks.code_of(price.symbol) for row in reading.rows for price in row.prices}
        return {market.report for market in Market.objects.filter(code__in=codes).select_related("report")}

    def carry_out(self, upload: Upload, details: dict[str, Any], by: User) -> None:
        actions.approve(upload.intake.history, note=details["note"], by=by)

    def waiting(self) -> Q:
        return Q(intake__history__isnull=False, intake__history__decision=None)
